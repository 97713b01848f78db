"""A made-up factory as a planner's tables: a metal shop that works to order.

The same arguments must give the same tables in every release. So all sums are in whole numbers, and
of Python's generator only `random()` is used, which is promised to stay the same.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import permutations
from math import isqrt
from typing import NamedTuple, TypeVar

from shopsched.formats.writers.workbook import Rows

MAX_ORDERS = 50_000

_Item = TypeVar("_Item")

_FIRST_DAY = date(2027, 1, 4)
_MATERIALS = ("steel", "stainless", "aluminium", "brass", "cast iron")
_QUANTITIES = (5, 10, 10, 20, 25, 40, 50, 80)
# Percent of its open time for which a work centre has work, at most, while orders arrive.
_LOAD = 90
# Minutes open in a week, and the shifts. The last has none, and so never closes.
_PATTERNS = (
    (2400, (("Mon-Fri", "07:00", "12:00"), ("Mon-Fri", "12:30", "15:30"))),
    (4800, (("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "14:00", "22:00"))),
    (5160, (("Mon-Fri", "06:00", "22:00"), ("Sat", "06:00", "12:00"))),
    (7200, (("Mon-Fri", "06:00", "22:00"), ("Mon-Fri", "22:00", "06:00"))),
    (10080, ()),
)


class _Process(NamedTuple):
    """`lag` is the time to cool or dry after it."""

    name: str
    most_per_piece: int
    lag: int = 0
    has_changeovers: bool = False


# In the order in which a part meets them.
_PROCESSES = (
    _Process("Saw", 4, has_changeovers=True),
    _Process("Lathe", 12, has_changeovers=True),
    _Process("Mill", 14, has_changeovers=True),
    _Process("Drill", 6),
    _Process("Weld", 10, lag=30),
    _Process("Furnace", 5, lag=180, has_changeovers=True),
    _Process("Grind", 9),
    _Process("Paint", 5, lag=240, has_changeovers=True),
    _Process("Inspect", 3),
)


class _Centre(NamedTuple):
    name: str
    process: _Process


class _Step(NamedTuple):
    centre: _Centre
    setup: int
    per_piece: int


class _Product(NamedTuple):
    name: str
    material: str
    steps: list[_Step]


class _Order(NamedTuple):
    name: str
    product: _Product
    quantity: int
    release: date
    due: date
    weight: int
    after: str


def factory_tables(orders: int, seed: int) -> dict[str, Rows]:
    factory = _Factory(orders, seed)
    per_step = ("setup (min)", "time per piece (min)", "lag (min)")
    tables = {
        "operations": (("product", "step", "machine", *per_step, "family"), factory.routings()),
        "jobs": (
            ("job", "product", "quantity", "release", "due date", "weight", "after"),
            ((order.name, order.product.name, *order[2:]) for order in factory.orders),
        ),
        "machines": (("machine", "group"), factory.machines),
        "changeovers": (("machine", "from", "to", "duration (min)"), factory.changeovers()),
        "shifts": (("machine", "days", "start", "end"), factory.shifts),
        "downtime": (("machine", "start", "end"), factory.downtime()),
    }
    listed = ((name, header, list(rows)) for name, (header, rows) in tables.items())
    return {name: (header, rows) for name, header, rows in listed if rows}


class _Factory:
    def __init__(self, orders: int, seed: int) -> None:
        self._draw = random.Random(seed).random
        self._weeks = 1 + isqrt(orders) // 7
        halls = range(1, 2 + isqrt(orders) // 12)
        self._centres = [
            [
                _Centre(f"{process.name} {hall}" if halls[1:] else process.name, process)
                for hall in halls
            ]
            for process in _PROCESSES
        ]
        products = [self._product(number) for number in range(3 + orders // 6)]
        self.orders: list[_Order] = []
        for number in range(orders):
            self.orders.append(self._order(number, orders, self._pick(products)))
        ordered = {order.product.name for order in self.orders}
        self._products = [product for product in products if product.name in ordered]
        self.machines: list[tuple[str, str]] = []
        self.shifts: list[tuple[str, ...]] = []
        self._equip()

    def _pick(self, items: Sequence[_Item]) -> _Item:
        return items[int(self._draw() * len(items))]

    def _product(self, number: int) -> _Product:
        visited = sorted(self._centres, key=lambda _: self._draw())[: self._pick(range(3, 9))]
        centres = (self._pick(halls) for halls in self._centres if halls in visited)
        steps = [
            _Step(
                centre,
                setup=self._pick((0, 10, 15, 20, 30, 45)),
                per_piece=self._pick(range(1, centre.process.most_per_piece + 1)),
            )
            for centre in centres
        ]
        return _Product(f"P-{100 + number}", self._pick(_MATERIALS), steps)

    def _order(self, number: int, orders: int, product: _Product) -> _Order:
        """Orders arrive evenly on working days. One in twelve needs an earlier one's parts."""
        quantity, (weeks, day) = (
            self._pick(_QUANTITIES),
            divmod(number * 5 * self._weeks // orders, 5),
        )
        release = begin = _FIRST_DAY + timedelta(weeks=weeks, days=day)
        after = ""
        if self.orders and not self._pick(range(12)):
            parts = self._pick(self.orders[-20:])
            begin, after = max(release, parts.due), parts.name
        work = sum(step.setup + quantity * step.per_piece for step in product.steps)
        due = begin + timedelta(days=work * self._pick(range(10, 31)) // 9600 + 1)
        due += timedelta(days=7 - due.weekday() if due.weekday() > 4 else 0)
        weight = self._pick((1, 1, 1, 2, 2, 4))
        return _Order(f"WO-{1001 + number}", product, quantity, release, due, weight, after)

    def _equip(self) -> None:
        """Each centre gets as few machines, and then as few shifts, as can do its work."""
        work = Counter[_Centre]()
        for order in self.orders:
            for centre, setup, per_piece in order.product.steps:
                work[centre] += setup + order.quantity * per_piece
        for centre in sorted(work):
            weekly = -(-100 * work[centre] // (_LOAD * self._weeks))
            count = -(-weekly // self._pick(_PATTERNS)[0])
            shifts = next(shifts for minutes, shifts in _PATTERNS if minutes * count >= weekly)
            self.machines += [(f"{centre.name}-M{n + 1}", centre.name) for n in range(count)]
            self.shifts += [(centre.name, *shift) for shift in shifts]

    def routings(self) -> Iterator[tuple[object, ...]]:
        for name, material, steps in self._products:
            for at, (centre, setup, per_piece) in enumerate(steps, start=1):
                yield name, 10 * at, centre.name, setup, per_piece, centre.process.lag, material

    def changeovers(self) -> Iterator[tuple[object, ...]]:
        used = {step.centre for product in self._products for step in product.steps}
        materials = sorted({product.material for product in self._products})
        for centre in sorted(each for each in used if each.process.has_changeovers):
            for pair in permutations(materials, 2):
                yield centre.name, *pair, self._pick((10, 15, 20, 30, 45, 60, 90))

    def downtime(self) -> Iterator[tuple[object, ...]]:
        """Maintenance on some machines, and a holiday for all."""
        for _ in range(1 + len(self.machines) // 4):
            day = timedelta(weeks=self._pick(range(self._weeks + 1)), days=self._pick(range(5)))
            start = datetime.combine(_FIRST_DAY + day, time(self._pick(range(6, 15))))
            end = start + timedelta(hours=self._pick((2, 4, 8, 24)))
            yield self._pick(self.machines)[0], start, end
        holiday = _FIRST_DAY + timedelta(weeks=self._weeks, days=4)
        yield "", holiday, holiday
