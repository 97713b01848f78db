"""A planner's own shop, from CSV and XLSX."""

import datetime
import io
import zipfile

import pytest

from shopsched import InputError, load, solve, verify
from tests.formats.books import workbook

PLAN = """Order,Step,Work center,Duration (h),Due date
Table,20,Paint,2.25,4
Table,10,Saw,1.5,
Table,20,Spray booth,3,4
Café chair,1,Paint,1,
"""
PLAN_JOBS = [[{1: 1.5}, {0: 2.25, 2: 3}], [{0: 1}]]
FLOW_SHOP = [[{0: 5}, {1: 7}], [{0: 6}, {1: 8}], [{0: 4}, {1: 9}]]
HEADER = "job,step,machine,duration\n"
ROUTES = [[None, "O1", "O2"], ["J1", 2, 1], ["J2", 1, 2]]
TIMES = [[None, "O1", "O2"], ["J1", 3, "4\N{NO-BREAK SPACE}"], ["J2", 0.1 + 0.2, 6]]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text,
        lambda text: text.encode("cp1252"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        lambda text: "sep=;\n" + text.replace(",", ";"),
        lambda text: "Plan, week 12\n\n,,,,\n" + text.replace("\n", "\n,,,,\n") + "\x1a",
        lambda text: text.replace(",", " , "),
        lambda text: text.replace("Order,Step,Work center", "JOB_ID,seq.,Machine No").replace(
            "2.25", '"2,25"'
        ),
        lambda text: workbook(
            plan=[["Plan"], [], *([None, *row.split(",")] for row in text.splitlines())]
        ),
    ],
)
def test_a_row_an_operation_however_it_is_saved(write, save):
    shop = load(write(save(PLAN)))
    assert shop.to_jobs() == PLAN_JOBS
    assert shop.details() == {
        "job_names": ("Table", "Café chair"),
        "machine_names": ("Paint", "Saw", "Spray booth"),
        "due_dates": (4, None),
    }


def test_names_and_units_come_back(write, tmp_path):
    shop = load(write(PLAN))
    result = solve(shop, time_limit=5)
    assert (shop.total_min_time, shop.lower_bound, result.makespan) == (4.75, 3.75, 3.75)
    assert (result.status, result.trace[-1].makespan) == ("optimal", 3.75)
    assert result.to_dict()["schedule"][1] == {
        **{"job": 0, "operation": 1, "machine": 0, "start": 1.5, "end": 3.75},
        **{"job_name": "Table", "machine_name": "Paint", "step": "20", "changeover": 0},
    }
    for name in ("a.json", "a.csv"):
        result.save(tmp_path / name)
        assert verify(shop, tmp_path / name).makespan == 3.75
        assert solve(shop, "tabu", initial=tmp_path / name, iterations=1).makespan == 3.75
    text = (tmp_path / "a.csv").read_text()
    for edit, kind in ((("3.75", "3.76"), "wrong_duration"), (("Saw", "Paint"), "wrong_name")):
        assert [v.kind for v in verify(shop, write(text.replace(*edit), "b.csv")).violations] == [
            kind
        ]


def test_a_target_and_a_front_are_in_the_users_units(write):
    assert solve(write(PLAN), "tabu", target=4.6, time_limit=9).stop_reason == "target"
    powers = "job,machine,duration,due,power,idle power\nA,M,0.5,0.2,3,1\nA,N,0.25,,2,0.5\n"
    result = solve(write(powers), "ica", max_evaluations=5)
    assert result.front[0].objectives == (0.75, 0.55, 1.5 + 0.25 + 0.5 + 0.25, 0.5)
    assert result.data_seed is None


def test_a_benchmark_in_other_units_is_not_that_benchmark(write):
    rows = [
        f"{j},{k},{machine + 1},{time / scale}"
        for scale in (1, 10)
        for j, job in enumerate(load("ft06").to_jobs())
        for k, choices in enumerate(job)
        for machine, time in choices.items()
    ]
    assert load(write(HEADER + "\n".join(reversed(rows[:36])))).known_as == "ft06"
    assert load(write(HEADER + "\n".join(rows[36:]))).known_as is None


