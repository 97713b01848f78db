"""A stored run's schedule, with as much of its shop as a Gantt chart shows."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shopsched.errors import located
from shopsched.formats.decoding.json_text import parse_json
from shopsched.formats.decoding.text import read_text
from shopsched.formats.solution_file import read_solution
from shopsched.model.instance import Instance
from shopsched.model.schedule import Schedule
from shopsched.report.results import Results


def stored_plan(
    results: Results, run: Mapping[Hashable, Any], name: str
) -> tuple[Instance, Schedule] | None:
    """None if the solution's file is gone. The shop's own file may be, so it is never read."""
    home = results.homes[run["run_id"]]
    if not (path := home.solution_path(run["run_id"])).exists():
        return None
    schedule, document = read_solution(path).schedule, parse_json(read_text(path), path)
    changeovers = [record.get("changeover", 0) for record in document["schedule"]]
    shops = {shop["name"]: shop for shop in results.manifests[home.path]["instances"]}
    details = {
        **{key: document.get(key) for key in ("unit", "start", "due_dates")},
        **shops.get(run["instance"], {}).get("backdrop", {}),
    }
    with located(str(path)):
        shop = _outline(schedule, int(run["machines"]), details)
    shop = replace(shop, name=name, ignored=tuple(document.get("ignored", ())))
    return shop, replace(schedule, changeover=np.array(changeovers, np.float64))


def _outline(schedule: Schedule, machines: int, details: dict[str, Any]) -> Instance:
    """Its operations take no time, and it takes its names from the schedule."""
    order = np.lexsort((schedule.operation, schedule.job))
    jobs = np.split(order, np.flatnonzero(np.diff(schedule.job[order])) + 1)
    if schedule.job_name is not None:
        details["job_names"] = [schedule.job_name[rows[0]] for rows in jobs]
    if schedule.step is not None:
        details["steps"] = [schedule.step[rows].tolist() for rows in jobs]
    if schedule.machine_name is not None:
        names = dict(zip(schedule.machine.tolist(), schedule.machine_name, strict=True))
        details.setdefault("machine_names", [names.get(at, f"({at})") for at in range(machines)])
    routes = [[(machine, 0) for machine in schedule.machine[rows].tolist()] for rows in jobs]
    # Left to infer its problem, it might claim a job order that the run never assumed.
    return replace(Instance.from_jobs(routes, machines=machines, **details), problem="fjsp")
