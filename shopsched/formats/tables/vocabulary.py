"""What the headings and labels of a planner's table mean. The words are in vocabulary.toml."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from unicodedata import combining, normalize

MINUTES_AND_SECONDS = "mm:ss"
NAMING_ROLES = ("job", "product", "step", "machine", "family", "after", "group", "alternative")

_WITHOUT_ACCENT = str.maketrans("ıłø", "ilo")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")
_TOKEN = re.compile(r"[^\W_]+|/")
_BRACKETS = re.compile(r"(.*?)(?:[(\[【](.*)[)\]】]\s*)?", re.DOTALL)
_PER_MANY = re.compile(r"(?:/|per|pro) ?[0-9]")
# A heading with an affix ranks just behind the listed spellings of its stem.
_AFFIX_PENALTY = 7


class Heading(NamedTuple):
    """`word` is without the unit, and `whole` only without brackets."""

    word: str
    whole: str
    unit: str | None
    is_per_piece: bool
    is_per_lot: bool
    is_mass: bool


def folded(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = normalize("NFKD", text).casefold().translate(_WITHOUT_ACCENT)
    return normalize("NFC", "".join(letter for letter in letters if not combining(letter)))


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def words(entry: str, section: str = "headings") -> dict[str, int]:
    """Each with its rank."""
    listed = enumerate(folded(_vocabulary()[section].get(entry, "")).split())
    return dict(reversed([(word, rank) for rank, equals in listed for word in equals.split("/")]))


def entry_of(word: str, section: str) -> str | None:
    return next((entry for entry in _vocabulary()[section] if word in words(entry, section)), None)


def unit_of(word: str) -> str | None:
    return entry_of(folded(word).rstrip("."), "units")


def tokens_of(text: str) -> list[str]:
    return _TOKEN.findall(folded(_WORD_START.sub(" ", text[:100])))


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    name, note = _BRACKETS.fullmatch(normalize("NFKC", text[:100])).groups("")  # type: ignore[union-attr]
    if not name.strip() or _PER_MANY.search(note):
        name, note = name + note, ""
    tokens, remarks = tokens_of(name), tokens_of(note)
    whole = "".join(tokens).replace("/", "")
    per = next(
        (at for at in range(len(tokens) - 1) if _is_per(tokens[at], tokens[at + 1], "piece")), None
    )
    if per is not None:
        del tokens[per : per + 2]
    if is_per_lot := len(tokens) > 2 and _is_per(tokens[-2], tokens[-1], "lot"):
        del tokens[-2:]
    is_per_lot |= any(_is_per(*pair, "lot") for pair in pairwise(remarks))
    unit = _take_unit(tokens, is_marked=per is not None or name[-2:-1] in ("_", "/"))
    if ":" in note:
        unit = MINUTES_AND_SECONDS if re.fullmatch("mm?:ss", note.lower()) else unit
    else:
        unit = next(filter(None, map(unit_of, remarks)), unit)
    is_per_piece = per is not None or any(_is_per(*pair, "piece") for pair in pairwise(remarks))
    is_mass = any(token in words("masses") for token in (*remarks, *tokens[1:]))
    return Heading("".join(tokens).replace("/", ""), whole, unit, is_per_piece, is_per_lot, is_mass)


def _is_per(first: str, second: str, what: str) -> bool:
    return (first == "/" or first in words("per")) and second in words(what)


def _take_unit(tokens: list[str], *, is_marked: bool) -> str | None:
    """A single letter is a unit only in forms such as `time_h` and `time in h`."""
    for at, token in reversed(list(enumerate(tokens))):
        has_in = at > 0 and tokens[at - 1] in ("in", "en", "em")
        is_letter = len(token) == 1 and token.isalpha() and token < "\u3000"
        is_least = token == "min" and at == 0 < len(tokens) - 1
        if token in words("words", "doubtful_units") or is_least or not (unit := unit_of(token)):
            continue
        is_label = is_letter and "".join(tokens[:at]) in ("machine", "job", "m", "j")
        if not is_letter or ((is_marked or has_in) and at > 0 and not is_label):
            del tokens[at - has_in : at + 1]
            return unit
    return None


def word_of(heading: str) -> str:
    found = heading_of(heading)
    return found.word or found.whole


@lru_cache(maxsize=2**16)
def claim(text: str, role: str) -> float | None:
    """The lower, the better the heading suits the role. None if it does not."""
    heading = heading_of(text)
    if heading.is_per_piece:
        is_time = _rank(heading.word, "duration") is not None or _is_only_a_unit(heading)
        return 0 if role == "time per piece" and is_time else None
    if heading.is_mass and role == "weight":
        return None
    if heading.unit and role in (*NAMING_ROLES, "quantity", "count", "unit"):
        return None
    if heading.unit and role == "duration" and _is_only_a_unit(heading):
        return words(role, "roles")["minutes"]
    rank = _rank(heading.word, role)
    return _rank(heading.whole, role) if rank is None else rank


def _is_only_a_unit(heading: Heading) -> bool:
    is_plain = heading.word in words("timed") or heading.word in words("qualifiers")
    return heading.unit is not None and (is_plain or not heading.word)


def _rank(word: str, role: str) -> float | None:
    ranks = words(role, "roles")
    if word in ranks:
        return ranks[word]
    found = (
        ranks[stem] + cost for stem, cost in _stems(word, role in NAMING_ROLES) if stem in ranks
    )
    return min(found, default=None)


@lru_cache(maxsize=4096)
def _stems(word: str, is_naming: bool) -> list[tuple[str, float]]:
    once = list(_without_an_affix(word, is_naming))
    twice = [(s, c + cost) for stem, cost in once for s, c in _without_an_affix(stem, is_naming)]
    return once + twice


def _without_an_affix(word: str, is_naming: bool) -> Iterator[tuple[str, float]]:
    for affix, rank in (words("qualifiers") | (words("identifiers") if is_naming else {})).items():
        # `num machines` counts them.
        is_count = affix.startswith("n") and word.endswith("s")
        for stem in {word.removesuffix(affix), word if is_count else word.removeprefix(affix)}:
            if stem != word and len(stem.encode()) > 1:
                yield stem, _AFFIX_PENALTY + rank / 1000


def plays(heading: str, *roles: str) -> bool:
    return any(claim(heading, role) is not None for role in roles)


@lru_cache(maxsize=4096)
def is_known(heading: str) -> bool:
    """Whether it could play any role."""
    return not word_of(heading)[-1:].isdigit() and plays(heading, *_vocabulary()["roles"])


def is_among(heading: str, entry: str) -> bool:
    """With or without an affix."""
    word = word_of(heading)
    return any(stem in words(entry) for stem, _ in [(word, 0), *_stems(word, True)])


@cache
def _label_form(kind: str) -> re.Pattern[str]:
    stems = "|".join([*words(kind, "labels"), *words(kind, "roles")])
    timed = "(?:p|t|time|processingtime|proc|duration)?(?:on)?" * (kind == "machine")
    return re.compile(rf"{timed}(?:{stems})[0-9]+(?:time)?|{kind}(?!s)[a-z]")


def is_label(text: str, kind: str) -> bool:
    """Such as M1 or Machine A for the kind `machine`; likewise `job` and `step`."""
    return bool(_label_form(kind).fullmatch(word_of(text)))


def is_total(label: str) -> bool:
    return len(label) < 20 and folded(label).replace(" ", "").rstrip(":") in words("totals")


def is_process(label: str) -> bool:
    return any(token.startswith(tuple(words("processes"))) for token in tokens_of(label))


def is_other_data(label: str) -> bool:
    """Whether a matrix's column holds something other than a machine's times."""
    word, tokens = word_of(label), tokens_of(_BRACKETS.sub(r"\1", label, count=1)) or [""]
    return (
        any(part in word for part in words("other_data"))
        or (tokens[-1] in words("other_last_words") and len(word) > 1)
        or (tokens[0] in words("other_last_words") and len(tokens[0]) > 2 and not is_process(label))
        or word.startswith("order")
        or is_total(label)
        or heading_of(label).is_mass
        or (out_of_scope(label) is not None and not is_process(label))
    )


def out_of_scope(name: str) -> str | None:
    """What a heading or a sheet's name asks for that no shop here can have."""
    spellings = (word_of(name), *tokens_of(name))
    return next(filter(None, (entry_of(word, "out_of_scope") for word in spellings)), None)


def scope_remark(name: str) -> str:
    wish = out_of_scope(name)
    return f"It asks for {wish}, which shopsched does not support." if wish else ""


def table_named(name: str) -> str | None:
    spellings = (word_of(name), *tokens_of(name)[-1:])
    return next(filter(None, (entry_of(word, "tables") for word in spellings)), None)


def matrix_named(name: str) -> str | None:
    """`times`, `routes`, or `other` for a matrix that is no shop."""
    word = word_of(name)
    kinds = _vocabulary()["matrices"]
    return next((k for k in kinds if any(part in word for part in words(k, "matrices"))), None)


def familiarity(text: str) -> int:
    """How many of the first cells are headings in another language, to tell a code page by."""
    cells = {cell for cell in re.split(r'[,;\t|"\r\n]', text[:1000]) if not cell.isascii()}
    return sum(is_known(cell) for cell in cells if len(word_of(cell)) > 1)