@pytest.mark.parametrize(
    ("text", "jobs"),
    [
        ("job,machine,time\nA,M2,1\nA,M10,2\nA,m2,3\n", [[{0: 1}, {1: 2}, {0: 3}]]),
        (HEADER + "A,Op10,X,1\nA,Op2,Y,2\n", [[{1: 2}, {0: 1}]]),
        (HEADER + "A,weld,X,1\nA,weld,Y,2\nA,cut,X,3\n", [[{0: 1, 1: 2}, {0: 3}]]),
        ("order,job,machine,time\n2,A,X,1\n1,A,Y,2\n", [[{1: 2}, {0: 1}]]),
        ("job machine time\nA X 1\nA Y 2\n", [[{0: 1}, {1: 2}]]),
        (HEADER.replace(",", ";") + "A;1;X;1,250\n", [[{0: 1.25}]]),
        ("product,order,machine,time\nA,2,X,1\nA,1,Y,2\n", [[{1: 2}, {0: 1}]]),
        (HEADER + "A,1,X,1\n,2,Y,2\nTotal,,,3\n", [[{0: 1}, {1: 2}]]),
        (HEADER + "A,1,Caf\u00e9,1\nA,2,Cafe\u0301,2\n", [[{0: 1}, {0: 2}]]),
        ('job,machine,time,note\nA,X,1,"two\nlines"\n', [[{0: 1}]]),
        (HEADER + "A,1,X,1\nA,2,Y,2\nA,1.5,X,3\n", [[{0: 1}, {0: 3}, {1: 2}]]),
        (HEADER + "A,1,X,1\n" + HEADER + "A,2,Y,2\n", [[{0: 1}, {1: 2}]]),
        ("order,product,machine,time\n1,A,X,1\n2,A,X,2\n3,B,X,3\n", [[{0: t}] for t in (1, 2, 3)]),
        (
            "job,step,material,machine,time\nA,1,S,X,1\nA,2,-,X,2\nA,3,-,X,3\n",
            [[{0: 1}, {0: 2}, {0: 3}]],
        ),
        ("job,machine,alt machine,time\nA,X,Y,1\nA,X,,2\n", [[{0: 1, 1: 1}, {0: 2}]]),
        ("Job,Op,Lathe,Mill\nA,1,-,2\n,2,3,4\nB,1,5,X\n", [[{1: 2}, {0: 3, 1: 4}], [{0: 5}]]),
        ("Job\tOp\tM1\tM2\nA\t1\t\t2\nA\t2\t3\t\n", [[{1: 2}, {0: 3}]]),
        ('Operation,M1,M2\n"O1,1",5,7\n"O1,2",6,inf\n', [[{0: 5, 1: 7}, {0: 6}]]),
        ("Job,M1,T1,M2,T2\nA,2,5,1,7\nB,1,3,,\n", [[{1: 5}, {0: 7}], [{0: 3}]]),
        ("Job,Route\nA,M2[5] -> M1[7]\nB,M1[3]\n", [[{1: 5}, {0: 7}], [{0: 3}]]),
        ('Job,Op 1,Op 2\nA,"(M2, 5)",M1 / 7\n', [[{1: 5}, {0: 7}]]),
        ("Job,Step,Choices\nA,1,M1:5|M2:7\n", [[{0: 5, 1: 7}]]),
        ("Job,M1,M2,Sequence\nA,1,2,M2-M1\nB,3,4,1 2\n", [[{1: 2}, {0: 1}], [{0: 3}, {1: 4}]]),
        ("job,O1,O2\nJ1,3,4\nJ2,5,6\nJ1,1,2\nJ2,2,1\n", [[{0: 3}, {1: 4}], [{1: 5}, {0: 6}]]),
        ("Times\n,O1,O2\nJ1,3,4\nMachines\n,O1,O2\nJ1,2,1\n", [[{1: 3}, {0: 4}]]),
        ("Job,M1,M10,M2\nA,1,3,2\n", [[{0: 1}, {1: 2}, {2: 3}]]),
        (",M1,M2\nO11,0,2\nO12,3,4\nTotal,3,6\n", [[{1: 2}, {0: 3, 1: 4}]]),
        ("M1,M2,Step,Job\n,2,1,A\n3,4,2,A\n", [[{1: 2}, {0: 3, 1: 4}]]),
        ("```csv\nJob,M1,M2\n,-,-\nA,5,7\nB,6,8\nC,4,9\n```\n", FLOW_SHOP),
        ("Cut,Weld\n5,7\n6,8\n4,9\n", FLOW_SHOP),
        (",M1,M2\nJ1,5,7\nJ2,6,8\nJ3,4,9\n", FLOW_SHOP),
        ("Jobs,1,2,3\nMachine A,5,6,4\nMachine B,7,8,9\n", FLOW_SHOP),
        ("No,Job,Saw,Drill,Price\n1,A,5,7,1\n2,B,6,8,1\n3,C,4,9,1\n", FLOW_SHOP),
        ("| Job | M1 | M2 |\n|---|--:|--:|\n|A|5|7|\n|B|6|8|\n|C|4|9|\n", FLOW_SHOP),
        ("M1;M2\n5;7\n6;8\n4;9\n", FLOW_SHOP),
        ("\tM1\tM2\nJ1\t5\t7\nJ2\t6\t8\nJ3\t4\t9\n", FLOW_SHOP),
        ("Machine,a,b,c\nCut,5,6,4\nWeld,7,8,9\n", FLOW_SHOP),
        (",J1,J2,J3,Total\nCut,5,6,4,15\nWeld,7,8,9,24\n", FLOW_SHOP),
        ("job,due,Cut,release,Weld\n1,9,5,0,7\n2,9,6,0,8\n3,9,4,0,9\nTotal,,15,,24\n", FLOW_SHOP),
    ],
)
def test_tables(write, text, jobs):
    assert load(write(text)).to_jobs() == jobs


