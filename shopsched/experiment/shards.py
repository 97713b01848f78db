"""Splits a batch for job arrays and CI matrices."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Self

from shopsched.errors import InputError, quote
from shopsched.experiment.plan import PlannedRun


class Shard(NamedTuple):
    number: int = 1
    total: int = 1

    @classmethod
    def parse(cls, text: str | None) -> Self:
        if text is None:
            return cls()
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", str(text))
        if not found or not 1 <= int(found[1]) <= int(found[2]):
            raise InputError(f"a shard is I/N, with I from 1 to N, not {quote(text)}")
        return cls(int(found[1]), int(found[2]))

    def share_of(self, runs: Sequence[PlannedRun]) -> Sequence[PlannedRun]:
        """Every N-th run, which gives each shard a like mix of long and short ones."""
        return runs[self.number - 1 :: self.total]
