"""The one place where a user's file becomes text."""

import codecs
import logging
from pathlib import Path

from shopsched.errors import InputError

MAX_FILE_BYTES = 256 * 2**20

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
    """The file's text with plain line ends, however it was saved."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    text = _decode(data, path)
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a\n").removesuffix("\x1a")


def _decode(data: bytes, path: Path) -> str:
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path}: is not valid {encoding} text: {error.reason}") from error
    if b"\0" not in data:
        _log.warning("%s is not UTF-8; reading it as Windows-1252", path)
    return data.decode("cp1252", errors="replace")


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
