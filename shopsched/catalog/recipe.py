"""Due dates, weights and machine power for shops that have none, by published recipes."""

import random
from dataclasses import replace

import numpy as np

from shopsched.model.details import OBJECTIVE_DATA
from shopsched.model.instance import Instance
from shopsched.model.units import plain

DEFAULT_DATA_SEED = 1

_PROCESSING_POWER = (2.0, 4.0)
_IDLE_POWER = 1
# Table 1 of Li and Lei. Other shops get the range that it uses most.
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
    """As in Li and Lei (2019). The instance's own data stays.

    Drawn values have two decimals more than its durations.
    """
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


def with_tardiness_data(instance: Instance, tenths: int) -> Instance:
    """As in Singer and Pinedo (1998): a job is due at so many tenths of its work, rounded down.

    The first fifth of the jobs weigh 4, the last fifth 1, and the others 2.
    """
    work = np.add.reduceat(instance.choice_durations, instance.job_offsets[:-1])
    fifth = instance.jobs // 5
    weights = (4,) * fifth + (2,) * (instance.jobs - 2 * fifth) + (1,) * fifth
    return replace(instance, due_dates=tuple((work * tenths // 10).tolist()), weights=weights)
