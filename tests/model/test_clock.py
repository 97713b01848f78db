from datetime import date, datetime

import pytest

from shopsched import InputError
from shopsched.model.clock import Clock, as_date, seconds_into_day, weekdays_in

# A Wednesday.
CLOCK = Clock(datetime(2027, 1, 6, 6), "h")


def test_a_day_stands_for_its_start_or_its_end():
    assert CLOCK.time_of(date(2027, 1, 7)) == 18
    assert CLOCK.time_of(date(2027, 1, 7), ends_day=True) == 42
    assert CLOCK.time_of(datetime(2027, 1, 7), ends_day=True) == 18


def test_times_turn_back_into_dates():
    moment = datetime(2027, 3, 28, 2, 20)
    assert CLOCK.date_of(CLOCK.time_of(moment)) == moment
    assert CLOCK.dates_of([CLOCK.time_of(moment)]).tolist() == [moment]
    assert CLOCK.seconds_into_week == 54 * 3600


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", [0, 1, 2, 3, 4]),
        ("Sat|sunday", [5, 6]),
        ("Fri-Mon", [0, 4, 5, 6]),
        ("Tu; Th–Fr", [1, 3, 4]),
    ],
)
def test_weekdays(text, days):
    assert weekdays_in(text) == days


@pytest.mark.parametrize(
    ("read", "given", "cause"),
    [
        (weekdays_in, "T", "expected days such as"),
        (seconds_into_day, "24:01", "expected a time of day"),
        (as_date, "03/04/2027", "expected a date such as"),
        (as_date, "2027-01-04T06:00+01:00", "has a time zone"),
        (CLOCK.time_of, date(2200, 1, 1), "past the horizon"),
    ],
)
def test_what_is_no_day_or_time_is_refused(read, given, cause):
    with pytest.raises(InputError, match=cause):
        read(given)
