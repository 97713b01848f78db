"""Labels that name a job and a step at once, such as O12, O1,2, J1-O2 or j0102."""

import re
from collections import Counter
from collections.abc import Sequence

from shopsched.formats.decoding.numbers import narrow
from shopsched.formats.tables import vocabulary

_TWO_NUMBERS = re.compile(r"(\D*)([0-9]{1,9})\D+([0-9]{1,9})\D*")
_NAME_AND_NUMBER = re.compile(r"(\D{1,60}?)[-_. ]?([0-9]{1,3})")
_ONE_NUMBER = re.compile(r"(\D+)([0-9]{2,9})")


def jobs_and_steps(labels: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """None unless each job's steps count up from 0 or 1."""
    pairs: list[tuple[int, int]] = []
    for label in labels:
        fitting = [pair for pair in _ways_to_part(narrow(label)) if _follows(pairs, pair)]
        if not fitting:
            return None
        pairs.append(min(fitting))
    if pairs[0][0] == pairs[-1][0] and not name_operations(labels):
        return None
    if len({job for job, _ in pairs}) == len(pairs):
        return None
    return [str(job) for job, _ in pairs], [str(step) for _, step in pairs]


def named_jobs_and_steps(labels: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """As in `Gear-1`, `Gear-2`, `Shaft-1`."""
    counts: Counter[str] = Counter()
    jobs, steps = [], []
    for label in labels:
        if (
            not (found := _NAME_AND_NUMBER.fullmatch(label))
            or int(found[2]) != counts[found[1]] + 1
        ):
            return None
        counts[found[1]] += 1
        jobs.append(found[1])
        steps.append(found[2])
    return (jobs, steps) if 1 < len(counts) < len(labels) else None


def name_operations(labels: Sequence[str]) -> bool:
    """Whether their letters say so, as the O of O12 does."""
    stems = set(re.findall(r"[^\W\d_]+", vocabulary.folded(labels[0])))
    return bool(stems & vocabulary.words("step", "labels").keys())


def _ways_to_part(label: str) -> list[tuple[int, int]]:
    if found := _TWO_NUMBERS.fullmatch(label):
        return [(int(found[2]), int(found[3]))]
    digits = found[2] if (found := _ONE_NUMBER.fullmatch(label)) else ""
    return [(int(digits[:at]), int(digits[at:])) for at in range(1, len(digits))]


def _follows(earlier: list[tuple[int, int]], pair: tuple[int, int]) -> bool:
    if not earlier:
        return max(pair) <= 1
    job, step = earlier[-1]
    return pair in ((job, step + 1), (job + 1, earlier[0][1]))
