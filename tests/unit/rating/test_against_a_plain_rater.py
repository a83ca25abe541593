"""The engine prices whole stretches in integers. This one walks a call increment by increment."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import ceil
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.unit.rating.calls import Line, extended

CENTRAL = ZoneInfo("America/Chicago")
BAND_22 = {"day": (".23", ".17"), "evening": (".1725", ".1275"), "night": (".138", ".102")}
HOLIDAYS = [
    *(date(2024, month, day) for month, day in [(1, 1), (7, 4), (9, 2), (11, 28), (12, 25)]),
    date(2025, 1, 1),
]
CLOCK_CHANGES = [date(2024, 3, 10), date(2024, 11, 3)]


def period_of(time):
    if time.weekday() < 5 and 8 <= time.hour < 17:
        return "evening" if time.date() in HOLIDAYS else "day"
    return "evening" if time.weekday() != 5 and 17 <= time.hour < 23 else "night"


def plain_charge(start, seconds, first, step):
    dollars, elapsed = Fraction(0), 0
    while elapsed < seconds:
        time = (start + timedelta(seconds=elapsed)).astimezone(CENTRAL)
        length = step if elapsed else first
        dollars += Fraction(BAND_22[period_of(time)][bool(elapsed)]) * length / 60
        elapsed += length
    return Decimal(ceil(dollars * 100)) / 100


@cache
def line_with(first, step):
    steps = f"prices.rates.station.steps = {{ first = {first}, then = {step} }}"
    return Line(extended("mettel-ok", steps), "station", "4055550101", "9185550150")


@pytest.mark.clause("mettel-ok", "3.4.1", "3.4.2", "4.1", "5.2.1")
@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    day=st.sampled_from(HOLIDAYS + CLOCK_CHANGES) | st.dates(date(2024, 1, 2), date(2024, 12, 31)),
    hour=st.integers(-6, 30),
    second=st.integers(-200, 200),
    seconds=st.integers(0, 400) | st.integers(0, 1500).map(lambda minutes: minutes * 61),
    steps=st.sampled_from([(60, 60), (30, 42), (180, 60)]),
    with_offset=st.booleans(),
)
def test_the_engine_agrees_with_a_plain_rater(day, hour, second, seconds, steps, with_offset):
    start = datetime(day.year, day.month, day.day, tzinfo=UTC)
    start += timedelta(hours=hour, seconds=second)
    wall = start.astimezone(CENTRAL)
    written = start if with_offset or wall.fold else wall.replace(tzinfo=None)
    rated = line_with(*steps).rate(seconds, written.isoformat(), miles=20)
    assert rated.charge == plain_charge(start, seconds, *steps)
