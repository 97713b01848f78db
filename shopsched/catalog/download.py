"""Fetches the instances that are not shipped into the user's cache, checking each one."""

import hashlib
import logging
import os
import shutil
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

from shopsched.catalog.entries import CatalogEntry
from shopsched.errors import InputError
from shopsched.files import cache_folder

DEFAULT_BASE = (
    "https://raw.githubusercontent.com/ScheduleOpt/benchmarks/"
    "79f0edc1a2e95ed0e3cc105e79a6d03910a6d091/"
)
_CONNECT_SECONDS = 3
_READ_SECONDS = 20

_log = logging.getLogger(__name__)


def cached_path(entry: CatalogEntry) -> Path:
    return cache_folder() / "instances" / f"{entry.name}.txt"


def is_cached(entry: CatalogEntry) -> bool:
    try:
        return hashlib.sha256(cached_path(entry).read_bytes()).hexdigest() == entry.sha256
    except OSError:
        return False


def fetch(entry: CatalogEntry) -> Path:
    """The entry's file, fetched unless the cache holds an intact copy."""
    path = cached_path(entry)
    if is_cached(entry):
        return path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot store {entry.name} in {path.parent}: {error.strerror}. "
            "Set SHOPSCHED_CACHE to a writable folder"
        ) from error
    base = os.environ.get("SHOPSCHED_MIRROR") or DEFAULT_BASE
    try:
        _retrieve(entry, base, path)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot fetch {entry.name} from {base}: {_cause(error)}. "
            "Set SHOPSCHED_MIRROR to a folder or URL that holds a copy of ScheduleOpt/benchmarks"
        ) from error
    return path


def _retrieve(entry: CatalogEntry, base: str, path: Path) -> None:
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    if base.lower().startswith(("http://", "https://")):
        _log.info("Downloading %s", entry.name)
        origin = f"{base.rstrip('/')}/{quote(entry.path)}"
        downloader = pooch.HTTPDownloader(timeout=(_CONNECT_SECONDS, _READ_SECONDS))
    else:
        folder = url2pathname(urlsplit(base).path) if base.startswith("file:") else base
        origin, downloader = str(Path(folder).expanduser() / entry.path), _copy
    pooch.retrieve(origin, f"sha256:{entry.sha256}", path.name, path.parent, downloader=downloader)


def _copy(origin: str, destination: str, _pooch: object) -> None:
    shutil.copyfile(origin, destination)


def _cause(error: OSError | ValueError) -> str:
    """A few words in place of the nested exceptions that the HTTP library raises."""
    if not isinstance(error, OSError):
        return "the file does not match the catalog's checksum"
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code}"
    return f"{error.strerror}: {error.filename}" if error.filename else "no connection"
