"""The roles that headings get, and how a user corrects them."""

import json

import pytest

from shopsched import InputError, load
from shopsched.formats.writers.shops import export
from tests.commands import in_process

ROWS = "\n1,20,2,3\n1,10,1,4\n2,10,2,5\n"
JOBS = [[{0: 4}, {1: 3}], [{1: 5}]]
ODD = "Foo,Bar,Baz,Qux,Note" + ROWS
ROLES = ["Foo=job", "bar=step", "Baz=machine", "Qux=duration"]
OPTIONS = [word for role in ROLES for word in ("--column", role)]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("WorkOrderNo,OprSeq,WorkCenterID,RunTime_Hrs", "h"),
        ("JOB_NO,OPER_NO,WORK_CENTER_CODE,STD_HOURS", "h"),
        ("Job #,Op #,eligible_machines,Machine hours per lot", "h"),
        ("工件号,工序号,机器编号,加工时间(分钟)", "min"),
        ("ジョブ,工程,機械,加工時間", None),
        ("작업,공정,설비,가공 시간(분)", "min"),
        ("Auftragsnummer,Vorgangsnr.,Arbeitsplatz,Dauer in Minuten", "min"),
        ("N° OF,Opération,Poste de travail,Durée (h)", "h"),
        ("Pedido,Operación,Máquina,Tiempo de proceso", None),
        ("Ordem,Operação,Centro de trabalho,Duração", None),
        ("Commessa,Fase,Macchina,Tempo (ore)", "h"),
        ("Nr zlecenia,Nr operacji,Stanowisko,Czas [min]", "min"),
        ("İş Emri,Operasyon,Tezgah,İşlem Süresi (dk)", "min"),
        ('Заказ,Операция,Станок,"Время, мин"', "min"),
        ("job,step,machine,time\n,,,[s]", "s"),
    ],
)
def test_the_usual_words(write, header, unit):
    shop = load(write(header + ROWS), strict=True)
    assert (shop.to_jobs(), shop.unit) == (JOBS, unit)


@pytest.mark.parametrize("rows", [ROWS, "\nA,cut,X,4\nA,weld,Y,3\n", "\nA,1,X,4\nB,1,Y,3\n"])
def test_unknown_headings_get_a_message_about_headings(write, rows):
    with pytest.raises(InputError, match="line 1: none of the columns 'Foo'") as refusal:
        load(write("Foo,Bar,Baz,Qux" + rows))
    assert "--format" not in str(refusal.value)


@pytest.mark.parametrize(
    "cell", ["M1|M2", "M1; M2", "M1, M2", "M1/M2", "M1 or M2", "M1 M2", "['M1', 'M2']"]
)
def test_a_list_of_machines_is_a_choice(write, cell):
    assert load(write(f'job,machine,time\nA,"{cell}",6\n')).machine_names == ("M1", "M2")


@pytest.mark.parametrize("name", ["Lathe 1", "Saw (big)", "Cut/Weld", "Sand & Paint", "5-axis"])
def test_a_name_is_not(write, name):
    assert load(write(f"job,machine,time\nA,{name},6\n")).machine_names == (name,)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("job,machine,setup (min),time (h)\nA,X,30,2\n", None, (150, "min")),
        ("job,machine,setup (min),time (h)\nA,X,30,2\n", "h", (2.5, "h")),
        ("job,machine,setup (min),time\nA,X,30,2\n", "hours", (2.5, "h")),
        ("job,machine,time,unit\nA,X,30,min\nA,Y,2,h\n", None, (150, "min")),
        ("job,M1 (min),M2 (h)\nA,30,2\n", None, (150, "min")),
        ("job,machine,qty,Run (s/pc)\nA,X,30,2\n", "min", (1, "min")),
        ("job,machine,time (mm:ss)\nA,X,1:30\n", None, (90, "s")),
    ],
)
def test_times_come_out_in_one_unit(write, text, unit, expected):
    shop = load(write(text), unit=unit)
    assert (shop.total_min_time, shop.unit) == expected


def test_each_column_has_a_role_or_is_ignored(write, caplog):
    shop = load(write(ODD), column=ROLES)
    assert (shop.to_jobs(), shop.roles[1], shop.ignored) == (JOBS, ("Bar", "step"), ("Note",))
    with pytest.raises(InputError, match=r"--strict .* 'Note'"):
        load(write(ODD), column=ROLES, strict=True)
    caplog.clear()
    shop = load(write(ODD), column=[*ROLES, "Note=ignore"], strict=True)
    assert (shop.ignored, shop.roles[-1], caplog.messages) == ((), ("Note", "ignore"), [])


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("tme=duration", "names 'tme', which is no heading here. Did you mean time"),
        ("time=durration", "unknown role 'durration'. Did you mean duration"),
        ("time=count", "'time' is in a table that has no role count"),
        ("time", "needs HEADING=ROLE"),
        (["time=setup", "time=lag"], "gives 'time' two roles"),
    ],
)
def test_a_mistaken_option_is_refused(write, column, message):
    with pytest.raises(InputError, match=message):
        load(write("job,machine,time\nA,X,1\n"), column=column)


@pytest.mark.parametrize(
    "heading", ["operator", "tool", "batch size", "no-wait", "blocking", "split"]
)
def test_a_wish_out_of_scope_is_told_so(write, caplog, heading):
    assert load(write(f"job,machine,time,{heading}\nA,X,1,2\n")).ignored == (heading,)
    assert "which shopsched does not support" in caplog.text


def test_a_catalog_flow_shop_stays_one_in_a_table(write):
    text = export(load("ta001"), "csv").decode()
    assert (load(write(text)).problem, load(write(text)).best_known) == ("pfsp", 1278)
    assert load(write(text.replace("0,0,0,54", "0,0,0,55"))).problem == "jsp"


def test_show_says_what_was_understood(write):
    arguments = ("instances", "show", write(ODD), *OPTIONS, "--unit", "h")
    text, document = (
        in_process(*arguments).stdout,
        json.loads(in_process(*arguments, "--json").stdout),
    )
    assert all(part in text for part in ("Qux -> duration", "step 20: 3 on 2", "Note"))
    assert (document["unit"], document["ignored"]) == ("h", ["Note"])
    assert document["roles"][0] == {"heading": "Foo", "role": "job"}
    assert document["first_job"][1] == {"step": "20", "choices": [{"machine": "2", "duration": 3}]}


@pytest.mark.parametrize(
    "command", [["solve"], ["verify", "a.json"], ["pick", "a.json"], ["instances export"]]
)
def test_each_command_takes_the_options(write, command):
    done = in_process(*command[0].split(), write(ODD), *command[1:], *OPTIONS, "--strict")
    assert (done.returncode, "no account of 'Note'" in done.stderr) == (2, True)
