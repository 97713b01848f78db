"""Keeps compiled kernels on disk.

Numba's own cache misses edits to a function called from another file, so the folder here is
keyed on all kernel sources. A cache that is damaged or cannot be written only costs time.
"""

import hashlib
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event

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


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._py_file = function.__code__.co_filename

    def get_cache_path(self) -> str:
        return os.fspath(kernel_folder())

    def get_source_stamp(self) -> str:
        return kernel_folder().name

    def get_disambiguator(self) -> str:
        return self._module


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._lineno = function.__code__.co_firstlineno
        self._locator = _Locator(function)
        self._filename_base = self.get_filename_base(function.__qualname__, "")


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Storage

    def load_overload(self, signature: object, context: object) -> object:
        # Numba would first import its whole compiler, which finished kernels do not need.
        try:
            return self._load_overload(signature, context)
        except Exception:
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        from filelock import FileLock

        try:
            kernel_folder().mkdir(parents=True, exist_ok=True)
            # Without the lock, processes on different CPUs could claim the same data file.
            with FileLock(kernel_folder() / "lock"):
                self._discard_damaged_index()
                super().save_overload(signature, compiled)
        except OSError as error:
            _warn_unwritable(error.strerror)

    def _discard_damaged_index(self) -> None:
        try:
            self._cache_file._load_index()
        except Exception:
            self.flush()


@cache
def _warn_unwritable(cause: str | None) -> None:
    _log.warning(
        "Compiled kernels cannot be kept in %s (%s), so each start compiles them again. "
        "Set SHOPSCHED_CACHE to a writable folder.",
        cache_folder(),
        cause,
    )