@pytest.mark.parametrize(
    ("content", "unused"),
    [
        (
            "job,machine,time,released,customer\nA,X,1,Y,3\n",
            ["'customer'", "'released'"],
        ),
        ("job,M1,M2,weight (kg)\nA,1,2,3\n", ["'weight (kg)'"]),
        ("job,machine,time,due\nA,X,1,2027-01-05\n", ["due dates"]),
        (
            workbook(a=[HEADER.strip().split(","), ["A", 1, "X", 2]], setups=[[1, 2], [3, 4]]),
            ["'setups'"],
        ),
    ],
)
def test_nothing_is_dropped_silently(write, caplog, content, unused):
    load(write(content))
    assert len(caplog.messages) == len(unused)
    assert all(
        name in message and "not used" in message
        for name, message in zip(unused, caplog.messages, strict=True)
    )


@pytest.mark.parametrize("order", [("a", "b"), ("b", "a")])
def test_two_sheets_are_told_apart_by_content(write, order):
    shop = load(write(workbook(**{name: {"a": ROUTES, "b": TIMES}[name] for name in order})))
    assert shop.to_jobs() == [[{1: 3}, {0: 4}], [{0: 0.3}, {1: 6}]]
    assert shop.job_names == ("J1", "J2")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("job,machine,time\nA,X,5\n# B,Y,7\n", "'# B' is read as a job"),
        ("Job,M1,M2\nA,5,7\nB,6,8\nLoad,11,15\n", "'Load' is the sum of the other jobs"),
    ],
)
def test_a_row_that_may_be_no_job_gets_a_warning(write, caplog, text, warning):
    load(write(text))
    assert warning in caplog.text


def test_two_bare_sheets_with_named_machines_and_short_jobs(write):
    shop = load(
        write(
            workbook(
                Routing=[["Saw", "Drill"], ["Drill"], ["Saw", "Saw"]], Times=[[1, 2], [3], [4, 5]]
            )
        )
    )
    assert shop.to_jobs() == [[{0: 1}, {1: 2}], [{1: 3}], [{0: 4}, {0: 5}]]


