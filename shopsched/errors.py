"""The errors that shopsched raises on purpose, and the wording that they share."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

_LONGEST_LISTING = 16
_LONGEST_QUOTE = 40


class InputError(ValueError):
    """A file, name, option or parameter cannot be used. The message says where and why."""


class RuleError(InputError):
    """One item of a shop's `detail`, such as a shift, is at fault. A reader can name its row."""

    def __init__(self, detail: str, index: int, cause: str) -> None:
        super().__init__(f"{detail}[{index}]: {cause}")
        self.detail, self.index, self.cause = detail, index, cause

    def __reduce__(self) -> tuple[type, tuple[str, int, str]]:
        return RuleError, (self.detail, self.index, self.cause)


class CheckError(RuntimeError):
    """An algorithm's answer did not pass the independent checker."""


class PluginError(CheckError):
    """A user's own algorithm failed, or its answer did."""


@contextmanager
def located(where: str) -> Iterator[None]:
    """Say where the input is at fault, for code in the block that cannot know."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from error


def missing_extra(user: str, extra: str, package: str) -> InputError:
    return InputError(
        f"{user} needs the extra '{extra}': run pip install '.[{extra}]' in shopsched's folder, "
        f"or pip install {package}"
    )


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that helps to mend a mistyped `word`; empty if nothing helps."""
    options = list(known)
    if close := get_close_matches(word.lower(), options, n=3):
        return f" Did you mean {' or '.join(close)}?"
    if 0 < len(options) <= _LONGEST_LISTING:
        return f" Choose from {', '.join(options)}."
    return ""


def check_choice(word: str, known: Collection[str], what: str) -> str:
    """`word` in lower case, if it is one of those known."""
    if (name := str(word).lower()) not in known:
        raise InputError(f"unknown {what} {quote(word)}.{suggest(name, known)}")
    return name


def quote(value: object) -> str:
    """A user's value as it appears in a message: short, and with control characters escaped."""
    if isinstance(value, list | tuple | set):
        return "a list"
    if isinstance(value, dict):
        return "a mapping"
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def printable(text: str) -> str:
    """Escape what could break a line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
