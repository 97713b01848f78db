"""A shop as a planner's tables."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from itertools import chain, groupby, pairwise
from typing import Any

from shopsched.formats.tables.numbering import differ_in_numbers_alone, key_of, numbers_in
from shopsched.formats.tables.shop.cells import listed
from shopsched.formats.writers.workbook import Rows, rows_of
from shopsched.model.clock import DAY, SECONDS, WEEK, WEEKDAYS, Clock
from shopsched.model.instance import Instance
from shopsched.model.rules import Span
from shopsched.model.units import Time, plain

_Columns = dict[str, Sequence[object]]
_POWER = ("processing_power", "idle_power")


def needs_several_tables(instance: Instance) -> bool:
    has_rules = instance.changeovers or instance.shifts or instance.downtime
    return bool(has_rules or any(instance.after_jobs or ()))


def has_names_like_lists(instance: Instance) -> bool:
    """Only a table of machines can show that each is one."""
    return any(listed(name) != [name] for name in instance.machine_names or ())


def one_table(instance: Instance) -> Rows:
    """The operations, with what there is to say about jobs and machines in their rows."""
    writer = _Writer(instance, has_dates=starts_with_a_release(instance))
    jobs = instance.operation_jobs()[instance.choice_operations()].tolist()
    machines = instance.choice_machines.tolist()
    columns = writer.operations()
    for owners, details in ((jobs, writer.job_data()), (machines, writer.power())):
        columns |= {name: [values[at] for at in owners] for name, values in details.items()}
    return rows_of(columns)


def all_tables(instance: Instance) -> dict[str, Rows]:
    """By name. Only `operations` if that can hold it all."""
    is_dated = instance.start is not None and not starts_with_a_release(instance)
    needs_machines = instance.machine_groups or has_names_like_lists(instance)
    if not (needs_several_tables(instance) or needs_machines or is_dated):
        return {"operations": one_table(instance)}
    writer = _Writer(instance, has_dates=True)
    tables = {
        "operations": writer.operations(),
        "jobs": writer.jobs(),
        "machines": writer.machines(),
        "changeovers": writer.changeovers(),
        "shifts": writer.shifts(),
        "downtime": writer.spans(instance.downtime or ()),
        "settings": writer.settings(),
    }
    return {name: rows_of(columns) for name, columns in tables.items() if any(columns.values())}


def starts_with_a_release(instance: Instance) -> bool:
    """Whether time 0 goes without saying."""
    return instance.clock is not None and min(instance.releases or [1]) == 0


def has_usable_steps(instance: Instance) -> bool:
    """Whether its steps' labels, read again, would give the same operations in the same order."""
    steps = set(instance.steps or ())
    are_sorted = differ_in_numbers_alone(chain.from_iterable(steps))
    for labels in steps:
        numbers = [found for label in labels if (found := numbers_in(label)) or are_sorted]
        is_rising = all(
            one < two or (one == two and not are_sorted) for one, two in pairwise(numbers)
        )
        if not is_rising or len(set(map(key_of, labels))) < len(labels):
            return False
    return bool(steps)


