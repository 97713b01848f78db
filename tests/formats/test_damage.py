"""Whatever is done to a file, it is read or refused with a message. See also scripts/fuzz.py."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scripts.fuzz import read_every_way
from shopsched import InputError, load
from tests.formats.benchmarks.test_layouts import SAMPLES
from tests.formats.books import FACTORY, folder
from tests.formats.tables.test_layouts import PLAN
from tests.formats.test_json_shops import FORMS

TEXTS = [
    *SAMPLES,
    *(json.dumps(document) for document, _ in FORMS),
    PLAN,
    "3 2\n5 6 4\n7 8 9\n",
    "job;due;M1;M2\nA;9;1,5;2\nB;;3;4\n",
    "job,operation,machine,start,end\n0,0,0,0,5\n",
    '{"schedule": [{"job": 0, "operation": 0, "machine": 0, "start": 0, "end": 5}]}',
    "instances: [{name: a, runs: 2}]\nalgorithms: tabu\ngates: {max_are: 1}\n",
]


@settings(max_examples=1000)
@given(st.sampled_from(TEXTS), st.data())
def test_any_damage(write, text, data):
    begin = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.text('0123456789 -+.#\nxe,;\t"[]{}:', max_size=4))
    path = write(text[:begin] + patch + text[begin + data.draw(st.integers(0, 9)) :])
    assert all(message.startswith(str(path)) for message in read_every_way(path))


@settings(max_examples=300)
@given(st.sampled_from(list(FACTORY)), st.data())
def test_any_damage_to_a_table_of_a_real_shop(write, name, data):
    cells = re.split(r"([,\n])", FACTORY[name])
    at = 2 * data.draw(st.integers(0, len(cells) // 2))
    cells[at] = data.draw(st.sampled_from([*cells, "-1", "1e99", "0", "|", "0:00", "Total"]))
    path = folder(write, **{name: "".join(cells)})
    try:
        outcome = load(path).source
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith((str(path), path.name))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2**40)
    with pytest.raises(InputError, match="larger than the limit of 256 MiB"):
        load(tmp_path / "huge")


@pytest.mark.parametrize(
    "text",
    [
        "9 1\n" + "0 1\n" * 9,
        "1 2 3\n" + "1 1 1 1\n" * 9,
        PLAN * 3,
        json.dumps({"jobs": [[[0, 1]] * 9]}),
    ],
)
def test_too_many_values_are_refused_before_they_are_split(write, monkeypatch, text):
    for name in ("text.MAX_VALUES", "json_text.MAX_VALUES", "text.MAX_LINES"):
        monkeypatch.setattr(f"shopsched.formats.decoding.{name}", 15)
    with pytest.raises(InputError, match="more than the limit of 15 values"):
        load(write(text))
