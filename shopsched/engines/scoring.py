"""The score of a finished schedule, for algorithms that keep no count of their own."""

from shopsched.model.instance import Instance
from shopsched.model.objectives import OBJECTIVES
from shopsched.model.schedule import Schedule
from shopsched.search.run import Score


def score_of(instance: Instance, schedule: Schedule) -> Score:
    """Both are in ticks."""
    ends, jobs = schedule.completions(instance.jobs), instance.job_terms()
    value, *tie = (int(OBJECTIVES[name].value(ends, jobs)) for name in instance.objectives)
    return Score(value, sum(tie), int(schedule.makespan))
