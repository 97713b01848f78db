"""When machines are open, as kernels see it.

An end is kept twice: on the clock, and as the open time that its machine has `used` by then. Work
and changeovers add up in open time, and lags on the clock.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import InputError
from shopsched.model.instance import Instance
from shopsched.model.units import Integers
from shopsched.search.jit import inline, unsigned

# A spell of open time, with the open time before it and up to its end. It `leads` from the close
# of the one before.
SPELL = np.dtype([(name, np.int64) for name in ("opens", "before", "through", "leads")], align=True)
Spells = NDArray[Any]

FOREVER = 2**61
_MOST_SPELLS = 4_000_000


class Calendars(NamedTuple):
    """Each machine's spells begin at `first`. One more machine is always open.

    Shifts are listed up to the `horizon` only, so a schedule that ends later does not count.
    """

    spells: Spells
    first: Integers
    horizon: int


def new_calendars(instance: Instance, horizon: int) -> Calendars:
    hours: list[tuple[list[tuple[int, ...]], list[tuple[int, ...]]]] = [
        ([], []) for _ in range(instance.machines + 1)
    ]
    for side, spans in enumerate((instance.shifts, instance.downtime)):
        for machine, *span in spans or ():
            for each in hours[:-1] if machine is None else [hours[machine]]:
                each[side].append(tuple(map(int, span)))
    firsts: dict[object, int] = {}
    parts, first, count = [], [], 0
    for shifts, downtime in hours:
        if (key := (tuple(shifts), tuple(downtime))) not in firsts:
            repeated = _repeated(shifts, int(instance.shift_period or 0), horizon, count)
            parts.append(_spells(repeated, np.array(downtime, np.int64).reshape(-1, 2)))
            firsts[key], count = count, count + len(parts[-1])
        first.append(firsts[key])
    return Calendars(
        np.concatenate(parts), np.array(first), horizon if instance.shifts else FOREVER
    )


def _repeated(shifts: list[tuple[int, ...]], period: int, horizon: int, listed: int) -> Integers:
    """After the horizon the machine stays open, so that every time has a spell."""
    if not shifts:
        return np.array([[0, FOREVER]])
    periods = horizon // period + 2
    if listed + periods * len(shifts) > _MOST_SPELLS:
        raise InputError(
            f"the horizon is past the limit of {_MOST_SPELLS:,} shifts on all machines"
        )
    spans = np.arange(-1, periods)[:, None, None] * period + np.array(shifts)
    return np.vstack((spans.reshape(-1, 2), [[periods * period, FOREVER]]))


def _spells(shifts: Integers, downtime: Integers) -> Spells:
    edges = np.unique(np.append(shifts, downtime).clip(0))

    def covers(spans: Integers) -> NDArray[np.bool_]:
        starts, ends = np.sort(spans, axis=0).T
        return np.asarray(starts.searchsorted(edges, "right") > ends.searchsorted(edges, "right"))

    is_open = covers(shifts) & ~covers(downtime)
    opens, closes = edges[np.diff(is_open, prepend=False)].reshape(-1, 2).T
    spells = np.zeros(len(opens), SPELL)
    spells["opens"], spells["through"] = opens, (closes - opens).cumsum()
    spells["before"][1:], spells["leads"] = spells["through"][:-1], [-FOREVER, *closes[:-1]]
    return spells


def open_shares(calendars: Calendars, until: int) -> NDArray[np.float64]:
    """Roughly which share of the time each machine is open."""
    shares = {}
    for first in set(calendars.first.tolist()):
        own = calendars.spells[first:]
        own = own[: 1 + np.argmax(own["through"] > FOREVER // 2)]
        spell = own[max(int(own["opens"].searchsorted(until)) - 1, 0)]
        shares[first] = min(spell["before"] + until - spell["opens"], spell["through"]) / until
    return np.array([shares[first] for first in calendars.first.tolist()]).clip(0.01)


@inline
def spell_at(spells: Spells, time: int, hint: int) -> int:
    """The first that closes after `time`. `hint` is any spell of the machine, best a near one."""
    at = unsigned(hint)
    while time < spells[at].leads:
        at = unsigned(at - 1)
    while time >= spells[at].opens + spells[at].through - spells[at].before:
        at = unsigned(at + 1)
    return at  # type: ignore[no-any-return]


@inline
def open_by(spell: Any, time: int) -> int:
    """The open time up to a time whose spell this is."""
    return spell.before + max(time - spell.opens, 0)  # type: ignore[no-any-return]


@inline
def spell_reaching(spells: Spells, used: int, hint: int) -> int:
    """The first by whose end the machine has been open for that long."""
    at = unsigned(hint)
    while used <= spells[at].before and spells[at].before > 0:
        at = unsigned(at - 1)
    while used > spells[at].through:
        at = unsigned(at + 1)
    return at  # type: ignore[no-any-return]


@inline
def time_of(spell: Any, used: int) -> int:
    return spell.opens + used - spell.before  # type: ignore[no-any-return]
