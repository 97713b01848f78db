"""The time that a machine needs between operations of two families."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from shopsched.errors import RuleError
from shopsched.model.units import LARGEST_VALUE, MAX_DECIMALS, Integers, Time, plain

# In the arrays: every machine; no family before the first; a family that no changeover names.
ANY_MACHINE, NO_FAMILY, UNNAMED = -1, -1, -2


class Changeover(NamedTuple):
    """Without a `machine` it holds on all. Without `before` it precedes a machine's first work."""

    machine: int | None
    before: str | None
    after: str
    duration: Time


@dataclass(frozen=True, eq=False)
class Changeovers:
    """A list of `Changeover`, held in arrays that number the `families`.

    A machine's own entry counts before one for all machines. A missing pair takes no time.
    """

    families: tuple[str, ...]
    machine: Integers
    before: Integers
    after: Integers
    duration: NDArray[np.float64]

    @classmethod
    def from_rows(cls, rows: Iterable[Changeover]) -> Self:
        number: dict[str, int] = {}
        table = [
            (
                ANY_MACHINE if machine is None else machine,
                NO_FAMILY if before is None else number.setdefault(before, len(number)),
                number.setdefault(after, len(number)),
                duration,
            )
            for machine, before, after, duration in rows
        ]
        *keys, durations = np.array(table, np.float64).reshape(-1, 4).T
        machine, before, after = np.array(keys, np.int64)
        return cls(tuple(number), machine, before, after, durations)

    @classmethod
    def from_matrices(cls, families: Sequence[str], matrices: Mapping[int, NDArray[Any]]) -> Self:
        """A square matrix for each machine, from row to column."""
        stack = np.array(list(matrices.values()), np.float64)
        layer, before, after = stack.nonzero()
        machine = np.array(list(matrices), np.int64)[layer]
        return cls(tuple(families), machine, before, after, stack[layer, before, after])

    def checked(self) -> Self:
        """With durations rounded to the finest tick."""
        duration = self.duration.round(MAX_DECIMALS)
        for at in np.flatnonzero(~((duration >= 0) & (duration <= LARGEST_VALUE))).tolist():
            raise RuleError("changeovers", at, f"the duration cannot be {duration[at]:g}")
        keys, order = self._index
        clashes = (np.diff(keys) == 0) & (np.diff(duration[order]) != 0)
        for at in np.sort(order[1:][clashes]).tolist():
            raise RuleError("changeovers", at, "an earlier one gives this pair another duration")
        return replace(self, duration=duration)

    def numbers_of(self, names: Iterable[str]) -> Integers:
        number = {name: at for at, name in enumerate(self.families)}
        return np.array([number.get(name, UNNAMED) for name in names], np.int64)

    def between(self, machine: Integers, before: Integers, after: Integers) -> NDArray[np.float64]:
        keys, order = self._index
        found = np.zeros(len(after))
        for owner in (ANY_MACHINE, machine):
            wanted = self._keys(owner, before, after)
            at = keys.searchsorted(wanted).clip(max=len(keys) - 1)
            found = np.where(keys[at] == wanted, self.duration[order[at]], found)
        return found

    @cached_property
    def _index(self) -> tuple[Integers, Integers]:
        keys = self._keys(self.machine, self.before, self.after)
        order = keys.argsort(kind="stable")
        return keys[order], order

    def _keys(self, machine: Integers | int, before: Integers, after: Integers) -> Integers:
        size = len(self.families) - UNNAMED
        return ((machine - ANY_MACHINE) * size + before - UNNAMED) * size + after - UNNAMED

    def __len__(self) -> int:
        return len(self.duration)

    def __iter__(self) -> Iterator[Changeover]:
        columns = (self.machine, self.before, self.after, self.duration)
        plain_once = cache(plain)
        for machine, before, after, duration in zip(*(c.tolist() for c in columns), strict=True):
            yield Changeover(
                None if machine == ANY_MACHINE else machine,
                None if before == NO_FAMILY else self.families[before],
                self.families[after],
                plain_once(duration),
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Changeovers) and list(self) == list(other)
