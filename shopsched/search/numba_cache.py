"""Points numba's internal cache classes at our folder. Importing it fails if they have changed."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from numba.core import caching

from shopsched.locks import locked
from shopsched.search.cache import kernel_folder, warn_of_numba, warn_uncached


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
    # Numba's public method first imports its whole compiler, which finished kernels do not need.
    _load_directly = caching.FunctionCache._load_overload
    # A writer holds the lock for milliseconds.
    lock_seconds: float = 10

    def load_overload(self, *key: object) -> object:
        try:
            return self._load_directly(*key)
        except Exception:
            return None

    def save_overload(self, *key_and_code: object) -> None:
        try:
            with _sole_writer(KernelCache.lock_seconds):
                self._discard_damaged_index()
                super().save_overload(*key_and_code)
        except TimeoutError:
            # Otherwise each further kernel would wait as long.
            KernelCache.lock_seconds = 0
            warn_uncached("another process holds the lock", "If none is at work, delete the folder")
        except OSError as error:
            warn_uncached(error.strerror, "Set SHOPSCHED_CACHE to a writable folder")
        except Exception:
            warn_of_numba()

    def _discard_damaged_index(self) -> None:
        load_index = self._cache_file._load_index
        try:
            load_index()
        except Exception:
            self.flush()


@contextmanager
def _sole_writer(seconds: float) -> Iterator[None]:
    """Processes on different CPUs could claim the same data file, so some lock is a must."""
    from filelock import SoftFileLock

    kernel_folder().mkdir(parents=True, exist_ok=True)
    with (
        locked(kernel_folder() / "lock", seconds) as is_held,
        nullcontext() if is_held else SoftFileLock(kernel_folder() / "marker", timeout=seconds),
    ):
        yield
