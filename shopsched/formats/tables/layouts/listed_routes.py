"""A matrix of times with a column that lists each job's route, such as `M2-M1-M3` or `2 1 3`."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.tables.numbering import key_of, numbers_in
from shopsched.formats.tables.table import Table

_MARKS = re.compile(r" ?(?:-+>|[-–→>,;|]) ?")


def find(columns: Sequence[Column], machines: Sequence[str]) -> Column | None:
    places = _places(machines)

    def is_route(text: str) -> bool:
        return len(stops := _stops(text, places)) > 1 and all(stop in places for stop in stops)

    return next((column for column in columns if any(map(is_route, column.texts))), None)


def _places(machines: Sequence[str]) -> dict[str, int]:
    """By each machine's name, and by its number."""
    numbers = {str(n): at for at, name in enumerate(machines) for n in numbers_in(name)[:1]}
    return numbers | {key_of(name): at for at, name in enumerate(machines)}


def _stops(text: str, places: dict[str, int]) -> list[str]:
    stops = [key_of(stop) for stop in _MARKS.split(text.strip("[]()"))]
    return stops if len(stops) > 1 or stops[0] in places else stops[0].split()


def put_in_order(table: Table) -> None:
    """Give steps to a table with a row for each time, by its column of routes."""
    routes, machines = table.columns.pop("route"), table.machine_order or []
    places, steps = _places(machines), []
    stops = routes.spread([[places.get(s) for s in _stops(t, places)] for t in routes.texts])
    lengths = np.bincount(table["job"].codes)[table["job"].codes]
    for row, machine in enumerate(table["machine"].cells()):
        route, place = stops[row], places[key_of(machine)]
        if place not in route or len(route) != lengths[row]:
            cause = "must name each machine once on which the job has a time, and no other"
            raise routes.error(row, f"the route {quote(routes.cell(row))} {cause}")
        steps.append(str(route.index(place)))
    table.columns["step"] = replace(routes, heading="").holding(steps)
    table.shown.append((routes.heading, "route"))
    table.derived += ("step",)
    table.layout, table.is_flow_shop = "times by machine, with a column of routes", False
