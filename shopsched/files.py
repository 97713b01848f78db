"""Where shopsched keeps its files, and how it writes one without leaving half of it."""

import os
from collections.abc import Collection
from pathlib import Path

import platformdirs

from shopsched.errors import InputError, quote


def cache_folder() -> Path:
    """The home of compiled kernels and downloads. It may not exist yet."""
    chosen = os.environ.get("SHOPSCHED_CACHE")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("shopsched")


def data_folder() -> Path:
    """The home of schedules that beat the catalog. Unlike the cache, it is not safe to delete."""
    return platformdirs.user_data_path("shopsched")


def shipped_folder(name: str) -> Path:
    """`instances` or `configs`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    in_wheel = package / "data" / name
    return in_wheel if in_wheel.is_dir() else package.parent / name


def as_path_text(value: object, expected: str) -> str:
    """For the Python API, where a list or a dict is a natural mistake."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"expected {expected}, not {quote(value)}")
    return str(os.fspath(value))


def is_file(path: Path) -> bool:
    """Whether `path` names something to read, be it a pipe. Never raises on an odd name."""
    return os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112


def check_destination(path: Path, suffixes: Collection[str] = ()) -> None:
    """Refuse an output path before any work is spent on what would go there."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the file name must end in {' or '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give a file name")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot be written, as {folder} is not a writable folder")


def remove_drafts(folder: Path) -> None:
    """Those that a killed `write_atomically` has left. Nobody else may be writing there."""
    for draft in folder.glob(f".{'[0-9a-f]' * 16}.tmp"):
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a reader sees the old file or the whole new one."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    target = path.resolve()
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