class _Writer:
    def __init__(self, instance: Instance, *, has_dates: bool) -> None:
        self._shop = instance
        self._clock = instance.clock if has_dates else None
        self._unit = f" ({instance.unit})" if instance.unit else ""
        self._jobs = instance.job_names or range(instance.jobs)
        self._machines = instance.machine_names or range(instance.machines)

    def operations(self) -> _Columns:
        shop = self._shop
        operations, owners = shop.choice_operations().tolist(), shop.operation_jobs().tolist()
        steps: Sequence[Sequence[object]] = [
            range(end - first) for first, end in pairwise(shop.job_offsets.tolist())
        ]
        steps = shop.steps if shop.steps and has_usable_steps(shop) else steps

        def by_choice(by_job: Iterable[Iterable[object]]) -> list[object]:
            return list(map(list(chain.from_iterable(by_job)).__getitem__, operations))

        columns: _Columns = {
            "job": [self._jobs[owners[operation]] for operation in operations],
            "step": by_choice(steps),
            "machine": [self._machines[machine] for machine in shop.choice_machines.tolist()],
            f"duration{self._unit}": list(map(plain, shop.durations().tolist())),
        }
        if shop.lags:
            columns[f"lag{self._unit}"] = by_choice(shop.lags)
        if shop.families:
            columns["family"] = by_choice(shop.families)
        if shop.after:
            columns["after"] = by_choice(map(_predecessors, shop.after, steps))
        return columns

    def job_data(self) -> _Columns:
        shop, columns = self._shop, _Columns()
        if shop.releases:
            columns["release"] = self._moments(shop.releases)
        if shop.due_dates:
            columns["due_date"] = list(map(_as_last_day, self._moments(shop.due_dates)))
        return columns | ({"weight": shop.weights} if shop.weights else {})

    def jobs(self) -> _Columns:
        columns = self.job_data()
        if self._shop.after_jobs:
            columns["after"] = [_listed(self._jobs, each) for each in self._shop.after_jobs]
        return {"job": self._jobs, **columns} if columns else {}

    def power(self) -> _Columns:
        return {name: values for name in _POWER if (values := getattr(self._shop, name))}

    def machines(self) -> _Columns:
        groups = {"group": self._shop.machine_groups} if self._shop.machine_groups else {}
        counts = [1] * self._shop.machines
        return {"machine": self._machines, **groups, "count": counts, **self.power()}

    def changeovers(self) -> _Columns:
        used = {None, *self._shop.operation_families()}
        rows = [
            (self._machine(machine), before, after, duration)
            for machine, before, after, duration in self._shop.changeovers or ()
            if before in used and after in used
        ]
        return _columns(("machine", "from", "to", f"duration{self._unit}"), rows)

    def shifts(self) -> _Columns:
        if (clock := self._weekly_clock()) is None:
            return self.spans(self._shop.shifts or (), in_numbers=True)
        weekly = (self._weekly(shift, clock) for shift in self._shop.shifts or ())
        rows = [
            (machine, "|".join(shift[1] for shift in same), start, end)
            for (machine, start, end), same in groupby(weekly, lambda s: (s[0], *s[2:]))
        ]
        return _columns(("machine", "days", "start", "end"), rows)

    def _weekly_clock(self) -> Clock | None:
        """None unless weekdays and times of day can say what the shifts are."""
        shifts, clock = self._shop.shifts or (), self._clock
        if clock is None or self._shop.shift_period != clock.in_units(WEEK):
            return None
        for _, start, end in shifts:
            opens, length = clock.date_of(start), round((end - start) * SECONDS[clock.unit])
            if length > DAY or (length == DAY and opens.time() != time()):
                return None
        return clock if self._are_whole_seconds([t for span in shifts for t in span[1:]]) else None

    def _weekly(self, shift: Span, clock: Clock) -> tuple[object, str, str, str]:
        opens, closes = clock.date_of(shift.start), clock.date_of(shift.end)
        start, end = (f"{moment:%H:%M:%S}".removesuffix(":00") for moment in (opens, closes))
        day = WEEKDAYS[opens.weekday()][:3].title()
        return self._machine(shift.machine), day, start, "24:00" if end == "00:00" else end

    def spans(self, spans: Sequence[Span], *, in_numbers: bool = False) -> _Columns:
        times = [moment for span in spans for moment in span[1:]]
        moments = times if in_numbers else self._moments(times)
        ends = map(_as_last_day, moments[1::2])
        rows = zip((self._machine(span.machine) for span in spans), moments[::2], ends, strict=True)
        return _columns(("machine", "start", "end"), list(rows))

    def settings(self) -> _Columns:
        period = None if self._weekly_clock() else self._shop.shift_period
        given = {"start": self._shop.start, "shift period": period}
        return {name: [value] for name, value in given.items() if value is not None}

    def _machine(self, machine: int | None) -> object:
        return None if machine is None else self._machines[machine]

    def _moments(self, times: Sequence[Time | None]) -> list[Any]:
        if self._clock is None or not self._are_whole_seconds(filter(None, times)):
            return list(times)
        moments = (None if each is None else self._clock.date_of(each) for each in times)
        return [m.date() if m and m.time() == time() else m for m in moments]

    def _are_whole_seconds(self, times: Iterable[Time]) -> bool:
        clock = self._clock
        return clock is not None and all(
            clock.is_within_horizon(each) and clock.time_of(clock.date_of(each)) == each
            for each in times
        )


def _as_last_day(moment: Any) -> Any:
    """A day without a time ends at the midnight after it."""
    return moment - timedelta(days=1) if type(moment) is date else moment


def _predecessors(graph: Sequence[Sequence[int]] | None, steps: Sequence[object]) -> Iterator[str]:
    if graph is None or not any(graph):
        # Empty cells alone would mean a chain.
        return iter(["" if graph is None else "-1"] * len(steps))
    return (_listed(steps, earlier) for earlier in graph)


def _listed(labels: Sequence[object], numbers: Iterable[int]) -> str:
    return "|".join(str(labels[number]) for number in numbers)


def _columns(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> _Columns:
    return dict(zip(headings, zip(*rows, strict=True), strict=True)) if rows else {}
