"""Tiny shops with any mix of features and objectives, and a brute force that knows only the rules.

Times are whole numbers, and calendars are walked tick by tick.
"""

from functools import cache
from itertools import chain, count, pairwise, permutations, product

from hypothesis import strategies as st

from shopsched import Instance, load
from shopsched.model.instance import FEATURES
from shopsched.model.objectives import OBJECTIVES

_FAMILIES = "abc"
# Operations of no length that wait for each other may never find their machines open together.
_MOST_ROUNDS = 100


@st.composite
def real_shops(
    draw,
    problems=("fjsp", "jsp", "pfsp"),
    features=FEATURES,
    objectives=tuple(OBJECTIVES),
    shared_instants=False,
):
    """At most six operations, with the problem and the objective set.

    For their changeovers, the checker takes operations of no length at one instant in any order,
    even against a precedence. No list of operations gives such a schedule, so a shop with
    changeovers has several such operations only with `shared_instants`.
    """
    problem = draw(st.sampled_from(problems))
    has = {name for name in features if draw(st.booleans())}
    machines = draw(st.integers(1, 3))
    jobs = draw(_flow_jobs(machines) if problem == "pfsp" else _jobs(machines, problem == "fjsp"))
    if "changeovers" in has and not shared_instants:
        for choices in [each for each in chain(*jobs) if 0 in each.values()][1:]:
            choices.update({machine: max(work, 1) for machine, work in choices.items()})
    if problem == "pfsp":
        has.discard("precedence graphs")
    shop = Instance.from_jobs(jobs, machines=machines, **draw(_details(jobs, machines, has)))
    names = draw(st.lists(st.sampled_from(objectives), min_size=1, max_size=2, unique=True))
    return load(shop, problem=problem, objective=",".join(names))


_works = st.sampled_from([3, 1, 0, 2, 5, 8])


