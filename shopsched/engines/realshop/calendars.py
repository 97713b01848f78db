"""When machines are open, as kernels see it.

An end is kept twice: on the clock, and as the open time that its machine has `used` by then. Work
and changeovers add up in open time, and lags on the clock.
"""

from collections import defaultdict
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
    own: dict[int | None, tuple[list[tuple[int, ...]], ...]] = defaultdict(lambda: ([], []))
    for side, spans in enumerate((instance.shifts, instance.downtime)):
        for machine, *span in spans or ():
            own[machine][side].append(tuple(map(int, span)))
    firsts: dict[object, int] = {}
    parts, first, count = [], [], 0
    for machine in range(instance.machines + 1):
        is_real = machine < instance.machines
        if (key := (is_real, *map(tuple, own[machine]))) not in firsts:
            shifts, downtime = (own[None][side] * is_real + own[machine][side] for side in (0, 1))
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


def open_shares(calendars: Calendars, since: int, until: int) -> NDArray[np.float64]:
    """Which share of that time each machine is open, but never next to none."""
    firsts, calendar = np.unique(calendars.first, return_inverse=True)
    shares = []
    for own in np.split(calendars.spells, firsts[1:]):
        closes = own["opens"] + own["through"] - own["before"]
        shares.append((closes.clip(since, until) - own["opens"].clip(since, until)).sum())
    return np.asarray(np.array(shares)[calendar] / (until - since)).clip(0.01)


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
