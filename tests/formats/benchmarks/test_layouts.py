import codecs
import csv

import pytest

from shopsched import InputError, load
from shopsched.catalog.loading import load_file

JOB_SHOP = [[{0: 3}, {1: 2}, {2: 2}], [{2: 4}, {0: 1}, {1: 5}]]
FLOW_SHOP = [[{0: 5}, {1: 7}], [{0: 6}, {1: 8}], [{0: 4}, {1: 9}]]
FLEXIBLE = [[{0: 3, 1: 4}, {2: 2}], [{1: 5}]]

PAIRS = "2 3\n0 3 1 2 2 2\n2 4 0 1 1 5\n"
TAILLARD_JOB = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
 2 3 11 22 99 1
Times
3 2 2
4 1 5
Machines
1 2 3
3 1 2
"""
TAILLARD_FLOW = """number of jobs, number of machines, initial seed, upper bound and lower bound :
 3 2 11 99 1
processing times :
5 6 4
7 8 9
"""
FJS = "2 3 1.33\n2 2 1 3 2 4 1 3 2\n1 1 2 5\n"
COLLECTION = f"""Two shops, written in
2026 for this test.
 +++++++++++++++
 instance First
 +++++++++++++++
 a 2x3 job shop
{PAIRS}
 +++++++++++++++
 instance second
 +++++++++++++++
 a flow shop
3 2
0 5 1 7
0 6 1 8
0 4 1 9
 +++++ EOF +++++
