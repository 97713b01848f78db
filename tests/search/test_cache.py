"""The kernel cache, tried on a copy of the package with two tiny kernels added."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

import shopsched
from shopsched.search.cache import source_digest

CALLEE = "from shopsched.search.jit import inline\n@inline\ndef value():\n    return {}\n"
CALLER = """
from shopsched.search.cache import on_first_compile
from shopsched.search.callee import value
from shopsched.search.jit import kernel
@kernel
def answer():
    return value()
with on_first_compile(lambda: print("compiled", end=" ")):
    print(answer())
"""


@pytest.fixture
def ask(tmp_path, write):
    shutil.copytree(Path(shopsched.__file__).parent, tmp_path / "shopsched")
    write(CALLEE.format(1), "shopsched/search/callee.py")
    write(CALLER, "shopsched/search/caller.py")

    def run_caller(setup=""):
        done = subprocess.run(
            [sys.executable, "-B", "-c", f"{setup}\nimport shopsched.search.caller"],
            cwd=tmp_path,
            env=os.environ | {"SHOPSCHED_CACHE": str(tmp_path / "cache")},
            capture_output=True,
            text=True,
            check=True,
            timeout=120,
        )
        return (done.stdout + done.stderr).strip()

    return run_caller


def test_an_edit_in_another_file_is_noticed(ask, write):
    assert [ask(), ask()] == ["compiled 1", "1"]
    write(CALLEE.format(2), "shopsched/search/callee.py")
    assert ask() == "compiled 2"


def test_a_damaged_cache_mends_itself(ask, tmp_path):
    ask()
    for path in tmp_path.glob("cache/kernels/*/*.nb?"):
        path.write_bytes(path.read_bytes()[:20])
    assert [ask(), ask()] == ["compiled 1", "1"]


def test_an_unwritable_cache_only_warns(ask, write):
    write("a file where the folder should be", "cache")
    assert ask().startswith("compiled 1\nCompiled kernels cannot be kept")


@pytest.mark.parametrize("code", ["ENOLCK", "ENOSYS"])
def test_a_file_system_without_locks_still_caches(ask, code):
    setup = f"import errno, fcntl\ndef no(*_): raise OSError(errno.{code}, '')\nfcntl.flock = no"
    assert [ask(setup), ask(setup)] == ["compiled 1", "1"]


def test_a_lock_that_is_never_released_only_warns(ask, tmp_path):
    folder = tmp_path / "cache" / "kernels" / source_digest(tmp_path / "shopsched")
    with FileLock(folder / "lock"):
        said = ask("import shopsched.search.numba_cache as m; m.KernelCache.lock_seconds = 0.1")
    assert said.startswith("compiled 1\n")
    assert "another process holds the lock" in said


@pytest.mark.parametrize(
    "change",
    [
        "del caching._CacheLocator",
        "del caching.Cache._load_overload",
        "del caching.IndexDataCacheFile._load_index",
        "caching.Cache.__init__ = lambda self, function, more: None",
        "caching.Cache.save_overload = lambda self: None",
    ],
)
def test_a_numba_with_other_internals_only_warns(ask, change):
    said = ask(f"from numba.core import caching; {change}")
    assert said.startswith("compiled 1\n")
    assert said.count("caches in a way that shopsched does not know") == 1


def test_every_module_with_kernels_is_part_of_the_key(tmp_path):
    package = shutil.copytree(Path(shopsched.__file__).parent, tmp_path / "shopsched")
    compiled = [p for p in package.rglob("*.py") if re.search(r"@kernel|@inline", p.read_text())]
    digests = {source_digest(package)}
    for path in compiled:
        path.write_text(path.read_text() + "\n")
        digests.add(source_digest(package))
    assert len(digests) == len(compiled) + 1 > 40
