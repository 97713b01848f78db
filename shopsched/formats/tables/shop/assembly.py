"""Puts a shop together from its operations and its other tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from shopsched.errors import InputError, RuleError, located, quote
from shopsched.formats.readings import Reading, Request
from shopsched.formats.tables.numbering import key_of, names_of
from shopsched.formats.tables.shop import calendar
from shopsched.formats.tables.shop.cells import one_each
from shopsched.formats.tables.shop.changeovers import read_changeovers
from shopsched.formats.tables.shop.jobs import Jobs, job_details, jobs_waited_for, read_jobs, texts
from shopsched.formats.tables.shop.machines import Machines, read_machines
from shopsched.formats.tables.shop.parts import job_labels
from shopsched.formats.tables.shop.precedence import read_precedence
from shopsched.formats.tables.shop.routings import Routings, read_routings
from shopsched.formats.tables.shop.times import Times, with_unit_column
from shopsched.formats.tables.shop.work import settle_work_columns, work_of
from shopsched.formats.tables.table import Table
from shopsched.model.columns import Columns, check_size
from shopsched.model.instance import Instance, instance_from
from shopsched.model.precedence import spread
from shopsched.model.units import Integers


def assemble(
    operations: Table, others: Mapping[str, Table], kind: str, request: Request
) -> Reading:
    """`others` has the other tables by name. `kind` names the file's kind in the source."""
    tables = {"operations": operations, **{name: _copy(table) for name, table in others.items()}}
    settle_work_columns(operations, tables.get("jobs"), request)
    for name in tables.keys() - {"settings"}:
        with_unit_column(tables[name])
    times = Times(tables, request, operations.notes)
    owners = job_labels(operations, request, has_changeovers="changeovers" in tables)
    routings = read_routings(operations, owners, request)
    jobs = read_jobs(operations, routings, tables.get("jobs"))
    machines, rows, chosen = read_machines(operations, tables.get("machines"))
    columns = _columns(operations, routings, jobs, rows, chosen, machines, times, request)
    details = {
        "job_names": names_of(jobs.names),
        **machines.details,
        **job_details(jobs, times),
        **_operation_details(operations, routings, jobs, times),
        **_changeovers(tables, routings, jobs, machines, times),
    }
    is_by_rows = routings.is_by_rows and not operations.derived
    source = f"{kind}, {operations.layout}" + ", steps in the order of the rows" * is_by_rows
    instance = _with_calendar(tables, columns, source, details, machines, times)
    if instance.problem == "pfsp" and not (operations.is_flow_shop or request.is_known(instance)):
        # Routes that happen to agree do not ask for one order of the jobs.
        instance = replace(instance, problem="jsp")
    _remark_on_jobs(operations, routings, jobs, owners.origin.name)
    reading = Reading(instance)
    for name, table in tables.items():
        reading = table.account_in(reading, request, f"{name}: " * (name != "operations"))
    return reading


def _copy(table: Table) -> Table:
    """Several shops may share a table, and each sets aside what it cannot use."""
    return replace(
        table, columns=dict(table.columns), spare=dict(table.spare), notes=[*table.notes]
    )


def _columns(
    table: Table,
    routings: Routings,
    jobs: Jobs,
    rows: Integers,
    chosen: Integers,
    machines: Machines,
    times: Times,
    request: Request,
) -> Columns:
    """`rows` and `chosen` have the row and the machine of each choice of the routings."""
    order = routings.operations[rows].argsort(kind="stable")
    rows, chosen = rows[order], chosen[order]
    operations = routings.operations[rows]
    _refuse_repeated_choices(table, operations, rows, chosen, machines.names)
    widths = np.bincount(operations, minlength=routings.offsets[-1])
    choice_offsets = np.append(0, widths.cumsum())[routings.offsets]
    lengths, counts = (np.diff(each)[jobs.routings] for each in (routings.offsets, choice_offsets))
    with located(table.where):
        check_size(int(lengths.sum()), int(counts.sum()))
    choices = spread(choice_offsets, jobs.routings)
    owners = np.repeat(np.arange(len(counts)), counts)
    return Columns(
        lengths=lengths.tolist(),
        widths=widths[spread(routings.offsets, jobs.routings)].tolist(),
        machines=chosen[choices].tolist(),
        durations=work_of(table, rows[choices], owners, jobs, times, request),
    )


def _refuse_repeated_choices(
    table: Table, operations: Integers, rows: Integers, chosen: Integers, names: list[str]
) -> None:
    pairs = operations * len(names) + chosen
    by_pair = pairs.argsort(kind="stable")
    if len(repeated := by_pair[1:][np.diff(pairs[by_pair]) == 0]):
        at = repeated[rows[repeated].argmin()]
        cause = f"an earlier row has the same job, step and machine {quote(names[chosen[at]])}"
        raise table["machine"].error(int(rows[at]), cause)


def _by_job(values: Sequence[Any], routings: Routings, jobs: Jobs) -> list[Sequence[Any]]:
    """From a value for each operation of the routings."""
    lists = [values[first:end] for first, end in pairwise(routings.offsets.tolist())]
    return [lists[routing] for routing in jobs.routings.tolist()]


