"""The short way through numba's compiler gives what the plain way does."""

import gc
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core import event

from shopsched.search import arrays, jit
from shopsched.search.jit import by_type, inline, kernel


@pytest.fixture(autouse=True)
def _as_if_never_warned():
    jit._warn_of_long_way.cache_clear()


class Pile(NamedTuple):
    items: np.ndarray
    is_doubled: bool


class Nest(NamedTuple):
    pile: Pile
    extra: float


@by_type
def total(source):
    raise NotImplementedError


@total.register(Pile)
def _(source):
    found = 0
    for item in source.items:
        found += scaled(item, factor=2) if source.is_doubled else scaled(item)
    return found


@total.register(Nest)
def _(source):
    return total(source.pile) + source.extra


@inline
def scaled(value, factor=1):
    return value * factor


@inline
def first_above(items, least):
    for at in range(len(items)):
        if items[at] > least:
            return at
    return None


@inline
def larger_first(one, other):
    return (one, other, True) if one.items[0] > other.items[0] else (other, one, False)


def mixture(nest, other, least):
    pile, rest, is_kept = larger_first(nest.pile, other)
    for _ in range(3):
        pile, rest = rest, pile
    if least > 0:
        set_in_a_branch = scaled(*(least, 3))
    place = first_above(pile.items, least)
    return (
        total(nest) + total(rest),
        is_kept,
        -1 if place is None else place,
        set_in_a_branch if least > 0 else 0,
        arrays.largest_at(pile.items),
    )


@pytest.mark.kernels
def test_kernels_do_what_python_does(caplog):
    compiled = kernel(mixture)
    nest = Nest(Pile(np.array([4, 9, 2]), True), 0.5)
    for first, least in ((1, 0), (7, 4), (7, 99)):
        arguments = nest, Pile(np.array([first, 3]), False), least
        assert compiled(*arguments) == mixture(*arguments)
    assert not caplog.records
    assert gc.isenabled()


def test_no_helper_is_compiled_by_itself():
    with event.install_recorder("numba:compile") as recorder:
        kernel(lambda pile: total(pile))(Pile(np.arange(3, dtype=np.int16), True))
    assert {each.data["dispatcher"].py_func.__name__ for _, each in recorder.buffer} == {"<lambda>"}


def test_an_error_in_a_helper_reaches_python(caplog):
    @inline
    def checked(number):
        if number < 0:
            raise ValueError("negative")
        return number

    with pytest.raises(ValueError, match="negative"):
        kernel(lambda number: checked(number))(-1)
    assert not caplog.records


def test_a_faulty_kernel_is_not_blamed_on_numba(caplog):
    with pytest.raises(numba.TypingError, match="Unknown attribute 'items'"):
        kernel(lambda number: larger_first(number, number))(1)
    assert not caplog.records
    assert gc.isenabled()


def test_a_closure_takes_the_long_way(caplog):
    @kernel
    def with_closure(number):
        def shifted(by):
            return number + by

        return scaled(shifted(1), 2)

    assert with_closure(3) == 8
    assert "Compiling takes longer" in caplog.text


TWO_KERNELS = """
from tests.search.test_compiler import Pile, kernel, np, total
for factor in (1, 2):
    print(kernel(lambda pile: factor * total(pile))(Pile(np.arange(4), True)))
"""


@pytest.mark.parametrize(
    "change",
    [
        "del codegen.JITCodeLibrary",
        "del llvm.NewPassManager.add_sroa_pass",
        "llvm.create_new_module_pass_manager = lambda more: None",
    ],
)
def test_a_numba_with_other_internals_only_warns(change, pytestconfig):
    setup = "import llvmlite.binding as llvm; from numba.core import codegen"
    done = subprocess.run(
        [sys.executable, "-c", f"{setup}\n{change}\n{TWO_KERNELS}"],
        cwd=pytestconfig.rootpath,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == ["12", "24"]
    assert done.stderr.count("Compiling takes longer than it should") == 1