"""
DAG = "4 2 2\n0 3\n2 3\n1 0 5\n1 1 6\n2 0 7 1 8\n1 1 9\n"
SAMPLES = [PAIRS, TAILLARD_JOB, TAILLARD_FLOW, FJS, DAG, COLLECTION]


@pytest.mark.parametrize(
    ("text", "jobs", "reading"),
    [
        (PAIRS, JOB_SHOP, "OR-Library pairs, machines from 0"),
        ("# a comment\n2 jobs, week 12\n\n" + PAIRS, JOB_SHOP, "OR-Library"),
        ("2 3\n1 3 2 2 3 2\n3 4 1 1 2 5", JOB_SHOP, "machines from 1"),
        ("2 2\n0 3\n1 4 0 1 1 5\n", [[{0: 3}], [{1: 4}, {0: 1}, {1: 5}]], "differing length"),
        ("2 2\n0 3 1 4 -1 -1\n1 0 -1 -1\n", [[{0: 3}, {1: 4}], [{1: 0}]], "differing length"),
        (TAILLARD_JOB, JOB_SHOP, "Taillard job shop"),
        (TAILLARD_FLOW, FLOW_SHOP, "Taillard flow shop"),
        ("2 3\n0 3 1 2\n2 2\n2 4 0 1\n1 5\n", JOB_SHOP, "OR-Library"),
        ("2\n3\n0 3 1 2.0 2 2\n2 4 0 1e0 1 5\n", JOB_SHOP, "OR-Library"),
        ("2,3,,,,\n0,3,1,2,2,2\n2,4,0,1,1,5\n", JOB_SHOP, "OR-Library"),
        (
            "job machine time\n" + "".join(f"{k} 0 3 1 2 2 2\n" for k in range(3)),
            JOB_SHOP[:1] * 3,
            "OR-",
        ),
        ("2 3\n3 2 2\n4 1 5\n1 2 3\n3 1 2\n", JOB_SHOP, "Taillard job shop, machines from 1"),
        ("2 3\n0 1 2\n2 0 1\n3 2 2\n4 1 5\n", JOB_SHOP, "machines before times"),
        ("2 3 11 22 99 1\n3 2 2\n4 1 5\n1 2 3\n3 1 2\n", JOB_SHOP, "Taillard job shop"),
        ("3 2 11 99 1\n5 6 4\n7 8 9\n", FLOW_SHOP, "Taillard flow shop"),
        ("2 2 11 99 1\n5 6\n7 8\n", FLOW_SHOP[:2], "machines by jobs"),
        ("5 6 4\n7 8 9\n" + TAILLARD_FLOW.partition("proc")[0], FLOW_SHOP, "Taillard flow shop"),
        ("3 2\n5 6 4\n7 8 9\n", FLOW_SHOP, "machines by jobs"),
        ("3 2\n5 7\n6 8\n4 9\n", FLOW_SHOP, "jobs by machines"),
        ("3;2\n5;7\n6;8\n4;9,5\n", [*FLOW_SHOP[:2], [{0: 4}, {1: 9.5}]], "jobs by machines"),
        ("# machines jobs\n2 3\n5 6 4\n7 8 9\n", FLOW_SHOP, "machines by jobs"),
        (PAIRS.replace("2 3", "2 3 55", 1) + "Optimum: 55\nEOF", JOB_SHOP, "OR-Library"),
        ("2 3\nMachines\n1 2 3\n3 1 2\nTimes\n3 2 2\n4 1 5\n", JOB_SHOP, "machines before times"),
        (FJS, FLEXIBLE, ".fjs, machines from 1"),
        (FJS.replace("1.33", "1,33"), FLEXIBLE, ".fjs"),
        ("2 3\n2 2 0 3 1 4 1 2 2\n1 1 1 5\n", FLEXIBLE, ".fjs, machines from 0"),
        ("2 3 1\n2\n2 1 3 2 4\n1 3 2\n1\n1 2 5\n", FLEXIBLE, ".fjs"),
    ],
)
def test_layouts_are_told_by_content(write, text, jobs, reading):
    shop = load(write(text, "misleading.fjs"))
    assert shop.to_jobs() == jobs
    assert reading in shop.source
    assert shop.best_known is None


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: ("# Dauzère\n" + text).encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").encode(),
        lambda text: text.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        lambda text: text.replace("\n", " \n\n").upper().encode(),
    ],
)
@pytest.mark.parametrize("text", SAMPLES, ids=range(len(SAMPLES)))
def test_the_way_a_file_is_saved_changes_nothing(write, text, save):
    expected = [shop.to_jobs() for shop in load_file(write(text))]
    assert [shop.to_jobs() for shop in load_file(write(save(text)))] == expected


def test_members_are_chosen_by_name_or_number(write):
    path = write(COLLECTION)
    assert load(f"{path}:FIRST").to_jobs() == JOB_SHOP
    assert (load(f"{path}:2").name, load(f"{path}:2").problem) == ("second", "pfsp")
    assert load(f"{write(TAILLARD_JOB + TAILLARD_FLOW)}:2").to_jobs() == FLOW_SHOP


@pytest.mark.parametrize(
    ("suffix", "message"),
    [("", "holds 2 instances"), (":0", "from 1 to 2"), (":3", "no instance"), (":frist", "first")],
)
def test_a_member_must_be_chosen_and_exist(write, suffix, message):
    with pytest.raises(InputError, match=message):
        load(f"{write(COLLECTION)}{suffix}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no data"),
        (b"PK\x03\x04\x00\x00\xff", "not an XLSX workbook"),
        (b"\x89PNG\x00\x00\xff", "not a text file"),
        ("hello\nworld", "line 1: this is not"),
        ("2 2\n0 1,5 1 2,5\n1 3,5 0 4,5\n", "line 2: expected a whole number, found '1,5'"),
        ("0 3\n", "line 1: .* at least one job"),
        ("2 3\n0 3 1 2 2 2\n", "line 2: the data ends after 1 job, but line 1 announces 2"),
        (PAIRS[:-3], "line 3: expected machine/time pairs, found 5"),
        (PAIRS[:-5], "line 3: this job alone has 2 operations"),
        (PAIRS[:-1] + " 1 1", "line 3: this job alone has 4 operations"),
        ("5 2\n0 1 1 1\n0 1\n" + "0 1 1 1\n" * 3, "line 3: this job alone has 1 operation"),
        (PAIRS + "7\n", "line 4: this line is left over"),
        (PAIRS + "+++\n0 1 1 1 2 1\n", "line 5: this line is left over"),
        (PAIRS.replace("1 2 2", "1 -2 2"), "line 2: the duration -2 is negative"),
        (PAIRS.replace("1 2 2", "1 2.5 2"), "line 2: expected a whole number, found '2.5'"),
        (PAIRS.replace("1 2 2", "1 2_0 2"), "line 2: expected a whole number"),
        (PAIRS.replace("2 4", "3 4"), "line 3: machine 3 is out of range"),
        (PAIRS.replace("2 4", "2 3000000000"), "line 1: the durations add up"),
        ("3 4\n1 5 2 7\n3 6 1 8\n2 4 3 9\n", "line 1: .* jobs-by-machines or --format ragged"),
        ("2 2\n5 6\n7 8\n", "line 1: .* jobs-by-machines or --format machines-by-jobs"),
        ("5 6 4\n7 8 9\n", "line 1: .* jobs-by-machines or --format machines-by-jobs"),
        ("1 2\n1 5\n2 1\n", "line 1: .* --format orlib or --format taillard"),
        ("4 2\n0 5 1 6\n1 7 0 8\n", "line 3: the data ends after 2 jobs"),
        ("4 3\n5 6 4\n7 8 9\n", "line 3: the data ends after 2 rows"),
        ("3 2\n5 6 4\n7 -8 9\n", "line 3: the duration -8 is negative"),
        ("2 3\n3 2 2\n4 1 5\n1 2 3\n3 1 7\n", "line 5: machine 7 is out of range"),
        ("3,2\n5,,4\n7,8,9\n", "line 2: a cell between its numbers is empty"),
        (PAIRS.replace("2 4", "2 1.000"), "line 3: expected a whole number, found '1.000'"),
        ("2000001 2\n0 1 1 1\n", "line 1: .* at most 2,000,000 operations"),
        (b"\x1f\x8b\x08", "a gzip archive"),
        (TAILLARD_FLOW.replace("7 8 9", "7 8"), "line 5: expected 3 numbers, found 2"),
        (TAILLARD_FLOW.replace("8 9", "-8 9"), "line 5: the duration -8 is negative"),
        (TAILLARD_JOB.partition("Machines\n")[0], "line 5: the data ends before the 'Machines'"),
        (TAILLARD_JOB.replace("3 1 2\n", "4 1 2\n"), "line 8: machine 4 is out of range"),
        (
            FJS.replace(" 1 3 2\n", "\n"),
            "line 2: job 1 lists 2 operations but the line ends after 1",
        ),
        (FJS.replace("1 1 2 5", "1 0"), "line 3: operation 1 of job 2 has no machine"),
        (FJS.replace("1 1 2 5", "1 1 2 5 9"), "line 3: 1 number left over"),
        (FJS.replace("1 3 2 4", "1 3 1 4"), "line 2: an operation lists machine 1 twice"),
        (FJS + "0 1 2\n" * 8, "line 11: expected 3 lines of changeovers for each of 3 machines"),
        (DAG.replace("2 3", "3 0"), "line 1: the precedences form a cycle"),
        (DAG.replace("2 3", "2 4"), "line 3: expected an arc between two operations from 0 to 3"),
        (DAG.replace("2 0 7", "3 0 7"), "line 6: expected 3 machine/time pairs"),
        (FJS.replace("2 3 1.33", "3 3 1.33"), "line 3: the data ends after 2 jobs"),
    ],
)
def test_a_damaged_file_is_refused_with_line_and_cause(write, text, message):
    with pytest.raises(InputError, match=rf"shop\.txt.*{message}"):
        load(write(text))


def test_a_file_that_fits_two_layouts_needs_a_format(write):
    path = write("2 2\n1 1 2 5\n1 1 2 7\n")
    with pytest.raises(InputError, match="--format orlib or --format fjs"):
        load(path)
    assert load(path, format="orlib").to_jobs() == [[{0: 1}, {1: 5}], [{0: 1}, {1: 7}]]
    assert load(path, format="fjs").to_jobs() == [[{1: 5}], [{1: 7}]]


def test_one_short_job_among_few_gets_a_warning(write, caplog):
    assert load(write(PAIRS.replace(" 2 2\n", "\n"))).operations == 5
    assert "line 2: this job alone has 2 operations" in caplog.text


def test_a_short_last_job_can_be_confirmed(write):
    assert load(write(PAIRS[:-5]), format="ragged").operations == 5


def test_a_format_settles_which_way_round_a_matrix_is(write):
    path = write("5 6 4\n7 8 9\n")
    assert load(path, format="machines-by-jobs").to_jobs() == FLOW_SHOP
    assert load(path, format="jobs-by-machines").jobs == 2


@pytest.mark.parametrize("header", ["", "20 20\n"])
@pytest.mark.parametrize("is_turned", [False, True])
def test_so_does_the_catalog(write, header, is_turned):
    times = load("ta021").choice_durations.reshape(20, 20)
    rows = (" ".join(map(str, row)) for row in (times.T if is_turned else times))
    assert load(write(header + "\n".join(rows))).known_as == "ta021"


def test_real_files_are_read_as_their_manifest_says_or_may_be_refused(shared):
    not_in_manifest = {
        "dacol-long-100-10000-1": "dct-long-100-10000-1",
        "ragged-bel01.txt": "bel01",
        "fjs-float-MFJS1.fjs": "fattahi11",
    }
    for row in csv.DictReader((shared / "wild" / "manifest.csv").read_text().splitlines()):
        try:
            shop, *others = load_file(shared / "wild" / row["file"])
        except InputError:
            assert row["expect"] == "read or refuse clearly", row["file"]
            continue
        found = [1 + len(others), shop.jobs, shop.machines, shop.operations, shop.total_min_time]
        names = ("instances", "jobs", "machines", "operations", "total_min_time")
        assert found == [int(row[name]) for name in names], row["file"]
        assert shop.known_as == (row["same_as"] or not_in_manifest.get(row["file"])), row["file"]


def test_a_graph_has_a_job_for_each_connected_part(write):
    shop = load(write(DAG))
    assert shop.to_jobs() == [[{0: 5}, {0: 7, 1: 8}, {1: 9}], [{1: 6}]]
    assert shop.after == (((), (), (0, 1)), None)


def test_the_published_graphs_keep_all_their_arcs(shared):
    paths = sorted(shared.glob("instances/flexible-jobshop/instances/fajsp/BFFMOR2014/*FJS*.txt"))
    assert len(paths) == 50
    for path in paths:
        shop = load(path)
        sizes = next(line for line in path.read_text().splitlines() if line[0] != "#").split()
        assert [shop.operations, len(shop.arcs().later), shop.machines] == list(map(int, sizes))
