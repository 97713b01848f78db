import pytest

from shopsched import InputError
from shopsched.experiment.config import read_config
from shopsched.experiment.plan import make_plan
from shopsched.search.budget import Budget

BASE = "instances: [ft06]\nalgorithms: [tabu]\n"
SHOP = "2 2\n0 3 1 2\n1 4 0 1\n"


@pytest.fixture
def plan(write):
    return lambda text: make_plan(read_config(str(write(text, "configs/batch.yaml"))))


def test_names_globs_families_and_paths(plan, write):
    write(SHOP, "configs/my/a.txt")
    write(SHOP, "configs/my/b.txt")
    found = plan("instances: [FT10, 'la0[12]', ft, my/b.txt, my/*.txt]\nalgorithms: tabu").instances
    assert [shop.name for shop in found] == ["ft10", "la01", "la02", "ft06", "ft20", "b", "a"]


def test_different_shops_never_share_a_name(plan, write):
    write(SHOP, "configs/ft06.txt")
    first, second = plan("instances: [ft06, ft06.txt]\nalgorithms: tabu").instances
    assert first.name != second.name


def test_run_k_has_the_same_seed_under_every_algorithm(plan):
    runs = plan("instances: ft06\nalgorithms: [tabu, hicats]\nruns: 2\nseed: 7").runs
    assert [(run.label, run.number, run.task.seed, run.task.threads) for run in runs] == [
        ("tabu", 1, 7, 1),
        ("tabu", 2, 8, 1),
        ("hicats", 1, 7, 1),
        ("hicats", 2, 8, 1),
    ]


def test_an_algorithms_own_limits_replace_the_shared_ones(plan):
    shared, own = plan(
        "instances: ft06\nstop: {time_limit_per_operation: 0.5, time_limit: 20, target: none}\n"
        "algorithms: [tabu, {name: hicats, stop: {iterations: 4e0}}]"
    ).runs
    assert (shared.task.budget, own.task.budget) == (Budget(time_limit=18), Budget(iterations=4))
    assert shared.task.target is own.task.target is None


def test_a_grid_gives_each_combination_a_label(plan):
    runs = plan(
        "instances: ft06\nalgorithms:\n"
        "- {name: tabu, params: {shake: 1}, grid: {tenure: [3, 9], patience: 5}}"
    ).runs
    assert [(run.label, *run.task.params.to_dict().values()) for run in runs] == [
        ("tabu(tenure=3, patience=5)", 3, 5, 1),
        ("tabu(tenure=9, patience=5)", 9, 5, 1),
    ]


def test_an_instances_settings_come_first(plan):
    runs = plan(
        """
instances:
  - "la0[1-3]"
  - {name: la02, runs: 2, stop: {iterations: 7}, algorithms: tabu, params: {tabu: {tenure: 4}}}
  - {name: la03, stop: {target: 700}, algorithms: [hicats]}
algorithms: [{name: tabu, stop: {time_limit: 3}}, hicats]
stop: {time_limit: 5}
"""
    ).runs
    assert [(run.task.instance.name, run.label, str(run.task.budget)) for run in runs] == [
        ("la01", "tabu", "3 s"),
        ("la01", "hicats", "5 s"),
        *[("la02", "tabu", "7 iterations")] * 2,
        ("la03", "hicats", "5 s"),
    ]
    assert (runs[2].task.params.tenure, runs[4].task.target, runs[0].timeout) == (4, 700, 36)


def test_a_runs_id_changes_with_any_of_its_data(plan, write):
    def run_id(row, extra=""):
        write(f"job,machine,duration,due\n{row}", "configs/a.csv")
        return plan(f"instances: a.csv\nalgorithms: ica\n{extra}").runs[0].run_id

    ids = [run_id(row) for row in ("A,M,25,9", "A,M,2.5,9", "A,M,25,8", "B,M,25,9")]
    assert len({*ids, run_id("A,M,25,9", "data_seed: 2")}) == 5
    assert run_id("A,M,25,9", "runs: 4\ntimeout: 9") == ids[0]