def test_each_sheet_with_a_shop_is_a_member(write):
    sheets = {name: [["job", "machine", "time"], ["A", "X", len(name)]] for name in ("May", "June")}
    assert load(f"{write(workbook(**sheets))}:june").total_min_time == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER, "line 1: no operation follows"),
        (HEADER + "A,1,X,3\nA,2,,4\n", "line 3: this operation has no machine"),
        (HEADER + "A,1,X,3\nA,2,Y\n", "line 3: the duration is empty"),
        (HEADER + "A,1,X,3\n\nA,2,Y,-4\n", "line 4: the duration -4 is negative"),
        (HEADER + "A,1,X,3\nA,2,Y,2,5\n", "line 3: has more cells than the header"),
        (HEADER + 'A,1,X,"1,250"\n', "line 2: the duration 1,250 could be a decimal or a whole"),
        (HEADER + "A,1,X,2500.000001\n", "line 1: the durations add up to more than 2,000;"),
        (
            HEADER + "A,1,X,3\nA,1,X,4\n",
            "line 3: an earlier row has the same job, step and machine",
        ),
        (HEADER + "A,cut,X,3\nA,weld,Y,4\nA,cut,Z,4\n", "line 4: the step 'cut' comes again"),
        ("job,step,cell,duration\n1,1,1,3\n", "line 1: none of the columns .* is the machine"),
        ("job,machine,time,time\n1,1,1,3\n", "line 1: more than one column could be the duration"),
        (
            "job,machine,time,due\nA,X,1,5\nA,Y,1,6\n",
            "line 3: the due date of 'A' is 6 here, but 5",
        ),
        ("Job,1,2,3\nCut,5,6,4\nSew,7,8,9\n", "line 1: .* or --format machines-by-jobs"),
        ("Job,M1,M2\nA,5,7x\nB,6,8\n", "line 2: under 'M2', the duration must be a number"),
        ('job,machine,time,note\nA,X,5,"big\nA,Y,7,\n', "line 2: a quote here is not closed"),
        (HEADER + "A,1,X,5\nA,2,#N/A,7\n", "line 3: this operation has no machine"),
        (HEADER + "A,20 Drill,X,7\nA,10 Cut,Y,5\n", "line 3: the step '10 Cut' has a lower number"),
        ("job,machine,hours,minutes\nA,X,1,30\n", "line 1: more than one column could be"),
        ("job,a,b\n1,1,5\n1,2,3\n", "line 1: the job '1' occurs twice"),
        (",a,b\nx,1,2\ny,3,4\n", "line 1: .* jobs-by-machines or --format machines-by-jobs"),
        (workbook(a=ROUTES, b=TIMES[:2]), "sheet 'b', row 2: there are 1 × 2 times, but 2 × 2"),
        (workbook(a=ROUTES, b=[TIMES[0], TIMES[2], TIMES[1]]), "row 2: 'J2' stands where"),
        (
            workbook(a=[HEADER.strip().split(","), ["A", 1, "X", "=1+1"]]),
            "row 2: a formula here was never calculated",
        ),
        (
            workbook(a=[HEADER.strip().split(","), ["A", 1, "X", datetime.date(2027, 1, 4)]]),
            "must be a number",
        ),
        ("job,M1,M2\nA,,\nB,2,3\n", "line 2: this job has no time on any machine"),
        ("Job,M1,M2\nA,1,9999\nB,3,4\n", "line 2: 9999 looks like a mark for 'cannot'"),
        ("Job,Cut,Weld,Paint,Foo\nA,1,2,3,400\nB,3,4,2,500\n", "line 1: the values under 'Foo'"),
        ("Job/Operation,1,2\n1,5,7\n2,6,8\n", "line 1: this table lists a job's steps"),
        ("Job,M1,M2,M3\nA,1,2,3\nB,3,1,2\nC,2,3,1\n", "line 1: each row holds each machine's"),
        (",M1,M2\nM1,0,2\nM2,2,0\n", "line 1: this matrix has the same labels along both"),
        (",M1,M2\nj0101,1,2\nj0102,3,4\nj0201,1,1\n", "--format operations-by-machines or"),
        (",M1,M2\nGear-1,0,2\nGear-2,3,4\nShaft-1,1,0\n", "--format operations-by-machines or"),
        ("Job,Seq,M1,M2\nA,1,2,3\nB,2,3,4\n", "--format operations-by-machines or"),
        ("M1,M2\n5,6\n7,8\n1,2\n2,1\n", "--format times-by-machine or --format times-by-step"),
        ("Job,M1,M2,Route\nA,1,2,M2-M2\n", "line 2: the route 'M2-M2' must name each machine"),
        ("Job,Route\nA,M1(5);M2(3)\n", "line 2: .* could be a route or a choice"),
        ("job,machine,time\nA,Saw+Drill,1\nB,Saw,1\n", "line 2: .* several machines at once"),
        ("job,machine,time\nA,M1-M3,1\n", "line 2: list the machines that 'M1-M3' means"),
        ("job,machine,time\nA,X,1:30\nA,Y,45\n", "line 2: '1:30' has a unit, but other cells"),
        ("job,machine,time (min)\nA,X,1:30\n", "line 2: .* or minutes and seconds"),
        ("job,machine,duration,qty,time per piece\nA,X,20,10,2\n", "line 1: 'duration' equals"),
        ("job,machine,qty,time per piece\nA,X,,2\nB,X,1,2\n", "line 2: the quantity of 'A' is"),
        ("order,part,machine,time\nS,A,X,1\nS,B,Y,2\n", "line 1: 'part' changes within a job"),
        ("instance,job,step,machine,time\n1,A,1,X,1\n2,A,1,Y,3\n", "more than one 'instance'"),
        ("order,product,machine,time\n1,A,X,1\n1,A,Y,1\n2,A,X,1\n", "order=job.* or .*order=step"),
        ("5\n2\n0\n9\n5 7\n1\n9\n6 8\n2\n9\n4 9\n", "line 1: single numbers stand between"),
        (workbook(), "holds no data"),
    ],
)
def test_a_doubtful_table_is_refused_with_line_and_cause(write, content, message):
    with pytest.raises(InputError, match=rf"shop\.txt.*{message}"):
        load(write(content))


