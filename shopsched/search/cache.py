"""Keeps compiled kernels on disk.

Numba's own cache misses edits to a function called from another file, so the folder here is
keyed on all kernel sources. A cache that is damaged or cannot be used only costs time.
"""

import hashlib
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import llvmlite.binding as llvm
import numba
from numba.core import event

from shopsched.files import cache_folder

_PACKAGE = Path(__file__).resolve().parent.parent
_KERNEL_PACKAGES = ("search", "engines", "papers")

_log = logging.getLogger(__name__)


def source_digest(package: Path = _PACKAGE) -> str:
    """Changes whenever anything does that shapes the machine code, bar the CPU."""
    config = numba.config
    settings = (numba.__version__, sys.version, config.BOUNDSCHECK, config.OPT, config.ENABLE_AVX)
    digest = hashlib.sha256(repr(settings).encode())
    for name in _KERNEL_PACKAGES:
        for path in sorted((package / name).rglob("*.py")):
            digest.update(path.relative_to(package).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def kernel_folder() -> Path:
    return cache_folder().absolute() / "kernels" / source_digest()


def cpu_model() -> str:
    """What kernels are compiled for. The folder holds those of several models side by side."""
    return str(numba.config.CPU_NAME or llvm.get_host_cpu_name())


@contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call back once if anything in the block has to be compiled rather than loaded."""
    with event.install_listener("numba:compile", _FirstCompile(callback)):
        yield


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]) -> None:
        self._pending = [callback]

    def on_start(self, _event: object) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _event: object) -> None:
        pass


@cache
def warn_uncached(cause: str | None, remedy: str) -> None:
    _log.warning(
        "Compiled kernels cannot be kept in %s (%s), so each start compiles them again. %s.",
        *(cache_folder() / "kernels", cause, remedy),
    )


def is_cache_failing() -> bool:
    """Whether this process has been unable to keep a kernel."""
    return warn_uncached.cache_info().currsize > 0


def warn_of_numba() -> None:
    warn_uncached(
        f"numba {numba.__version__} caches in a way that shopsched does not know",
        "Upgrade shopsched, or install an older numba",
    )
