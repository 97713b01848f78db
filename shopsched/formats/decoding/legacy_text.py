"""Text that is not UTF-8: finds its code page, and mends a stray byte."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from unicodedata import normalize

from shopsched.errors import InputError, quote

# How many of a text's words the caller knows, such as the headings of a table.
Familiarity = Callable[[str], int]

_SAMPLE_BYTES = 2**16
# So many Chinese characters would not all be Korean syllables too.
_BEYOND_CHANCE = 12
_ESCAPED = re.compile("[\udc80-\udcff]")
_FOREIGN = re.compile(r"[^\x00-\x7f]")
_FOREIGN_WORD = re.compile(r"[A-Za-z]*+[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*")
_CELL_ENDS = re.compile(r"[,;\t|]")
_SIGNS = "\xa0°µ§€№–—‘’“”«»×²®©·…"
_CYRILLIC_WORD = re.compile("[\u0400-\u042f]*[\u0430-\u045f]*")
_LATIN_PAGES = ("cp1252", "cp1254", "cp1250")
# The rows of each national standard that everyday text keeps to, by their first byte.
_EVERYDAY_ROWS = {
    "cp949": ("euc_kr", [*range(0xA1, 0xA4), *range(0xB0, 0xC9)]),
    "gb18030": ("gb2312", [*range(0xA1, 0xA4), *range(0xB0, 0xD8)]),
    "cp932": ("shift_jis", [*range(0x81, 0x84), *range(0x88, 0x99)]),
}
# Doubled first consonants, some diphthongs, and all last consonants but the six usual ones.
_RARE_SOUNDS = {
    *"\u1101\u1104\u1108\u110a\u110d\u1164\u116b\u1170",
    *(set(map(chr, range(0x11A8, 0x11C3))) - set("\u11a8\u11ab\u11af\u11b7\u11b8\u11bc")),
}
_PAGES = (*_LATIN_PAGES, "cp1251", *_EVERYDAY_ROWS, "cp950")


def decode_legacy(data: bytes, origin: str, familiarity: Familiarity) -> tuple[str, str]:
    """The text, and how it was read."""
    escaped = data.decode("utf-8", errors="surrogateescape")
    strays = len(_ESCAPED.findall(escaped, endpos=2**24))
    if strays == 1 and (mended := _without_stray(escaped, origin)):
        return mended
    if _is_mostly_utf8(escaped[:_SAMPLE_BYTES]):
        mixed = _ESCAPED.sub(lambda byte: _decoded(bytes([ord(byte[0]) & 0xFF]), "cp1252"), escaped)
        return mixed, "as UTF-8, and its other bytes as Windows-1252"
    page = _likeliest_page(data, familiarity)
    return _decoded(data, page), f"as {page.replace('cp125', 'Windows-125')}"


def _decoded(data: bytes, page: str) -> str:
    # Bytes that a code page lacks must stay distinct, or two names could become one.
    return data.decode(page, errors="backslashreplace")


def _is_mostly_utf8(escaped: str) -> bool:
    """Other code pages form valid sequences by chance, but seldom whole words of them."""
    words = _FOREIGN_WORD.findall(escaped)
    broken = [word for word in words if _ESCAPED.search(word)]
    is_sparse = all(len(_ESCAPED.findall(word)) <= 1 + len(word) // 3 for word in broken)
    return (len(broken) < len(words) and is_sparse) or not words


def _without_stray(escaped: str, origin: str) -> tuple[str, str] | None:
    """None unless the one odd byte is all that tells its cell from another in the same column."""
    before, after = _ESCAPED.split(escaped, maxsplit=1)
    line = before.count("\n") + 1
    *earlier, head = _CELL_ENDS.split(before.rpartition("\n")[2])
    tail = _CELL_ENDS.split(after.partition("\n")[0])[0].rstrip("\r")
    rows = (_CELL_ENDS.split(row) for row in escaped.splitlines())
    column = {row[len(earlier)] for row in rows if len(row) > len(earlier)}
    if escaped[len(before)] == "\udca0" or not head + tail:
        return None
    if head + tail in column:
        return before + after, f"without the stray byte in line {line}"
    for cell in column:
        is_twin = len(cell) == len(head + tail) + 1 > 2 and cell.isascii()
        if is_twin and cell.startswith(head) and cell.endswith(tail):
            raise InputError(
                f"{origin}, line {line}: one byte that is not UTF-8 tells a name from "
                f"{quote(cell)}; retype it, or give --encoding if they are two names"
            )
    return None


def _likeliest_page(data: bytes, familiarity: Familiarity) -> str:
    sample = b"\n".join(line for line in data[: 2**24].splitlines() if not line.isascii())
    sample = sample[:_SAMPLE_BYTES]
    texts = {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = codecs.getincrementaldecoder(page)().decode(sample)
    known = {page: familiarity(text) for page, text in texts.items()}
    texts = {page: text for page, text in texts.items() if known[page] == max(known.values())}
    # A few short names are too little for statistics, but show whether they are words at all.
    natural = [page for page, text in texts.items() if _is_natural(text, page)]
    if natural and natural[0] in ("cp1252", "cp1254", "cp1251", "cp949"):
        return natural[0]
    return _by_statistics(sample, natural or list(texts))


def _by_statistics(sample: bytes, pages: list[str]) -> str:
    if len(pages) > 1:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=pages).best():
            return next((page for page in pages if page in best.could_be_from_charset), pages[0])
    return pages[0] if pages else "cp1252"


def _is_natural(text: str, page: str) -> bool:
    if page in _EVERYDAY_ROWS:
        standard, rows = _EVERYDAY_ROWS[page]
        letters = _FOREIGN.findall(text)
        common = sum(letter.encode(standard, "replace")[0] in rows for letter in letters)
        if page == "cp949":
            is_likely = sum(map(_is_usual_hangul, letters)) >= 0.8 * common
            return common == len(letters) and (is_likely or len(set(letters)) >= _BEYOND_CHANCE)
        return common >= 0.7 * len(letters)
    words = _FOREIGN_WORD.findall(re.sub(f"(?<![^\x00-\x7f])[{_SIGNS}](?![^\x00-\x7f])", " ", text))
    if page == "cp1251":
        return all(
            _CYRILLIC_WORD.fullmatch(word.lstrip("«“\xa0").rstrip("»”№\xa0")) for word in words
        )
    # Turkish letters show as Icelandic ones.
    odd = "ýÝðÐþÞ" * (page == "cp1252")
    return page in _LATIN_PAGES and all(_is_latin(word, odd) for word in words)


def _is_usual_hangul(letter: str) -> bool:
    """Chinese bytes are Korean syllables too, but mostly ones with rare sounds."""
    return _RARE_SOUNDS.isdisjoint(normalize("NFD", letter))


def _is_latin(word: str, odd: str) -> bool:
    is_mostly_plain = len(word) == 1 or 4 * len(_FOREIGN.findall(word)) <= 3 * len(word)
    return word.isalpha() and is_mostly_plain and not set(word) & set(odd + "ƒˆ")