def test_a_workbook_that_unpacks_too_far_is_not_opened(write, monkeypatch):
    monkeypatch.setattr("shopsched.formats.decoding.xlsx.MAX_UNPACKED_BYTES", 2**20)
    output = io.BytesIO(workbook(a=ROUTES, b=TIMES))
    with zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**20)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MiB"):
        load(write(output.getvalue()))


@pytest.mark.parametrize("name", ["Jobs", "Setup"])
def test_a_matrix_is_the_shop_whatever_its_sheet_is_called(write, name):
    rows = [["job", "due", "M1", "M2"], ["A", 9, 5, 7], ["B", 9, 6, 8], ["C", 9, 4, 9]]
    shop = load(write(workbook(**{name: rows, "Notes": [["week", 12]]})))
    assert (shop.to_jobs(), shop.ignored) == (FLOW_SHOP, ("Notes",))


def test_no_other_matrix_stands_in_for_one_that_is_at_fault(write):
    times, setups = ([["job", "M1", "M2"], ["A", 5, 7], ["B", 6, last]] for last in ("8x", 1))
    with pytest.raises(InputError, match="sheet 'Plan', row 3: under 'M2'"):
        load(write(workbook(**{"Setup times": setups, "Plan": times})))


@pytest.mark.parametrize(
    ("text", "format", "jobs"),
    [
        (
            ",M1,M2\nA1,0,2\nA2,3,4\nB1,1,0\n",
            "operations-by-machines",
            [[{1: 2}, {0: 3, 1: 4}], [{0: 1}]],
        ),
        ("M1,M2\n5,6\n7,8\n1,2\n2,1\n", "times-by-step", [[{0: 5}, {1: 6}], [{1: 7}, {0: 8}]]),
        ("M1,M2\n5,6\n7,8\n1,2\n2,1\n", "times-by-machine", [[{0: 5}, {1: 6}], [{1: 8}, {0: 7}]]),
        ("Job,M1,M2\nA,1,9999\n", "jobs-by-machines", [[{0: 1}, {1: 9999}]]),
    ],
)
def test_a_format_settles_a_doubt(write, text, format, jobs):
    assert load(write(text), format=format).to_jobs() == jobs


@pytest.mark.parametrize("labels", [("", ""), ("2 2\n", ""), ("2 2\nTimes\n", "Machines\n")])
def test_times_may_go_by_machine_in_any_text_with_routes(write, labels):
    path = write("{}5 6\n7 8\n{}1 2\n2 1\n".format(*labels))
    assert load(path, format="times-by-machine").to_jobs() == [[{0: 5}, {1: 6}], [{1: 8}, {0: 7}]]


NUMBERED = [["job", 1, 2, 3], [1, 5, 7, 1], [2, 6, 8, 2], [3, 4, 9, 3]]


@pytest.mark.parametrize("name", ["Setup", "Changeovers", "Shifts"])
@pytest.mark.parametrize("notes", [[["hello"]], [[key, "A1"] for key in "abcdef"]])
def test_the_only_shop_may_be_square_and_named_like_a_table_of_rules(write, name, notes):
    due = [["job", "due"], [1, 5], [2, 9], [3, 4]]
    shop = load(write(workbook(**{name: NUMBERED, "Notes": notes, "Jobs": due})))
    assert shop.to_jobs()[0] == [{0: 5}, {1: 7}, {2: 1}]
    assert (shop.due_dates, shop.ignored) == ((5, 9, 4), ("Notes",))


def test_changeovers_without_operations_are_no_shop(write):
    setups = [["job", 1, 2], [1, 0, 7], [2, 6, 0]]
    with pytest.raises(InputError, match="no table of operations"):
        load(write(workbook(Setup=setups, Jobs=[["job", "due"], [1, 5], [2, 9]])))


def test_a_material_that_varies_among_choices_is_asked_about_only_beside_changeovers(write):
    text = "job,step,machine,time,material\nA,1,X,1,S\nA,1,Y,2,T\nA,2,X,3,S\n"
    shop = load(path := write(text, "shop/operations.csv"))
    assert (shop.to_jobs(), shop.ignored) == ([[{0: 1, 1: 2}, {0: 3}]], ("material",))
    with pytest.raises(InputError, match="'material' changes within a job"):
        load(write(text + "A,2,X,4,T\n"))
    write("from,to,duration\nS,T,1\n", "shop/changeovers.csv")
    with pytest.raises(InputError, match="'material' changes within a job"):
        load(path.parent)
