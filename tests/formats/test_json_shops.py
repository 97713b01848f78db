import json

import pytest

from shopsched import InputError, load

JOB_SHOP = [[{0: 3}, {1: 2}], [{1: 4}]]
FLEXIBLE = [[{0: 3, 1: 4}, {1: 2}], [{0: 5}]]
RECORDS = [
    {"job": 0, "operation": 1, "machine": 1, "duration": 2},
    {"job": 0, "operation": 0, "machine": 0, "duration": 3},
    {"job": 1, "operation": 0, "machine": 1, "duration": 4},
]
OPTIONS = [
    {"operation": 0, "option": 0, "machine": 0, "duration": 3},
    {"operation": 0, "option": 1, "machine": 1, "duration": 4},
    {"operation": 1, "option": 0, "machine": 0, "duration": 5},
    {"operation": 2, "option": 0, "machine": 1, "duration": 2},
]
MATRICES = {"name": "x", "duration_matrix": [[3, 2], [4]], "machines_matrix": [[0, 1], [1]]}


def chained(*links):
    return {"operations": OPTIONS, "precedences": [{"before": a, "after": b} for a, b in links]}


def listed(jobs, base=0):
    return [
        [[{"machine": m + base, "processing": t} for m, t in op.items()] for op in job]
        for job in jobs
    ]


FORMS = [
    ({"instance": "x", "jobs": 2, "machines": 2, "data": RECORDS}, JOB_SHOP),
    (RECORDS, JOB_SHOP),
    (chained((0, 2)), FLEXIBLE),
    ({"machines": 2, "jobs": listed(FLEXIBLE)}, FLEXIBLE),
    ({"machines": 2, "jobs": listed(FLEXIBLE, base=1)}, FLEXIBLE),
    ({"jobs": [[[0, 3], [1, 2]], [[1, 4]]]}, JOB_SHOP),
    (MATRICES | {"metadata": {"optimum": 1}}, JOB_SHOP),
    ({"jobs": [[{"machine": 0.0, "duration": 3}, [1.0, 2]], [[1, 4]]]}, JOB_SHOP),
    ({"n_jobs": 2, "machines": [[0, 1], [1]], "durations": [[3, 2], [4]]}, JOB_SHOP),
    ({"jobs": {"A": [["Saw", 3], ["Drill", 2]], "B": [["Drill", 4]]}}, JOB_SHOP),
    (
        [
            {"id": "A", "tasks": [{"times": {"X": 3, "Y": 4}}, {"machine": "Y", "duration": 2}]},
            {"id": "B", "tasks": [{"alternatives": [{"machine": "X", "duration": 5}]}]},
        ],
        FLEXIBLE,
    ),
    ({"first": MATRICES}, JOB_SHOP),
    (MATRICES | {"machines_matrix": [[[0, 1], [1]], [[0]]]}, [[{0: 3, 1: 3}, {1: 2}], [{0: 4}]]),
]


@pytest.mark.parametrize(("document", "jobs"), FORMS)
def test_forms(write, caplog, document, jobs):
    shop = load(write(json.dumps(document, indent="\t").encode("utf-16")))
    assert (shop.to_jobs(), shop.best_known, caplog.messages) == (jobs, None, [])


@pytest.mark.parametrize(
    ("document", "key"),
    [
        (MATRICES | {"release_dates_matrix": [[5, 0], [0]]}, "release_dates_matrix"),
        ([record | {"cost": 1} for record in RECORDS], "cost"),
        ({"operations": OPTIONS, "precedences": [{"before": 0, "after": 2, "lag": 4}]}, "lag"),
    ],
)
def test_a_key_that_is_not_used_gets_a_warning(write, caplog, document, key):
    load(write(json.dumps(document)))
    assert f"'{key}' is not used" in caplog.text


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (chained((0, 2), (2, 0)), "form a cycle"),
        (chained((0, 9)), "must name operations"),
        ({"jobs": 3, "data": RECORDS}, '"jobs" is 3, but the data has 2'),
        ({"jobs": [[[]]]}, "job 0, operation 0: has no machine"),
        ({"jobs": [[[0, -1]]]}, "job 0, operation 0: expected"),
        ({"machines": 1, "jobs": listed(FLEXIBLE)}, "machines is 1, but the jobs use 2"),
        (
            {"jobs": [[[0, 1]]], "due_dates": [1, 2]},
            "due_dates must list a value for each of 1 job",
        ),
        (MATRICES | {"machines_matrix": [[0], [1]]}, "of one shape"),
        ([RECORDS[0], RECORDS[1] | {"duration": "x"}], "record 2: the duration must be a number"),
        ({"schedule": []}, "this is a solution"),
        ({"format_version": 3}, "a newer release"),
        ({"name": "]" * 30 + '"', "jobs": json.loads("[" * 20 + "]" * 20)}, "nested more than 20"),
    ],
)
def test_refusals(write, document, message):
    with pytest.raises(InputError, match=rf"shop\.txt.*{message}"):
        load(write(json.dumps(document)))


def test_precedences_may_split_and_merge(write):
    shop = load(write(json.dumps(chained((0, 2), (1, 2)))))
    assert (shop.to_jobs(), shop.after) == ([[{0: 3, 1: 4}, {0: 5}, {1: 2}]], (((), (), (0, 1)),))
