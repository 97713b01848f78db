"""What planning again has changed, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from shopsched.errors import count_of
from shopsched.model.instance import Instance
from shopsched.plans.wording import duration_text, moment_text

_MOST_NAMED = 4


def change_lines(instance: Instance, changes: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    started = (
        f"{count_of(changes['started'], 'operation')} by {moment_text(instance, changes['now'])}"
    )
    yield (
        "Started",
        started + f", of which {changes['prolonged']} will end later" * bool(changes["prolonged"]),
    )
    elsewhere = f" ({changes['on_another_machine']} to another machine)" * bool(
        changes["on_another_machine"]
    )
    yield (
        "Moved",
        f"{count_of(changes['moved'], 'operation')}{elsewhere}; {changes['unmoved']:,} stay",
    )
    ends = [
        f"{name} {duration_text(instance, abs(shift))} {'later' if shift > 0 else 'earlier'}"
        for name, shift in changes["ends_moved"].items()
    ]
    for title, items in (
        ("Now ending", ends),
        ("Added", changes["added_jobs"]),
        ("Removed", changes["removed_jobs"]),
        ("Not started", changes["not_started"]),
    ):
        if items:
            more = f" and {len(items) - _MOST_NAMED:,} more" * (len(items) > _MOST_NAMED)
            yield title, ", ".join(items[:_MOST_NAMED]) + more
