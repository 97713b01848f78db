"""Turns a config into runs, refusing it whole if any of them could not start."""

import hashlib
import json
import re
import zlib
from dataclasses import asdict, dataclass, replace

from shopsched.catalog.fingerprint import fingerprint
from shopsched.errors import InputError, quote
from shopsched.experiment.config import MAX_RUNS, AlgorithmEntry, Config, Settings, Stop
from shopsched.experiment.selection import select_instances
from shopsched.model.instance import Instance
from shopsched.search.budget import Budget
from shopsched.solver.task import Task, prepare


@dataclass(frozen=True)
class PlannedRun:
    run_id: str
    label: str
    number: int
    task: Task


@dataclass(frozen=True)
class Plan:
    config: Config
    instances: list[Instance]
    runs: list[PlannedRun]


def make_plan(config: Config) -> Plan:
    settings = config.settings
    labels = _labels(config)
    instances = select_instances(config)
    if len(instances) * len(labels) * settings.runs > MAX_RUNS:
        raise config.error(("runs",), f"a batch can have at most {MAX_RUNS:,} runs")
    runs = []
    for instance in instances:
        for at, (label, entry) in enumerate(zip(labels, settings.algorithms, strict=True)):
            try:
                runs += _runs_of(_task(settings, entry, instance), label, settings.runs)
            except InputError as error:
                raise config.error(("algorithms", at), error) from error
    return Plan(config, instances, runs)


def file_safe(name: str) -> str:
    """A short stand-in for a user's name that cannot point outside its folder."""
    return re.sub(r"[^A-Za-z0-9_-]+", "_", name)[:40].lstrip("-") or "_"


def _labels(config: Config) -> list[str]:
    labels: list[str] = []
    for at, entry in enumerate(config.settings.algorithms):
        if (label := entry.label or entry.name.lower()) in labels:
            cause = f"two algorithms are labelled {quote(label)}; give one its own 'label'"
            raise config.error(("algorithms", at), cause)
        labels.append(label)
    return labels


def _task(settings: Settings, entry: AlgorithmEntry, instance: Instance) -> Task:
    stop = settings.stop if entry.stop is None else entry.stop
    return prepare(
        instance,
        entry.name,
        params=entry.params,
        budget=_budget(stop, instance),
        target=settings.stop.target if stop.target is None else stop.target,
        seed=settings.seed,
        threads=entry.threads or settings.threads,
    )


def _budget(stop: Stop, instance: Instance) -> Budget:
    scaled = (stop.time_limit_per_operation or 0) * instance.operations
    time_limit = min(filter(None, (stop.time_limit, scaled)), default=None)
    return Budget(time_limit, stop.iterations, stop.max_evaluations)


def _runs_of(task: Task, label: str, count: int) -> list[PlannedRun]:
    """A run's id covers all that shapes its result, so changed settings never meet old rows."""
    instance = task.instance
    identity = {
        "instance": [instance.name, instance.problem, instance.machines, fingerprint(instance)],
        "machine_numbers": zlib.crc32(instance.choice_machines.astype("<i8").tobytes()),
        "algorithm": [label, task.algorithm.name, asdict(task.params)],
        "limits": [asdict(task.budget), task.target, task.threads],
    }
    digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:10]
    prefix = f"{file_safe(instance.name)}-{file_safe(label)}"
    return [
        PlannedRun(f"{prefix}-{seed}-{digest}", label, number, replace(task, seed=seed))
        for number, seed in enumerate(range(task.seed, task.seed + count), start=1)
    ]