def test_text_keeps_its_spelling_and_anchors_work(plan):
    runs = plan(
        "instances: ft06\nalgorithms:\n- &a {name: tabu, label: no, params: {tenure: 010}}\n"
        "- {<<: *a, label: 1.10}"
    ).runs
    assert [(run.label, run.task.params.tenure) for run in runs] == [("no", 10), ("1.10", 10)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected settings"),
        ("instances: [ft06\nalgorithms: x", "line 2: not valid YAML"),
        ("instances: [ft06]", "'algorithms' is missing"),
        (
            "instance: [ft06]\nalgorithms: tabu",
            "line 1: unknown key 'instance'. Did you mean instances",
        ),
        ("instances: []\nalgorithms: tabu", "line 1: instances is empty"),
        (BASE + "runs: 0", "line 3: runs should be greater than or equal to 1, not '0'"),
        (BASE + "runs: yes", "line 3: runs should be a valid integer, not 'yes'"),
        (BASE + "runs: 2\nruns: 3", "line 4: the key 'runs' is given twice"),
        (BASE + "stop: 5", "line 3: stop should hold 'key: value' pairs"),
        (BASE + "stop:\n  timelimit: 5", "line 4: .* Did you mean time_limit"),
        (BASE + "stop:\n  target: soon", "line 4: target must be"),
        (BASE + "gates:\n  max_aer: 1", "line 4: unknown key 'max_aer'. Did you mean max_are"),
        (BASE + "gates:\n- {algorithm: tabu}", "line 4: a gate needs a limit"),
        (BASE + "gates:\n- {algorithm: tab, max_are: 1}", "line 4: no run has this gate's"),
        (BASE + "problem: fjsp\ngates: {max_are: 1}", "line 4: ft06 has no best known"),
        ("instances:\n- {name: ft06, params: {tab: {}}}\nalgorithms: tabu", "line 2: no algorithm"),
        ("instances:\n- {name: ft06, best_known: 9}\nalgorithms: tabu", "line 2: best_known is"),
        ("instances: ft06\nalgorithms:\n- {name: tabu, grid: {shake: [0, 2]}}", "line 3: .* shake"),
        ("instances: ft06\nalgorithms:\n- {name: x, command: a b}", "line 3: .* list of arguments"),
        ("instances: ft06\nalgorithms:\n- {name: x, command: [nil, '{instance}']}", "not found"),
        (
            "instances: {name: ft06, params: {tabu: {tenure: 3}}}\n"
            "algorithms: {name: tabu, grid: {tenure: [1, 2]}}",
            "line 2: tenure is in the grid",
        ),
        (BASE + "problem: jps", "line 3: unknown problem"),
        (BASE + "format_version: 2", "format_version is '2'"),
        (BASE + "name: &a [*a]", "nested more than"),
        (
            BASE + "name: !!python/object/apply:os.getcwd []",
            "line 3: name should be a valid string",
        ),
        ("instances:\n- ft06\n- carlire\nalgorithms: tabu", "line 3: .* Did you mean carlier"),
        ("instances: ft06\nalgorithms:\n- tabu\n- hicat", "line 4: unknown algorithm"),
        ("instances: ft06\nalgorithms:\n- tabu\n- tabu", "line 4: two algorithms are labelled"),
        (
            "instances: ft06\nalgorithms:\n- {name: tabu, param: {}}",
            "line 3: .* Did you mean params",
        ),
        (
            "instances: ft06\nalgorithms:\n- {name: tabu, params: {patience: 0}}",
            "line 3: .* patience",
        ),
        (
            "instances: ta001\nproblem: pfsp\nalgorithms: hicats",
            "line 3: hicats .* cannot take ta001",
        ),
    ],
)
def test_a_bad_config_is_refused_with_line_and_cause(plan, text, message):
    with pytest.raises(InputError, match=rf"batch\.yaml.*{message}"):
        plan(text)


def test_aliases_cannot_blow_up(plan):
    levels = "".join(f"k{k + 1}: &k{k + 1} [{f'*k{k}, ' * 9}]\n" for k in range(12))
    with pytest.raises(InputError, match="expands to more than"):
        plan("k0: &k0 x\n" + levels)