@st.composite
def _flow_jobs(draw, machines):
    route = draw(st.permutations(range(machines)))
    jobs = draw(st.sampled_from(range(min(4, 6 // machines), 0, -1)))
    return [[{machine: draw(_works)} for machine in route] for _ in range(jobs)]


@st.composite
def _jobs(draw, machines, is_flexible):
    shapes = [(2, 2, 1), (1, 1, 1), (3, 2), (2, 2), (1, 3, 1), (1, 1, 2, 1), (4,), (1,)]
    choices = st.dictionaries(
        st.integers(0, machines - 1), _works, min_size=1, max_size=1 + is_flexible
    )
    return [[draw(choices) for _ in range(length)] for length in draw(st.sampled_from(shapes))]


@st.composite
def _details(draw, jobs, machines, has):
    def by_job(values):
        return [draw(values) for _ in jobs]

    def by_operation(values):
        return [[draw(values) for _ in job] for job in jobs]

    def spans(starts, longest):
        listed = st.lists(
            st.tuples(owners, starts, st.integers(1, longest)), min_size=1, max_size=3
        )
        return [(owner, start, start + length) for owner, start, length in draw(listed)]

    owners, dues = st.none() | st.integers(0, machines - 1), st.integers(-2, 25)
    details = {
        "due_dates": draw(st.permutations([draw(dues), *by_job(dues | dues | st.none())[1:]])),
        "weights": by_job(st.sampled_from([1, 2, 5, 0])) if draw(st.booleans()) else None,
    }
    if "releases" in has:
        details["releases"] = by_job(st.integers(-1, 9))
    if "lags" in has:
        details["lags"] = by_operation(st.integers(0, 4))
    if "precedence graphs" in has:
        details["after"] = [draw(_graphs(len(job)) | st.none()) for job in jobs]
        details["after_jobs"] = draw(_graphs(len(jobs)) | st.none())
    if "changeovers" in has:
        pairs = [*product([None], [None, *_FAMILIES], _FAMILIES)]
        own = st.tuples(owners, st.sampled_from([None, *_FAMILIES]), st.sampled_from(_FAMILIES))
        keys = dict.fromkeys([*pairs, *draw(st.lists(own, max_size=3))])
        details["changeovers"] = [(*key, draw(st.sampled_from([1, 0, 0, 2, 9]))) for key in keys]
        details["families"] = by_operation(st.sampled_from(_FAMILIES + "z"))
    if "shifts" in has:
        details["shift_period"] = period = draw(st.integers(3, 9))
        details["shifts"] = spans(st.integers(0, period - 1), period - 1)
    if "downtime" in has:
        details["downtime"] = spans(st.integers(-2, 15), 6)
    return details


@st.composite
def _graphs(draw, size):
    """Each item's predecessors, which need not have lower numbers."""
    order = draw(st.permutations(range(size)))
    return [[a for a in order[: order.index(b)] if draw(st.booleans())] for b in range(size)]


def score(result):
    """As `optimum` gives it."""
    values = [result.values[OBJECTIVES[name].field] for name in result.instance.objectives]
    return values[0], sum(values[1:])


def optimum(instance):
    """The least (value, tie), over every choice of machines and every order on each.

    The tie is 0 where the makespan is the only objective.
    """
    rules = Rules(instance)
    return min(rules.score(ends) for _, _, ends in rules.earliest_schedules())


class Rules:
    """A shop's rules in plain terms. An operation is (job, step)."""

    def __init__(self, instance):
        self.shop, self.jobs = instance, instance.to_jobs()
        self.operations = [(j, k) for j, job in enumerate(self.jobs) for k in range(len(job))]
        self.waits = {operation: self._waits(*operation) for operation in self.operations}
        self._table = {tuple(row[:3]): row.duration for row in instance.changeovers or ()}
        self.is_open, self._placed = cache(self._is_open), cache(self._place)

    def release(self, job):
        return self.shop.releases[job] if self.shop.releases else 0

    def changeover(self, machine, before, operation):
        families = self.shop.families or [[str(j)] * len(job) for j, job in enumerate(self.jobs)]
        pair = (before and families[before[0]][before[1]], families[operation[0]][operation[1]])
        return self._table.get((machine, *pair), self._table.get((None, *pair), 0))

    def open_time(self, machine, start, end):
        return sum(self.is_open(machine, tick) for tick in range(start, end))

    def may_start(self, machine, tick, work):
        return self.is_open(machine, tick) or (not work and self.is_open(machine, tick - 1))

    def score(self, ends):
        values = [self._value(name, ends) for name in self.shop.objectives]
        return values[0], sum(values[1:])

    def earliest_schedules(self):
        """(machines, starts, ends), each by operation."""
        for chosen in product(*(self.jobs[j][k] for j, k in self.operations)):
            machines = dict(zip(self.operations, chosen, strict=True))
            queues = [[o for o in self.operations if machines[o] == m] for m in set(chosen)]
            for waits, orders in product(self._job_orders(), product(*map(permutations, queues))):
                previous = {b: a for order in orders for a, b in pairwise((None, *order))}
                # Without pauses, a deadlock shows within a round for each operation.
                if self._settle(machines, previous, waits, _unpaused, len(machines) + 1) and (
                    times := self._settle(machines, previous, waits, self._placed, _MOST_ROUNDS)
                ):
                    yield machines, *times

    def _settle(self, machines, previous, waits, place, rounds):
        starts, ends = dict.fromkeys(machines, 0), dict.fromkeys([None, *machines], 0)
        for _ in range(rounds):
            before = dict(ends)
            for (job, step), machine in machines.items():
                own = job, step
                ready = max([self.release(job), *(ends[o] + lag for o, lag in waits[own])])
                changeover = self.changeover(machine, previous[own], own)
                work = self.jobs[job][step][machine]
                starts[own], ends[own] = place(
                    machine, ends[previous[own]], changeover, ready, work
                )
            if ends == before:
                return starts, ends
        return None

    def _place(self, machine, free, changeover, ready, work):
        earliest = max(ready, self._after(machine, free, changeover))
        start = next(tick for tick in count(earliest) if self.may_start(machine, tick, work))
        return start, self._after(machine, start, work)

    def _after(self, machine, tick, work):
        while work:
            work, tick = work - self.is_open(machine, tick), tick + 1
        return tick

    def _is_open(self, machine, tick):
        shifts, downtime = (
            [span[1:] for span in spans or () if span.machine in (None, machine)]
            for spans in (self.shop.shifts, self.shop.downtime)
        )
        in_shift = any(
            (tick - start) % self.shop.shift_period < end - start for start, end in shifts
        )
        is_down = any(start <= tick < end for start, end in downtime)
        return tick >= 0 and (in_shift or not shifts) and not is_down

    def _job_orders(self):
        """The waits, and in a permutation flow shop those of each job order too."""
        if self.shop.problem != "pfsp":
            yield self.waits
            return
        for order in permutations(range(len(self.jobs))):
            yield self.waits | {
                (b, k): [*self.waits[b, k], ((a, k), 0)]
                for a, b in pairwise(order)
                for k in range(len(self.jobs[b]))
            }

    def _steps_before(self, job, step):
        listed = self.shop.after and self.shop.after[job]
        return listed[step] if listed else [step - 1] * (step > 0)

    def _waits(self, job, step):
        """(operation, its lag) for each predecessor."""
        earlier = [(job, k) for k in self._steps_before(job, step)]
        if not earlier and self.shop.after_jobs:
            for other in self.shop.after_jobs[job]:
                steps = range(len(self.jobs[other]))
                followed = {k for later in steps for k in self._steps_before(other, later)}
                earlier += [(other, k) for k in steps if k not in followed]
        return [((j, k), self.shop.lags[j][k] if self.shop.lags else 0) for j, k in earlier]

    def _value(self, name, ends):
        done = [max(ends[j, k] for k in range(len(job))) for j, job in enumerate(self.jobs)]
        weights = self.shop.weights or [1] * len(done)
        dues = enumerate(self.shop.due_dates or ())
        late = {j: done[j] - due for j, due in dues if due is not None}
        return {
            "makespan": max(done),
            "tardiness": sum(weights[j] * max(by, 0) for j, by in late.items()),
            "flow-time": sum(weights[j] * (end - self.release(j)) for j, end in enumerate(done)),
            "max-lateness": max(late.values(), default=None),
            "late-jobs": sum(weights[j] for j, by in late.items() if by > 0),
        }[name]


def _unpaused(_machine, free, changeover, ready, work):
    start = max(free + changeover, ready)
    return start, start + work
