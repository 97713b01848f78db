"""Due dates and machine power for shops that have none, by the recipe of Li and Lei (2019)."""

import random
from dataclasses import replace

import numpy as np

from shopsched.model.details import OBJECTIVE_DATA
from shopsched.model.instance import Instance
from shopsched.model.units import plain

DEFAULT_DATA_SEED = 1

_PROCESSING_POWER = (2.0, 4.0)
_IDLE_POWER = 1
# The paper's Table 1. Other shops get the range that it uses most.
_USUAL_SLACK = (1.0, 1.5)
_SLACK = {
    f"{family}{number:02}": slack
    for family, numbers, slack in (
        ("mk", (1, 3, 4, 5), (0.5, 0.7)),
        ("mk", (2, 6, 8, 9, 10), (0.3, 0.5)),
        ("mk", (7,), (0.7, 0.9)),
        ("mk", range(11, 16), (1.2, 1.6)),
        ("dp", range(1, 13), _USUAL_SLACK),
        ("dp", range(13, 19), (1.2, 1.7)),
    )
    for number in numbers
}


def missing_data(instance: Instance) -> list[str]:
    return [name for name in OBJECTIVE_DATA if getattr(instance, name) is None]


def with_objective_data(instance: Instance, seed: int) -> Instance:
    """The instance's own data stays. Drawn values have two decimals more than its durations."""
    draw = random.Random(seed).random

    def between(least: float, most: float) -> float:
        return least + (most - least) * draw()

    longest = np.maximum.reduceat(instance.choice_durations, instance.choice_offsets[:-1])
    work = np.add.reduceat(longest, instance.job_offsets[:-1]).tolist()
    slack = _SLACK.get(instance.known_as or "", _USUAL_SLACK)
    due = tuple(plain(round(between(*slack) * each, 2) / instance.time_scale) for each in work)
    power = tuple(plain(round(between(*_PROCESSING_POWER), 2)) for _ in range(instance.machines))
    return replace(
        instance,
        due_dates=instance.due_dates or due,
        processing_power=instance.processing_power or power,
        idle_power=instance.idle_power or (_IDLE_POWER,) * instance.machines,
    )
