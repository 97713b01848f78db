"""A plan as a workbook: its operations, orders, delays, work lists and loads."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

import numpy as np

from shopsched.formats.edits import SAVED, saved_column
from shopsched.formats.solution_file import SCHEDULE_SHEET, SUMMARY_SHEET
from shopsched.formats.writers.workbook import Look, rows_of, to_sheets
from shopsched.model.clock import DAY, SECONDS
from shopsched.model.instance import Instance
from shopsched.model.open_time import Calendars
from shopsched.model.schedule import Schedule
from shopsched.model.units import FINEST_SCALE, Time, finest_ticks, plain
from shopsched.plans.delays import delays_of
from shopsched.plans.loads import bottlenecks, loads_of
from shopsched.plans.orders import orders_of
from shopsched.plans.summary import Fact, headline_lines
from shopsched.plans.wording import as_due, job_names, machine_names

_Columns = Mapping[str, Sequence[object]]

_EDITING = (
    f"Change the plan in the sheet {SCHEDULE_SHEET}, then check it with shopsched verify. "
    "The other sheets do not follow."
)


def to_workbook(instance: Instance, schedule: Schedule, facts: Sequence[Fact] = ()) -> bytes:
    plan = _Plan(instance, schedule)
    tables = {
        SCHEDULE_SHEET: plan.operations(),
        "orders": plan.orders(),
        "why late": plan.delays() if instance.due_dates else {},
        "work lists": plan.work_lists(),
        "machines": plan.loads(),
        SUMMARY_SHEET: plan.summary(facts),
    }
    usual = Look(plan.number_formats, has_filter=True, shows_weekdays=True)
    looks = dict.fromkeys(tables, usual) | {
        # Saved as CSV, a date is written as it is shown, and must still be read back.
        SCHEDULE_SHEET: usual._replace(hidden=[SAVED], shows_weekdays=False),
        "work lists": usual._replace(page_for_each="machine", is_locked=True),
        SUMMARY_SHEET: Look(),
    }
    return to_sheets({name: rows_of(table) for name, table in tables.items() if table}, looks)


class _Plan:
    """Each sheet as its columns by heading."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._shop, self._schedule = instance, schedule
        self._orders = orders_of(instance, schedule)
        self.number_formats = {"load": "0%"}

    def operations(self) -> _Columns:
        schedule = self._schedule
        columns = schedule.to_columns()
        for name, dates in (("start_at", schedule.start_at), ("end_at", schedule.end_at)):
            if dates is not None:
                columns[name] = dates.astype("datetime64[s]").tolist()
        return columns | saved_column(schedule)

    def orders(self) -> _Columns:
        orders, shop = self._orders, self._shop
        release = self._moments("release", (order.release for order in orders))
        due = self._dues(order.due for order in orders)
        finished = self._moments("finished", (order.finished for order in orders))
        late_by = self._spans("late by", (None if o.due is None else o.late_by for o in orders))
        return {
            "order": [order.name for order in orders],
            **(release if shop.releases else {}),
            **({**due, **finished, **late_by} if shop.due_dates else finished),
            **({"weight": [order.weight for order in orders]} if shop.weights else {}),
        }

    def delays(self) -> _Columns:
        delays = delays_of(self._shop, self._schedule)
        orders = [delay.order for delay in delays]
        return {
            "order": [order.name for order in orders],
            **self._spans("late by", (order.late_by for order in orders)),
            **self._spans("release to finish", (o.finished - o.release for o in orders)),
            **self._spans("work", (delay.work for delay in delays)),
            **self._spans("lags", (delay.lags for delay in delays)),
            **self._spans("closed", (delay.closed for delay in delays)),
            **self._spans("waiting", (delay.waiting for delay in delays)),
            "waited longest at": [delay.waited_at for delay in delays],
            **self._spans("waited there", (delay.longest_wait for delay in delays)),
            "late even alone": ["yes" if delay.is_late_alone else "no" for delay in delays],
        }

    def work_lists(self) -> _Columns:
        shop, plan = self._shop, self._schedule
        rows = np.lexsort((plan.end, plan.start, plan.machine))
        machine, job, start, end = (c[rows] for c in (plan.machine, plan.job, plan.start, plan.end))
        operations = plan.operation_numbers(shop)[rows]
        work = Calendars(shop).between(machine, finest_ticks(start), finest_ticks(end))
        columns: dict[str, Sequence[object]] = {
            "machine": _taken(machine_names(shop), machine),
            "position": (np.arange(len(rows)) - machine.searchsorted(machine) + 1).tolist(),
            "order": _taken(job_names(shop), job),
            "step": _taken(shop.operation_steps(), operations),
        }
        if shop.families:
            columns["family"] = _taken(shop.operation_families(), operations)
        if shop.changeovers and plan.changeover is not None:
            columns[self._with_unit("changeover before")] = plan.changeover[rows].tolist()
        columns |= self._moments("start", start.tolist())
        columns |= self._moments("end", end.tolist())
        columns[self._with_unit("work")] = list(map(plain, work / FINEST_SCALE))
        if shop.due_dates:
            columns |= self._dues(self._orders[at].due for at in job.tolist())
        return columns

    def loads(self) -> _Columns:
        loads = loads_of(self._shop, self._schedule)
        busiest = {each.machine for each in bottlenecks(loads)}
        return {
            "machine": [each.name for each in loads],
            "operations": [each.operations for each in loads],
            **self._spans("work", (each.work for each in loads)),
            **self._spans("changeovers", (each.changeovers for each in loads)),
            **self._spans("open", (each.open_time for each in loads)),
            "load": [each.load for each in loads],
            **self._spans("orders waited", (each.waiting for each in loads)),
            "bottleneck": ["yes" if each.machine in busiest else None for each in loads],
        }

    def summary(self, facts: Sequence[Fact]) -> _Columns:
        lines = [
            *headline_lines(self._shop, self._schedule),
            *((fact.title, f"{fact.value} ({fact.note})") for fact in facts),
            *(("Ignored", part) for part in self._shop.ignored),
            ("Editing", _EDITING),
        ]
        return dict(zip(("topic", "this plan"), zip(*lines, strict=True), strict=True))

    def _with_unit(self, heading: str) -> str:
        return f"{heading} ({self._shop.unit})" if self._shop.unit else heading

    def _moments(self, heading: str, times: Iterable[Time | None]) -> _Columns:
        if not (clock := self._shop.clock):
            return {self._with_unit(heading): list(times)}
        return {heading: [None if each is None else clock.date_of(each) for each in times]}

    def _dues(self, times: Iterable[Time | None]) -> _Columns:
        columns = self._moments("due", times)
        return {
            heading: [as_due(due) if isinstance(due, datetime) else due for due in dues]
            for heading, dues in columns.items()
        }

    def _spans(self, heading: str, times: Iterable[Time | None]) -> _Columns:
        """In hours if the plan runs for days, where minutes would be hard to grasp."""
        seconds = SECONDS.get(self._shop.unit or "", 0)
        if seconds > SECONDS["h"] or seconds * self._schedule.makespan < DAY:
            return {self._with_unit(heading): [each and plain(each) for each in times]}
        self.number_formats[f"{heading} (h)"] = '0.00;-0.00;"-"'
        return {f"{heading} (h)": [each and each * seconds / SECONDS["h"] for each in times]}


def _taken(values: Sequence[str], numbers: np.ndarray) -> list[str]:
    return [values[number] for number in numbers.tolist()]
