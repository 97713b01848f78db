"""A small shop that makes gates and railings, for a planner to overwrite with their own."""

from datetime import date, datetime

from shopsched.formats.writers.workbook import Rows


def _day(day: int) -> date:
    return date(2027, 1, day)


def _at(day: int, hour: int) -> datetime:
    return datetime(2027, 1, day, hour)


TEMPLATE: dict[str, Rows] = {
    "jobs": (
        ("job", "product", "quantity", "release", "due date", "weight", "after"),
        [
            ("WO-101", "Gate", 12, _day(4), _day(6), 2, None),
            ("WO-102", "Post", 40, _day(4), _day(5), 1, None),
            ("WO-103", "Railing", 20, _day(4), _day(6), 1, None),
            ("WO-104", "Bracket", 150, _day(4), _day(5), 3, None),
            ("WO-105", "Gate", 8, _day(5), _day(7), 1, None),
            ("WO-106", "Railing", 16, _day(5), _day(7), 1, None),
            ("WO-107", "Bracket", 100, _day(6), _day(8), 1, None),
            ("WO-108", "Gate kit", 12, _day(4), _day(7), 2, "WO-101; WO-102"),
        ],
    ),
    "operations": (
        (
            "product",
            "step",
            "machine",
            "setup (min)",
            "time per piece (min)",
            "lag (min)",
            "family",
        ),
        [
            ("Gate", 10, "Saw", 15, 8, None, None),
            ("Gate", 20, "Welding", 30, 40, 30, None),
            ("Gate", 30, "Paint booth", 10, 15, 240, "black"),
            ("Gate", 40, "Packing", 0, 10, None, None),
            ("Post", 10, "Saw", 10, 2, None, None),
            ("Post", 20, "Drill", 20, 4, None, None),
            ("Post", 30, "Paint booth", 10, 4, 240, "black"),
            ("Railing", 10, "Saw", 15, 6, None, None),
            ("Railing", 20, "Drill", 20, 5, None, None),
            ("Railing", 30, "Welding", 20, 18, 30, None),
            ("Railing", 40, "Paint booth", 10, 12, 240, "white"),
            ("Railing", 50, "Packing", 0, 4, None, None),
            ("Bracket", 10, "Saw", 10, 1, None, None),
            ("Bracket", 20, "Drill", 15, 1, None, None),
            ("Bracket", 30, "Paint booth", 10, 1, 120, "white"),
            ("Gate kit", 10, "Packing", 15, 12, None, None),
        ],
    ),
    "machines": (
        ("machine", "group", "count"),
        [
            ("Saw", None, 1),
            ("Drill", None, 1),
            ("Welder A", "Welding", 1),
            ("Welder B", "Welding", 1),
            ("Paint booth", None, 1),
            ("Packing", None, 2),
        ],
    ),
    "changeovers": (
        ("machine", "from", "to", "duration (min)"),
        [("Paint booth", "black", "white", 45), ("Paint booth", "white", "black", 20)],
    ),
    "shifts": (
        ("machine", "days", "start", "end"),
        [
            (None, "Mon-Fri", "07:00", "12:00"),
            (None, "Mon-Fri", "12:30", "15:30"),
            ("Welder A", "Mon-Thu", "15:30", "19:00"),
        ],
    ),
    "downtime": (
        ("machine", "start", "end"),
        [("Drill", _at(6, 7), _at(6, 10)), (None, _day(15), _day(15))],
    ),
    "settings": (("start", "unit"), [(_day(4), "min")]),
}
