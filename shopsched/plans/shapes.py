"""What a Gantt chart shows besides its bars, be it a picture or the page."""

import colorsys
import math
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, finest_ticks

BAR_HEIGHT = 0.76
IN_TIME, LATE, LATE_MARK = "#8dbbe0", "#f08a6c", "#c81e1e"
CHANGEOVER, CLOSED, CLOSED_OPACITY = "#3d4451", "#e3e6ea", 0.86

# More would be a grey blur, and slow to draw.
_MOST_SHIFTS = 200_000


class Boxes(NamedTuple):
    """Across in the shop's unit, and down in rows, with machine m's row centred on m."""

    left: NDArray[Any]
    right: NDArray[Any]
    top: NDArray[Any]
    bottom: NDArray[Any]

    def only(self, rows: NDArray[Any]) -> "Boxes":
        return Boxes(*(side[rows] for side in self))


def bars_of(schedule: Schedule) -> Boxes:
    half = BAR_HEIGHT / 2
    return Boxes(schedule.start, schedule.end, schedule.machine - half, schedule.machine + half)


def late_marks(schedule: Schedule, is_late: NDArray[np.bool_]) -> Boxes:
    """A stripe along the foot of each bar of a late order. `is_late` is by job."""
    bars = bars_of(schedule).only(is_late[schedule.job])
    return bars._replace(top=bars.bottom - BAR_HEIGHT / 5)


def changeovers_of(instance: Instance, schedule: Schedule) -> Boxes:
    """A schedule fixes no time for one, so each takes the last open time before its operation."""
    lengths = np.zeros(len(schedule)) if schedule.changeover is None else schedule.changeover
    rows = np.flatnonzero(lengths)
    machine, calendars = schedule.machine[rows], Calendars(instance)
    until = calendars.until(machine, finest_ticks(schedule.start[rows]))
    left = calendars.when(machine, until - finest_ticks(lengths[rows]) + 1) - 1
    right, half = calendars.when(machine, until), BAR_HEIGHT / 4
    return Boxes(left / FINEST_SCALE, right / FINEST_SCALE, machine - half, machine + half)


def closed_times(instance: Instance, schedule: Schedule) -> Boxes:
    """Up to the plan's end. Neighbours with the same hours share their boxes."""
    calendars, end = Calendars(instance), schedule.makespan
    boxes: list[tuple[float, ...]] = []
    if len(instance.shifts or ()) * end <= _MOST_SHIFTS * (instance.shift_period or 0):
        for hours, neighbours in groupby(range(instance.machines), calendars.of):
            rows = list(neighbours)
            boxes += [
                (closes / FINEST_SCALE, opens / FINEST_SCALE, rows[0] - 0.5, rows[-1] + 0.5)
                for closes, opens in hours.closed_spans(int(finest_ticks(end)))
            ]
    return Boxes(*np.array(boxes, np.float64).reshape(-1, 4).T)


def distinct_colours(count: int) -> list[str]:
    """Hues a golden angle apart in three lightnesses, all pale enough for dark text."""
    hue_step = (3 - math.sqrt(5)) / 2
    shades = ((0.70, 0.70), (0.82, 0.85), (0.62, 0.50))
    mixes = (colorsys.hls_to_rgb((0.58 + n * hue_step) % 1, *shades[n % 3]) for n in range(count))
    return ["#" + bytes(round(255 * part) for part in mix).hex() for mix in mixes]
