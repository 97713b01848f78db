"""Brings a shop's times into one unit, and its dates onto one clock."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from shopsched.errors import InputError, quote
from shopsched.formats.decoding import dates
from shopsched.formats.decoding.column import Column
from shopsched.formats.decoding.numbers import is_number, narrow, numbers_of, whole_if_possible
from shopsched.formats.decoding.values import MIDNIGHT
from shopsched.formats.readings import Request
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import is_lacking
from shopsched.formats.tables.table import WORK, Table
from shopsched.model import clock
from shopsched.model.units import Exact, Time

LENGTHS = (*WORK, "setup", "lag", "shift period")

_MOMENTS = ("release", "due date", "start", "end")
_SECONDS: dict[str, Exact] = {**clock.SECONDS, "ms": Decimal("0.001"), "week": clock.WEEK}
# A spreadsheet's numbers for the days of about 2020 to 2040.
_DAY_NUMBERS = (43_800, 51_200)
_ON_A_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,6})?))?")
_AMOUNT = re.compile(r"([0-9][0-9.,]*) ?([^\W\d]*\.?) ?")
_AMOUNTS = re.compile(rf"(?:(?>{_AMOUNT.pattern})){{1,4}}")
_ERROR_VALUE = re.compile(r"#(?!N/A)[A-Z/0]+[!?]")

# Numbers as written, each with its unit if it names one.
_Parts = list[tuple[str, str | None]]


def is_time(cell: str) -> bool:
    return is_number(cell) or bool(_parts(cell))


def is_blank(cell: str) -> bool:
    """A formula that failed hides a value, and is not."""
    return is_lacking(cell) and not _ERROR_VALUE.fullmatch(cell)


def _parts(cell: str, heading_unit: str | None = None) -> _Parts:
    """Of `1:30`, `90 min` or `1 h 30`. None for anything else."""
    if found := _ON_A_CLOCK.fullmatch(text := narrow(cell)):
        is_short = heading_unit == vocabulary.MINUTES_AND_SECONDS and not found[3]
        units = ("min", "s") if is_short else ("h", "min", "s")
        return [(n, unit) for n, unit in zip(found.groups(), units, strict=False) if n]
    if is_number(text) or not _AMOUNTS.fullmatch(text):
        return []
    parts: _Parts = []
    for number, word in _AMOUNT.findall(text):
        follows_hours = bool(parts) and parts[-1][1] == "h" and word in ("", "m")
        parts.append((number, "min" if follows_hours else vocabulary.unit_of(word)))
    return parts if all(unit for _, unit in parts) else []


def numbers_in_column(column: Column, what: str) -> list[Exact | None]:
    """For each of its texts. None for a blank."""
    filled = [code for code, text in enumerate(column.texts) if not is_blank(text)]
    cells, mark = [column.texts[code] for code in filled], column.origin.decimal_mark
    numbers = numbers_of(cells, mark, what, lambda at, cause: column.blame(filled[at], cause))
    return list(map(dict(zip(filled, numbers, strict=True)).get, range(len(column.texts))))


def refuse_negative(column: Column, values: Sequence[Exact | None], what: str) -> None:
    for code, value in enumerate(values):
        if value is not None and value < 0:
            raise column.blame(code, f"{what} {column.texts[code]} is negative")


class Times:
    """`unit` is None if nothing names one, and `start` if there are no dates to count from."""

    def __init__(self, tables: Mapping[str, Table], request: Request, notes: list[str]) -> None:
        self._notes, self._is_unit_given = notes, request.unit is not None
        moments = [t[role] for t in tables.values() for role in _MOMENTS if role in t]
        lengths = [t[role] for t in tables.values() for role in LENGTHS if role in t]
        self._units = {*_units_named(lengths, on_clocks=True), *_units_named(moments)}
        finest = min(self._units & clock.SECONDS.keys(), key=_SECONDS.__getitem__, default=None)
        finest = finest or ("s" if len(self._units) > 1 else None)
        settings = tables.get("settings", Table("", {}))
        self.unit = request.unit or _unit_in(settings) or finest
        self._date_order = request.date_order or dates.evident_order(
            text for column in moments for text in column.texts
        )
        beginnings = [settings["start"]] if "start" in settings else []
        releases = [table["release"] for table in tables.values() if "release" in table]
        self.start = request.start or self._earliest(beginnings) or self._earliest(releases)

    def lengths(self, column: Column, what: str) -> list[Exact | None]:
        """For each of its texts, not yet rounded."""
        values = self._amounts(column, what)
        refuse_negative(column, values, what)
        return values

    def _amounts(self, column: Column, what: str, *, is_length: bool = True) -> list[Exact | None]:
        unit = vocabulary.heading_of(column.heading).unit
        spelt = {text: parts for text in column.texts if (parts := _parts(text, unit))}
        bare = column
        if spelt:
            texts = ["" if text in spelt else text for text in column.texts]
            bare = Column(column.heading, texts, column.codes, column.lines, column.origin)
        values = numbers_in_column(bare, what)
        if unit not in _SECONDS and any(values):
            self._check_unnamed_unit(column, list(spelt), is_length)
        if unit in _SECONDS and self.unit and unit != self.unit:
            values = [value and self._converted(value * _SECONDS[unit]) for value in values]
        for code, text in enumerate(column.texts if spelt else ()):
            if text in spelt:
                values[code] = self._sum_of(column, code, spelt[text], what)
        return values

    def _check_unnamed_unit(self, column: Column, spelt: list[str], is_length: bool) -> None:
        if self._is_unit_given or not self._units:
            return
        if spelt:
            cause = f"{quote(spelt[0])} has a unit, but other cells of its column have none"
            raise column.blame(column.texts.index(spelt[0]), f"{cause}; give theirs with --unit")
        if self.unit and (is_length or len(self._units) > 1):
            self._notes.append(
                f"{column.origin.name}: {quote(column.heading)} names no unit, and is taken to be "
                f"in {self.unit}. If it is not, give --unit."
            )

    def _sum_of(self, column: Column, code: int, parts: _Parts, what: str) -> Exact:
        text, unit = column.texts[code], vocabulary.heading_of(column.heading).unit
        if self.unit is None:
            raise column.blame(
                code, f"{quote(text)} needs the unit of the other times; give --unit"
            )
        if text.count(":") == 1 and unit in ("min", "s") and column.origin.noun == "line":
            cause = "could be hours and minutes, or minutes and seconds; write it as h:mm:ss"
            raise column.blame(code, f"under {quote(column.heading)}, {text} {cause}")
        mark = "." if ":" in text else column.origin.decimal_mark
        amounts = numbers_of([n for n, _ in parts], mark, what, lambda _, c: column.blame(code, c))
        units = (_SECONDS[str(unit)] for _, unit in parts)
        return self._converted(sum(a * b for a, b in zip(amounts, units, strict=True)))

    def _converted(self, seconds: Exact) -> Exact:
        return whole_if_possible(Decimal(seconds) / _SECONDS[str(self.unit)])

    def lack_for_dates(self) -> str:
        """The options that must be given before dates can be used."""
        lacking = {"--unit for the times": self.unit, "--start for time 0": self.start}
        return " and ".join(option for option, value in lacking.items() if value is None)

    def moments(
        self, column: Column, what: str, *, ends_day: bool = False, in_days: bool = False
    ) -> list[Exact | Time | None]:
        """Times from time 0. `in_days` takes a date at midnight for the whole day."""
        if not has_dates(column):
            if self.start and (timed := [text for text in column.texts if ":" in text]):
                raise column.blame(column.texts.index(timed[0]), f"{what} {timed[0]} needs a date")
            amounts = self._amounts(column, what, is_length=False)
            self._refuse_day_numbers(column, amounts, is_beginning=not ends_day)
            return list(amounts)
        if self.start is None or self.unit is None:
            code = next(code for code, text in enumerate(column.texts) if dates.is_date(text))
            raise column.blame(code, f"{what} is a date, which needs {self.lack_for_dates()}")
        shop_clock, times = clock.Clock(self.start, self.unit), list[Exact | Time | None]()
        for code, moment in enumerate(self._dates(column)):
            if moment and in_days:
                moment = moment._replace(is_whole_day=True)
            try:
                times.append(
                    moment and shop_clock.time_of(moment.end if ends_day else moment.begin)
                )
            except InputError as error:
                raise column.blame(code, f"{what} {error}") from error
        return times

    def _refuse_day_numbers(
        self, column: Column, amounts: Sequence[Exact | None], *, is_beginning: bool
    ) -> None:
        """A date that lost its format in a spreadsheet shows as a count of days since 1900."""
        given = [amount for amount in amounts if amount is not None]
        if vocabulary.heading_of(column.heading).unit or not (self.start or is_beginning):
            return
        if given and _DAY_NUMBERS[0] < min(given) and max(given) < _DAY_NUMBERS[1]:
            raise column.blame(
                amounts.index(given[0]),
                f"{given[0]} looks like a spreadsheet's number for a date; format the column "
                "as dates, or if it holds times, put their unit in its heading",
            )

    def _dates(self, column: Column) -> Iterator[dates.Moment | None]:
        for code, text in enumerate(column.texts):
            try:
                yield None if is_blank(text) else dates.moment_of(text, self._date_order)
            except InputError as error:
                raise column.blame(code, str(error)) from error

    def _earliest(self, columns: Sequence[Column]) -> datetime | None:
        given = (moment for c in columns if has_dates(c) for moment in self._dates(c) if moment)
        return min((moment.begin for moment in given), default=None)


def has_dates(column: Column) -> bool:
    return any(map(dates.is_date, column.texts))


def are_days(*columns: Column) -> bool:
    """Data frames, and workbooks written from them, hold a day as its midnight."""
    texts = [text for column in columns for text in column.texts if text]
    return columns[0].origin.noun == "row" and all(text.endswith(MIDNIGHT) for text in texts)


def _units_named(columns: Sequence[Column], *, on_clocks: bool = False) -> Iterator[str]:
    for column in columns:
        if (unit := vocabulary.heading_of(column.heading).unit) in _SECONDS:
            yield str(unit)
            continue
        for text in column.texts:
            if not text.isdigit() and (on_clocks or ":" not in text):
                # 1:30:00 is as fine as 1:30.
                parts = [(n, u) for n, u in _parts(text, unit) if u != "s" or n != "00"]
                yield from (str(unit) for _, unit in parts)


def _unit_in(settings: Table) -> str | None:
    if "unit" not in settings or not any(settings["unit"].texts):
        return None
    if (unit := vocabulary.unit_of(settings["unit"].cell(0))) not in clock.SECONDS:
        raise settings["unit"].error(0, f"the unit must be one of {', '.join(clock.SECONDS)}")
    return unit


def with_unit_column(table: Table) -> None:
    """Write the unit that a row names behind its times."""
    if "unit" not in table:
        return
    units = table["unit"]
    unnamed = [
        r for r in LENGTHS if r in table and not vocabulary.heading_of(table[r].heading).unit
    ]
    if not unnamed or not any(map(vocabulary.unit_of, units.texts)):
        table.set_aside("unit")
        return
    for role in unnamed:
        pairs = zip(table[role].cells(), units.cells(), strict=True)
        cells = [f"{cell} {unit}".strip() if is_number(cell) else cell for cell, unit in pairs]
        table.columns[role] = table[role].holding(cells)
