"""Describes a batch well enough to repeat it: config, data, software and machine."""

import platform
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from shopsched.catalog.fingerprint import fingerprint
from shopsched.experiment.plan import Plan
from shopsched.solver.task import available_cores
from shopsched.version import FORMAT_VERSION, __version__


def describe(plan: Plan) -> dict[str, object]:
    settings = plan.config.settings.model_dump(exclude_none=True)
    tasks = {(run.label, run.task.algorithm.name): run.task for run in plan.runs}
    return {
        "format_version": FORMAT_VERSION,
        "name": plan.config.name,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "planned_runs": len(plan.runs),
        "config": settings | {"instances": [instance.name for instance in plan.instances]},
        "algorithms": [
            {"label": label, "name": name, "params": asdict(task.params), "threads": task.threads}
            for (label, name), task in tasks.items()
        ],
        "instances": [
            {"name": shop.name, "known_as": shop.known_as, "fingerprint": fingerprint(shop)}
            for shop in plan.instances
        ],
        "versions": {
            "shopsched": __version__,
            "python": platform.python_version(),
            **{package: version(package) for package in ("numba", "numpy")},
        },
        "machine": {"cpu": cpu_name(), "cores": available_cores(), "system": platform.system()},
    }


def cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
