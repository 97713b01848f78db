"""How good a result is known to be, in words, and what that rests on."""

from typing import TYPE_CHECKING

from shopsched.catalog.loading import has_inferred_job_order
from shopsched.errors import count_of
from shopsched.formats.solution_file import objective_topic
from shopsched.model.instance import Instance
from shopsched.model.objectives import MAKESPAN, OBJECTIVES
from shopsched.plans.summary import Fact
from shopsched.plans.wording import value_text

if TYPE_CHECKING:
    from shopsched.solver.result import Result

# Further from its lower bound, a gap says more about the bound than about the schedule.
LARGEST_TELLING_GAP = 25


def standing(result: "Result") -> str:
    return _against_bounds(result) + _conditions(result.instance)


def chart_remark(result: "Result") -> str:
    """What follows the makespan in a chart's title."""
    objective = result.instance.objectives[0]
    value = f", {OBJECTIVES[objective].title} {_value_text(result)}" * (objective != MAKESPAN)
    optimal = optimal_remark(result.instance) * (result.status == "optimal")
    return f"{value}{optimal}, {result.algorithm}"


def optimal_remark(instance: Instance) -> str:
    return f" (optimal{_conditions(instance)})"


def objective_fact(result: "Result") -> Fact:
    """For the page and the notebook display."""
    title = objective_topic(result.instance.objectives[0])
    return Fact(title, _value_text(result), f"{standing(result)}; found by {result.algorithm}")


def _value_text(result: "Result") -> str:
    return value_text(result.instance, result.instance.objectives[0], result.value)


def _against_bounds(result: "Result") -> str:
    if result.front:
        return result.status
    error, known, gap = result.relative_error, result.best_known, result.gap
    if known is not None and result.value < known:
        return f"{result.status}, better than the catalog's best known {known}"
    if result.status == "optimal":
        return "optimal"
    if known is None:
        is_telling = gap is not None and gap <= LARGEST_TELLING_GAP and result.value > 0
        return f"feasible, at most {gap:.2f}% above the optimum" if is_telling else "feasible"
    if error == 0:
        return "feasible, equal to the best known"
    reference = "optimum" if known == result.lower_bound else "best known"
    return f"feasible, {'' if error is None else f'{error:.2f}% '}above the {reference} {known}"


def _conditions(instance: Instance) -> str:
    order = ", if all machines keep one job order" * has_inferred_job_order(instance)
    ignored = f", with {count_of(len(instance.ignored), 'part')} of the input ignored"
    return order + ignored * bool(instance.ignored)
