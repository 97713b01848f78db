"""The choices that wait for a machine, by their urgency without changeovers.

That rises at one rate for all until a choice's `latest` start, and then stays. So two heaps keep
their order as time passes: one for those that rise, and one for those found to have stopped.
"""

from typing import NamedTuple

from shopsched.search.heaps import Heaps, new_heaps, push, remove, top_key
from shopsched.search.jit import Counts, Reals, inline, unsigned

# A ticket has the operation's turn of arrival, and in these bits the choice.
CHOICE_BITS = 32


class Rule(NamedTuple):
    """A choice's urgency, less `slack_rate` times the time until its `latest` start, and less
    `setup_rate` times its changeover. Ties go to the one that has waited longest.
    """

    urgency: Reals
    latest: Reals
    slack_rate: float
    setup_rate: float


def new_backlog(choices_by_machine: Counts) -> Heaps:
    """Machine m has the heaps 2m and 2m + 1. Their keys are urgencies with the sign turned."""
    return new_heaps(choices_by_machine.repeat(2))


@inline
def choice_of(ticket: int) -> int:
    return ticket & (2**CHOICE_BITS - 1)  # type: ignore[no-any-return]


@inline
def urgency_at(rule: Rule, choice: int, time: int) -> float:
    at = unsigned(choice)
    return rule.urgency[at] - rule.slack_rate * max(rule.latest[at] - time, 0)  # type: ignore[no-any-return]


@inline
def put(heaps: Heaps, rule: Rule, machine: int, ticket: int, time: int) -> None:
    choice = choice_of(ticket)
    is_rising = rule.latest[choice] > time
    key = rule.urgency[choice] - rule.slack_rate * rule.latest[choice] * is_rising
    push(heaps, 2 * machine + is_rising, -key, ticket)


@inline
def take(heaps: Heaps, rule: Rule, machine: int, time: int) -> int:
    """The most urgent ticket, or −1."""
    steady, rising = 2 * machine, 2 * machine + 1
    while heaps.size[steady] or heaps.size[rising]:
        # Too urgent for one that has stopped rising, which then changes heaps.
        risen = top_key(heaps, rising) - rule.slack_rate * time, heaps.item[heaps.begin[rising]]
        is_rising = heaps.size[steady] == 0 or (
            heaps.size[rising] > 0
            and risen < (top_key(heaps, steady), heaps.item[heaps.begin[steady]])
        )
        ticket = remove(heaps, steady + is_rising, 0)
        if not is_rising or rule.latest[choice_of(ticket)] > time:
            return ticket
        put(heaps, rule, machine, ticket, time)
    return -1
