"""Describes a batch well enough to repeat it: config, data, software and machine."""

import hashlib
import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from shopsched.catalog.fingerprint import content_digest, fingerprint
from shopsched.experiment.plan import Plan
from shopsched.experiment.shards import Shard
from shopsched.model.instance import Instance
from shopsched.solver.cores import available_cores
from shopsched.version import FORMAT_VERSION, __version__


def describe(plan: Plan, shard: Shard, *, is_on_cluster: bool) -> dict[str, object]:
    tasks = {
        (run.label, run.task.algorithm.name, str(run.task.params)): run.task for run in plan.runs
    }
    run_ids = " ".join(run.run_id for run in plan.runs)
    return {
        "format_version": FORMAT_VERSION,
        "name": plan.config.name,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "planned_runs": len(plan.runs),
        "plan": hashlib.sha256(run_ids.encode()).hexdigest()[:16],
        "shard": f"{shard.number}/{shard.total}",
        "config": plan.config.settings.model_dump(exclude_none=True),
        "algorithms": [
            {"label": label, "name": name, "params": task.params.to_dict(), "threads": task.threads}
            for (label, name, _), task in tasks.items()
        ],
        "instances": [
            {
                "name": shop.name,
                "known_as": shop.known_as,
                "fingerprint": fingerprint(shop),
                "content": content_digest(shop),
                **_backdrop(shop),
            }
            for shop in plan.instances
        ],
        "versions": {
            "shopsched": __version__,
            "python": platform.python_version(),
            **{package: version(package) for package in ("numba", "numpy")},
        },
        "machine": {"cpu": cpu_name(), "cores": available_cores(), "system": platform.system()},
        "cluster": is_on_cluster,
    }


def _backdrop(shop: Instance) -> dict[str, object]:
    """What a report's Gantt chart shows that no schedule holds, as `from_jobs` takes it."""
    names = ("machine_names", "due_dates", "shifts", "shift_period", "downtime")
    found = {name: value for name in names if (value := getattr(shop, name))}
    return {"backdrop": found} if found else {}


def cpu_name() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
