"""Results go to stdout; notices and progress go to stderr, animated on a terminal only."""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from shopsched.errors import printable

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

_PLAIN_PROGRESS_SECONDS = 5

_log = logging.getLogger("shopsched")


class _NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notice(record.getMessage())


_HANDLER = _NoticeHandler()


def show_notices(*, quiet: bool = False) -> None:
    """Print the library's log messages; only its warnings if `quiet`."""
    _log.addHandler(_HANDLER)
    _log.setLevel(logging.WARNING if quiet else logging.INFO)


def notice(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def print_document(**fields: object) -> None:
    """All that `--json` puts on stdout."""
    from shopsched.formats.writers.json_document import to_json
    from shopsched.version import FORMAT_VERSION

    print(to_json({"format_version": FORMAT_VERSION, **fields}), end="", flush=True)


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    shown = [(name, value) for name, value in facts if value is not None]
    width = max(len(name) for name, _ in shown)
    for name, value in shown:
        print(f"{name:<{width}}  {printable(str(value))}")


@contextmanager
def status_line(*, quiet: bool = False) -> Iterator[Callable[[str], None]]:
    """Yields a function that shows how work is going."""
    if quiet:
        yield lambda _text: None
    elif sys.stderr.isatty():
        with _animated_line() as show:
            yield show
    else:
        yield _occasional_lines()


@contextmanager
def _animated_line() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("starting") as status:
        yield lambda text: status.update(Text(text))


def _occasional_lines() -> Callable[[str], None]:
    due = time.monotonic() + _PLAIN_PROGRESS_SECONDS

    def show(text: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _PLAIN_PROGRESS_SECONDS
            notice(text)

    return show
