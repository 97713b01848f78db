"""What goes to a user's algorithm as parameters, and what may come back from it."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from shopsched.engines.scoring import score_of
from shopsched.errors import InputError, PluginError, quote
from shopsched.formats.solution_file import solution_from
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN
from shopsched.model.schedule import Schedule, checked_number
from shopsched.model.ticks import LARGEST_SCORE
from shopsched.model.units import Time
from shopsched.search.jit import NEVER
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run

_ORIGIN = "its answer"


@dataclass(frozen=True)
class FreeParameters(Parameters):
    """Any names are allowed. Text that spells a number or a truth value becomes one."""

    values: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def specs(cls) -> dict[str, Any]:
        return {}

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> Self:
        if not isinstance(values, Mapping):
            raise InputError(f"params must map names to values, not {quote(values)}")
        return cls(_typed(values))

    def to_dict(self) -> dict[str, Any]:
        return dict(self.values)


def _typed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(name): _typed(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_typed, value))
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,17})", value):
        return int(value)
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,17})?(\.[0-9]+|(?<=[0-9]))([eE][-+]?[0-9]{1,2})?", value):
        return float(value)
    return {"true": True, "false": False}.get(value.lower(), value)


def accept(answer: object, instance: Instance, run: Run) -> None:
    """Hand an answer and its claims to the run, whose checks follow."""
    try:
        document = _as_document(answer)
        claims = solution_from(document, _ORIGIN)
        counts = [_count(document, name) for name in ("iterations", "evaluations")]
        bound = _claim(document, "lower_bound")
        # For the makespan, programs older than this field may mean something else by it.
        value = None if instance.objective == MAKESPAN else _claim(document, "value")
    except InputError as error:
        raise PluginError(str(error)) from error
    schedule, makespan = claims.schedule, claims.makespan
    if makespan not in (None, schedule.makespan):
        raise PluginError(f"the makespan is given as {makespan}, but is {schedule.makespan}")
    if instance.problem == "maofjsp" and (front := claims.front):
        schedule = min(front, key=lambda point: point.makespan).schedule
        run.build_front = lambda: front
    limit = NEVER if instance.is_classic else LARGEST_SCORE
    if not isinstance(schedule.makespan, int) or schedule.makespan >= limit:
        raise PluginError(f"the makespan must be a whole number below {limit:,}")
    score = score_of(instance, schedule)
    if value not in (None, score.value):
        raise PluginError(f"the value is given as {value}, but is {score.value}")
    run.iterations, run.meter.evaluations[0] = counts
    run.offer(score, lambda: schedule)
    is_optimal = str(document.get("status")).lower() == "optimal"
    bounds = [score.value] * is_optimal + ([] if bound is None else [math.ceil(bound)])
    run.proven_bound = max(bounds, default=None)


def _as_document(answer: Any) -> Mapping[str, Any]:
    if not isinstance(answer, Mapping):
        answer = {"schedule": answer}
    document = {**answer, **_with_records(answer)}
    if isinstance(front := document.get("front"), list | tuple):
        points = (point._asdict() if hasattr(point, "_asdict") else point for point in front)
        document["front"] = [
            {**p, **_with_records(p)} if isinstance(p, Mapping) else p for p in points
        ]
    return document


def _with_records(holder: Mapping[str, Any]) -> dict[str, Any]:
    schedule = holder.get("schedule")
    if isinstance(schedule, Schedule):
        return {"schedule": schedule.to_records()}
    is_listable = isinstance(schedule, Iterable) and not isinstance(schedule, str | Mapping)
    return {"schedule": list(schedule or ())} if is_listable else {}


def _claim(document: Mapping[str, Any], name: str) -> Time | None:
    given = document.get(name)
    return None if given in (None, "") else checked_number(given, _ORIGIN, name, LARGEST_SCORE)


def _count(document: Mapping[str, Any], name: str) -> int:
    return max(0, int(checked_number(document.get(name) or 0, _ORIGIN, name)))
