"""The one place where a user's file becomes text."""

import codecs
import logging
import os
from collections.abc import Collection
from pathlib import Path

from shopsched.errors import InputError, quote
from shopsched.formats.decoding.legacy_text import Familiarity, decode_legacy

MAX_FILE_BYTES = 256 * 2**20
MAX_DEPTH = 20
MAX_LINES = 12_000_000
MAX_VALUES = 50_000_000

_CHUNK = 2**22
_WORD_BYTES = bytes(ord(" " if chr(byte).isspace() else "x") for byte in range(256))
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as XLSX or CSV",
    b"PK\x03\x04": "a workbook or a zip archive; save it as CSV",
    b"\x1f\x8b": "a gzip archive; unpack it",
}

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_log = logging.getLogger(__name__)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size, and is read up to the limit instead.
            is_too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if is_too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if is_too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return data


def table_files(folder: Path, suffixes: Collection[str] = (".csv", ".tsv")) -> list[Path]:
    """Without hidden ones, and those with which a spreadsheet locks an open file."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in suffixes)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from error
    return [path for path in paths if path.name[0] not in ".~" and not path.is_dir()]


def check_value_count(text: str, path: Path) -> None:
    """Refuse a text of so many short values or lines that splitting it would fill the memory."""
    if len(text) <= MAX_LINES:
        return
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: has more than the limit of {MAX_LINES:,} lines")
    values = sum(map(text.count, ",;|"))
    for begin in range(0, len(text), _CHUNK):
        marks = text[begin : begin + _CHUNK].encode().translate(_WORD_BYTES)
        values += marks.count(b" x")
    if values > MAX_VALUES:
        raise InputError(f"{path}: has more than the limit of {MAX_VALUES:,} values")


def decode(
    data: bytes, path: Path, encoding: str | None = None, familiarity: Familiarity = lambda _: 0
) -> str:
    """The text with plain line ends, however it was saved."""
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{path}: is not a text file but {kind}")
    text = _characters(data, path, encoding, familiarity)
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a\n").rstrip("\x1a")


def check_encoding(name: str) -> str:
    try:
        b"a".decode(name, errors="ignore")
    except (LookupError, ValueError) as error:
        raise InputError(
            f"unknown encoding {quote(name)}; try utf-8, cp1252, cp1251, gbk, shift-jis or cp949"
        ) from error
    return name


def _characters(data: bytes, path: Path, encoding: str | None, familiarity: Familiarity) -> str:
    encoding = _evident_encoding(data) or encoding
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{path}, line {line}: is not valid {encoding} text") from error
    if b"\0" in data:
        raise InputError(f"{path}: is not a text file")
    text, how = decode_legacy(data, str(path), familiarity)
    _log.warning(
        "%s is not UTF-8; reading it %s. If names look wrong, give --encoding or save it as UTF-8.",
        path,
        how,
    )
    return text


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in its first two characters, which are ASCII in all our formats.
    zeros = [byte == 0 for byte in data[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    if zeros == [True, False, True, False]:
        return "utf-16-be"
    return None