def _by_operation(table: Table, role: str, values: Sequence[Any], routings: Routings) -> list[Any]:
    """From a value for each text of a column."""

    def what(operation: int) -> str:
        return f"the {role} of {routings.describe(operation, table.columns.get('step'))}"

    given = one_each(table[role], values, routings.operations, what)
    return list(map(given.get, range(routings.offsets[-1])))


def _operation_details(
    table: Table, routings: Routings, jobs: Jobs, times: Times
) -> dict[str, Any]:
    details: dict[str, Any] = {"steps": _steps(table, routings, jobs)}
    if "lag" in table and any(lags := times.lengths(table["lag"], "the lag")):
        by_operation = _by_operation(table, "lag", lags, routings)
        details["lags"] = _by_job([lag or 0 for lag in by_operation], routings, jobs)
    graphs, jobs_named = read_precedence(table, routings, jobs.knows)
    if any(graph is not None for graph in graphs):
        details["after"] = [graphs[routing] for routing in jobs.routings.tolist()]
    followers = defaultdict(list)
    for job, routing in enumerate(jobs.routings.tolist() if jobs_named else ()):
        followers[routing].append(job)
    named = [
        (table["after"], row, job, name)
        for row, name in jobs_named
        for job in followers[routings.owners.numbers[row]]
    ]
    return details | {"after_jobs": jobs_waited_for(jobs, named)}


def _steps(table: Table, routings: Routings, jobs: Jobs) -> list[Sequence[str]] | None:
    """None if the labels only count each job's operations from 0, as schedules do anyway."""
    role = "task" if "task" in table else "step"
    if role not in table or (role in table.derived and not table[role].heading):
        return None
    column = table[role]
    codes = column.codes[routings.first_rows]
    places = np.arange(len(codes)) - np.repeat(routings.offsets[:-1], np.diff(routings.offsets))
    counted = [int(text) if text.isdecimal() and len(text) < 9 else -1 for text in column.texts]
    if (np.array(counted)[codes] == places).all():
        return None
    return _by_job([column.texts[code] for code in codes.tolist()], routings, jobs)


def _changeovers(
    tables: Mapping[str, Table], routings: Routings, jobs: Jobs, machines: Machines, times: Times
) -> dict[str, Any]:
    """An operation's family is its own, else its job's, else its product, else its job."""
    if "changeovers" not in tables:
        return {}
    table, own = tables["operations"], [None] * routings.offsets[-1]
    if "family" in table:
        own = _by_operation(table, "family", texts(table["family"]), routings)
    listing = [source for source in jobs.sources if source.table is not table]
    of_job = jobs.values("product", texts) | jobs.values("family", texts, listing)
    spelling: dict[str, str] = {}
    spelt = {
        name: spelling.setdefault(key_of(name), name)
        for name in dict.fromkeys((*own, *of_job.values(), *jobs.names))
        if name is not None
    }
    families = [
        [spelt[family or of_job.get(job) or jobs.names[job]] for family in listed]
        for job, listed in enumerate(_by_job(own, routings, jobs))
    ]
    unordered: Iterable[str] = routings.owners.labels if "job" not in table else ()
    known = (*unordered, *filter(None, own), *(family for job in families for family in job))
    changeovers = read_changeovers(tables["changeovers"], dict.fromkeys(known), machines, times)
    is_named = any(own) or bool(of_job)
    return {"changeovers": changeovers, "families": families if is_named else None}


def _with_calendar(
    tables: Mapping[str, Table],
    columns: Columns,
    source: str,
    details: dict[str, Any],
    machines: Machines,
    times: Times,
) -> Instance:
    rules, settings = {}, tables.get("settings", Table("", {}))
    if "shift period" in settings and len(period := settings["shift period"]):
        details["shift_period"] = times.lengths(period, "the shift period")[0]
    if "shifts" in tables:
        has_period = bool(details.get("shift_period"))
        rules["shifts"] = calendar.read_shifts(
            tables["shifts"], machines, times, has_period=has_period
        )
    if "downtime" in tables:
        rules["downtime"] = calendar.read_downtime(tables["downtime"], machines, times)
    details |= {name: found.items for name, found in rules.items()}
    try:
        return instance_from(
            columns, len(machines.names), source, unit=times.unit, start=times.start, **details
        )
    except InputError as error:
        if isinstance(error, RuleError) and error.detail in rules:
            row = rules[error.detail].rows[error.index]
            raise tables[error.detail]["start"].error(row, error.cause) from error
        raise tables["operations"].error(str(error)) from error


def _remark_on_jobs(table: Table, routings: Routings, jobs: Jobs, origin: str) -> None:
    table.notes += routings.owners.remarks(origin)
    # `#12` may be a job's name, so such a row cannot be skipped as a comment.
    if 0 < len(marked := [name for name in jobs.names if name.startswith("#")]) < len(jobs.names):
        table.notes.append(
            f"{origin}: {quote(marked[0])} is read as a job; delete its rows if it is none."
        )
    if "job" not in table and jobs.sources[0].table is table:
        table.columns = {"job" if r == "product" else r: c for r, c in table.columns.items()}
