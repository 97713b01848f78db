"""Fetches the instances that are not shipped into the user's cache, checking each one."""

import hashlib
import logging
import os
from io import BytesIO
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname
from zipfile import ZipFile

from shopsched.catalog.entries import CatalogEntry
from shopsched.errors import InputError
from shopsched.files import cache_folder, write_atomically

DEFAULT_BASE = (
    "https://raw.githubusercontent.com/ScheduleOpt/benchmarks/"
    "79f0edc1a2e95ed0e3cc105e79a6d03910a6d091/"
)
_ARCHIVE, _TEXT = ".zip", ".txt"

_log = logging.getLogger(__name__)


class UnavailableError(InputError):
    """The source lacks a sound copy of this file, though it may have the others."""


def cached_path(entry: CatalogEntry) -> Path:
    """Of the file as it is published, which may be an archive."""
    suffix = _ARCHIVE if entry.path.endswith(_ARCHIVE) else _TEXT
    return cache_folder() / "instances" / (entry.name + suffix)


def is_cached(entry: CatalogEntry) -> bool:
    return _is_intact(_content_of(cached_path(entry)), entry)


def fetch(entry: CatalogEntry) -> Path:
    """The entry's text file, fetched unless the cache holds an intact copy."""
    path = cached_path(entry)
    if not _is_intact(content := _content_of(path), entry):
        _store(entry, path, content := _retrieve(entry))
    if path.suffix == _ARCHIVE:
        with ZipFile(BytesIO(content)) as archive:
            path, text = path.with_suffix(_TEXT), archive.read(archive.namelist()[0])
        if _content_of(path) != text:
            _store(entry, path, text)
    return path


def _content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _is_intact(content: bytes, entry: CatalogEntry) -> bool:
    return hashlib.sha256(content).hexdigest() == entry.sha256


def _store(entry: CatalogEntry, path: Path, content: bytes) -> None:
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(
            f"cannot store {entry.name} in {path.parent}: {error.strerror}. "
            "Set SHOPSCHED_CACHE to a writable folder"
        ) from error


def _retrieve(entry: CatalogEntry) -> bytes:
    base = os.environ.get("SHOPSCHED_MIRROR") or DEFAULT_BASE

    def complaint(cause: str) -> str:
        return (
            f"cannot fetch {entry.name} from {base}: {cause}. "
            "Set SHOPSCHED_MIRROR to a folder or URL that holds a copy of ScheduleOpt/benchmarks"
        )

    try:
        content = _read(entry, base)
    except (OSError, ValueError) as error:
        cause = str(error)
        if isinstance(error, OSError) and error.filename:
            cause = f"{error.strerror}: {error.filename}"
        kind = UnavailableError if isinstance(error, FileNotFoundError) else InputError
        raise kind(complaint(cause)) from error
    # Git on Windows checks text out with CRLF.
    for candidate in (content, content.replace(b"\r\n", b"\n")):
        if _is_intact(candidate, entry):
            return candidate
    raise UnavailableError(complaint("the file does not match the catalog's checksum"))


def _read(entry: CatalogEntry, base: str) -> bytes:
    if base.lower().startswith(("http://", "https://")):
        from shopsched.catalog import transfer

        _log.info("Downloading %s", entry.name)
        return transfer.get(f"{base.rstrip('/')}/{quote(entry.path)}")
    folder = url2pathname(urlsplit(base).path) if base.startswith("file:") else base
    return (Path(folder).expanduser() / entry.path).read_bytes()
