"""An instance as it was understood, for `instances show`."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from shopsched.errors import count_of
from shopsched.model.instance import Instance
from shopsched.model.units import Time, plain
from shopsched.plans.wording import as_due

_MOST_SHOWN = 12
_LISTED = ("job_names", "due_dates", "processing_power", "idle_power", "releases", "weights")


def document_of(shop: Instance) -> dict[str, Any]:
    return {
        **shop.details(),
        **({"changeovers": list(shop.changeovers)} if shop.changeovers else {}),
        "unit": shop.unit,
        "start": shop.start and shop.start.isoformat(),
        "features": list(shop.features()),
        "roles": [{"heading": heading, "role": role} for heading, role in shop.roles],
        "ignored": list(shop.ignored),
        "first_job": list(_first_job(shop)),
    }


def facts_of(shop: Instance) -> Iterator[tuple[str, object]]:
    yield "Unit", shop.unit
    yield "Time 0", shop.start and f"{shop.start:%Y-%m-%d %H:%M}"
    yield "Rules", ", ".join(shop.features()) or None
    yield from _under("Columns", [f"{heading} -> {role}" for heading, role in shop.roles], 60)
    yield "Ignored", "; ".join(shop.ignored) or None
    yield "Machine names", shop.machine_names and first_few(shop.machine_names)
    for name in _LISTED:
        if values := getattr(shop, name):
            is_moment = name in ("due_dates", "releases")
            shown = (
                [_moment(shop, time, name) for time in values[:3]]
                if is_moment and shop.clock
                else values
            )
            yield name.replace("_", " ").capitalize(), first_few(shown, len(values))
    title = "First job" + (f" ({shop.job_names[0]})" if shop.job_names else "")[:24]
    yield from _under(title, list(map(_operation_text, islice(_first_job(shop), 1000))))


def _under(title: str, lines: Sequence[str], most: int = _MOST_SHOWN) -> Iterator[tuple[str, str]]:
    rest = [f"and {len(lines) - most:,} more"] * (len(lines) > most)
    return ((title * (at == 0), line) for at, line in enumerate([*lines[:most], *rest]))


def first_few(values: Sequence[object], count: int = 0) -> str:
    shown = ["none" if value is None else str(value) for value in values[:_MOST_SHOWN]]
    return ", ".join(shown) + ", ..." * (max(count, len(values)) > len(shown))


def _moment(shop: Instance, time: Time | None, detail: str) -> object:
    if time is None or shop.clock is None or not shop.clock.is_within_horizon(time):
        return time
    moment = shop.clock.date_of(time)
    shown = as_due(moment) if detail == "due_dates" else moment
    return f"{shown:%Y-%m-%d %H:%M}" if isinstance(shown, datetime) else shown.isoformat()


def _first_job(shop: Instance) -> Iterator[dict[str, Any]]:
    count, names = int(shop.job_offsets[1]), shop.machine_names or range(shop.machines)
    steps = shop.steps[0] if shop.steps else list(map(str, range(1, count + 1)))
    graph = shop.after[0] if shop.after else None
    for at, step in enumerate(steps):
        choices = range(*shop.choice_offsets[at : at + 2])
        yield {
            "step": step,
            "choices": [
                {
                    "machine": names[int(shop.choice_machines[choice])],
                    "duration": plain(shop.to_units(int(shop.choice_durations[choice]))),
                }
                for choice in choices
            ],
            **({"lag": shop.lags[0][at]} if shop.lags else {}),
            **({"family": shop.families[0][at]} if shop.families else {}),
            **({"after": [steps[earlier] for earlier in graph[at]]} if graph else {}),
        }


def _operation_text(operation: dict[str, Any]) -> str:
    choices = [f"{each['duration']} on {each['machine']}" for each in operation["choices"]]
    if len(choices) > _MOST_SHOWN:
        choices[_MOST_SHOWN:] = [count_of(len(choices) - _MOST_SHOWN, "other")]
    remarks = [f"{name} {operation[name]}" for name in ("lag", "family") if operation.get(name)]
    if "after" in operation:
        remarks.append(f"after {', '.join(operation['after']) or 'nothing'}")
    return "; ".join([f"step {operation['step']}: {' or '.join(choices)}", *remarks])
