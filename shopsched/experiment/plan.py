"""Turns a config into runs, refusing it whole if any of them could not start."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shopsched.errors import InputError, located, quote, suggest
from shopsched.experiment.config import Config
from shopsched.experiment.contenders import Contender, contenders_of
from shopsched.experiment.gates import check_gates_apply
from shopsched.experiment.run_ids import digest_of
from shopsched.experiment.schema import MAX_RUNS, Settings, Stop
from shopsched.experiment.selection import Selected, select_instances
from shopsched.formats.writers.shops import check_writable
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.budget import Budget
from shopsched.solver.task import Task, prepare

# Without a `timeout`, a search counts as hung after twice its time limit and some grace.
_GRACE_SECONDS = 30
_TIMEOUT_WITHOUT_LIMIT = 6 * 3600


@dataclass(frozen=True)
class PlannedRun:
    run_id: str
    label: str
    number: int
    task: Task
    timeout: float

    @property
    def settings_digest(self) -> str:
        return settings_digest(self.run_id)


@dataclass(frozen=True)
class Plan:
    config: Config
    instances: list[Instance]
    runs: list[PlannedRun]


def make_plan(config: Config, plugins: Mapping[str, Algorithm] | None = None) -> Plan:
    contenders = contenders_of(config, plugins or {})
    _check_labels_exist(config, contenders)
    selection = select_instances(config)
    pairs = [(shop, each) for shop in selection for each in contenders if _takes_part(each, shop)]
    if sum(_setting("runs", config.settings, *pair) for pair in pairs) > MAX_RUNS:
        raise config.error(("runs",), f"a batch can have at most {MAX_RUNS:,} runs")
    runs: list[PlannedRun] = []
    for shop, contender in pairs:
        with located(config.where(("algorithms", contender.position))):
            runs += _runs_of(config.settings, shop, contender)
    check_gates_apply(config, [(run.task.instance, run.label) for run in runs if run.number == 1])
    return Plan(config, [shop.instance for shop in selection], runs)


def file_safe(name: str) -> str:
    """A short stand-in for a user's name that cannot point outside its folder."""
    return re.sub(r"[^A-Za-z0-9_-]+", "_", name)[:40].lstrip("-") or "_"


def settings_digest(run_id: str) -> str:
    """The end of a run's id: equal for runs that differ in their seed alone."""
    return run_id.rpartition("-")[2]


def _check_labels_exist(config: Config, contenders: list[Contender]) -> None:
    known = dict.fromkeys(name.lower() for each in contenders for name in (each.stem, each.label))
    for at, entry in enumerate(config.settings.instances):
        for label in (*(entry.algorithms or ()), *entry.params):
            if label.lower() not in known:
                cause = f"no algorithm is labelled {quote(label)}.{suggest(label, known)}"
                raise config.error(("instances", at), cause)


def _takes_part(contender: Contender, shop: Selected) -> bool:
    wanted = {label.lower() for label in shop.entry.algorithms or ()}
    return not wanted or bool(wanted & {contender.stem.lower(), contender.label.lower()})


def _setting(name: str, settings: Settings, shop: Selected, contender: Contender) -> Any:
    """The instance's word counts before the algorithm's, and that before the shared one."""
    given = (getattr(level, name) for level in (shop.entry, contender.entry, settings))
    return next((value for value in given if value is not None), None)


def _stops(settings: Settings, shop: Selected, contender: Contender) -> list[Stop]:
    return [level.stop for level in (shop.entry, contender.entry, settings) if level.stop]


def _task(settings: Settings, shop: Selected, contender: Contender) -> Task:
    stops = _stops(settings, shop, contender)
    # A stop that only names a target leaves the limits further out in force.
    limiting = [stop for stop in stops if stop.model_fields_set != {"target"}]
    by_label = shop.entry.params
    own = by_label.get(contender.stem.lower(), {}) | by_label.get(contender.label.lower(), {})
    if both := own.keys() & contender.entry.grid.keys():
        raise InputError(f"{min(both)} is in the grid, so {shop.instance.name} cannot set it")
    task = prepare(
        shop.instance,
        contender.algorithm,
        params=contender.params | own,
        budget=_budget(limiting[0], shop.instance) if limiting else Budget(),
        target=next((stop.target for stop in stops if stop.target is not None), None),
        seed=settings.seed,
        threads=_setting("threads", settings, shop, contender),
        data_seed=settings.data_seed,
    )
    if contender.entry.format:
        check_writable(replace(task.instance, time_scale=1), contender.entry.format)
    return task


def _budget(stop: Stop, instance: Instance) -> Budget:
    scaled = (stop.time_limit_per_operation or 0) * instance.operations
    time_limit = min(filter(None, (stop.time_limit, scaled)), default=None)
    return Budget(time_limit, stop.iterations, stop.max_evaluations)


def _runs_of(settings: Settings, shop: Selected, contender: Contender) -> Iterator[PlannedRun]:
    task, label = _task(settings, shop, contender), contender.label
    limit = task.budget.time_limit
    usual_timeout = 2 * limit + _GRACE_SECONDS if limit else _TIMEOUT_WITHOUT_LIMIT
    timeout = _setting("timeout", settings, shop, contender) or usual_timeout
    prefix = f"{file_safe(task.instance.name)}-{file_safe(label)}"
    has_own_target = any(stop.target is not None for stop in _stops(settings, shop, contender))
    digest = digest_of(task, label, has_own_target)
    for number in range(1, _setting("runs", settings, shop, contender) + 1):
        seed = task.seed + number - 1
        yield PlannedRun(
            f"{prefix}-{seed}-{digest}", label, number, replace(task, seed=seed), timeout
        )
