"""Saves a plan in the form that its file's name asks for."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from shopsched.files import check_destination, write_atomically
from shopsched.formats.writers.json_document import to_json
from shopsched.formats.writers.solutions import (
    SOLUTION_SUFFIXES,
    check_solution_size,
    schedule_to_csv,
)
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.plans.summary import Fact
from shopsched.plans.workbook import to_workbook


def save_plan(
    path: Path,
    instance: Instance,
    schedule: Schedule,
    document: Callable[[], Mapping[str, Any]],
    facts: Sequence[Fact] = (),
) -> None:
    """A .json file gets the document. `facts` tell a reader how good the plan is known to be."""
    check_destination(path, SOLUTION_SUFFIXES)
    check_solution_size(path, len(schedule))
    contents: dict[str, Callable[[], str | bytes]] = {
        ".json": lambda: to_json(document()),
        ".csv": lambda: schedule_to_csv(schedule),
        ".xlsx": lambda: to_workbook(instance, schedule, facts),
        ".html": lambda: _to_page(instance, schedule, facts),
    }
    write_atomically(path, contents[path.suffix.lower()]())


def _to_page(instance: Instance, schedule: Schedule, facts: Sequence[Fact]) -> str:
    from shopsched.plans.page.document import to_page

    return to_page(instance, schedule, facts)
