from datetime import date, timedelta
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tollbook.domain.core.errors import InvalidValue, MissingFigure
from tollbook.tariffs.schema.treasury import Series, TreasuryFormula, deposit_rates

FORMULA = TreasuryFormula(clause="2.6.6")


def weekdays(year):
    days = (date(year, 8, 1) + timedelta(n) for n in range(153))
    return [day for day in days if day.weekday() < 5]


def level(percents):
    """A daily series that stands still through each year's autumn."""
    return Series({day: Decimal(p) for year, p in percents.items() for day in weekdays(year)})


def figure(series, year=2024):
    return deposit_rates(series, series, year, year, FORMULA)[0].short_formula


@pytest.mark.clause("mettel-ok", "2.6.6")
@pytest.mark.clause("sparklight-interstate", "Deposits and Interest 6")
def test_a_rate_changes_only_when_the_formula_moves_it_by_more_than_200_basis_points():
    short = level({2020: "1.00", 2021: "3.00", 2022: "3.01", 2023: "1.00"})
    long = level({2020: "4.00", 2021: "1.99", 2022: "3.50", 2023: "3.99"})
    years = deposit_rates(short, long, 2021, 2024, FORMULA)
    assert [str(year.short) for year in years] == ["1.00", "1.00", "3.01", "1.00"]
    assert [str(year.long) for year in years] == ["4.00", "1.99", "1.99", "1.99"]
    assert [str(year.long_formula) for year in years] == ["4.00", "1.99", "3.50", "3.99"]


@pytest.mark.clause("mettel-ok", "2.6.6")
@pytest.mark.clause("sparklight-interstate", "Deposits and Interest 6")
def test_the_figure_is_the_mean_of_the_weeks_dated_september_to_november():
    series = level({2023: "4.00"})
    series.daily[date(2023, 8, 28)] = Decimal("10.50")  # its week ends on September 1, at 5.30
    series.daily[date(2023, 11, 30)] = Decimal("40.00")  # its week ends in December
    assert figure(series) == (12 * Decimal("4.00") + Decimal("5.30")) / 13


def test_each_week_is_rounded_before_the_weeks_are_averaged():
    series = level({2023: "4.00"})
    for week in range(7):
        series.daily[date(2023, 9, 1) + timedelta(weeks=week)] = Decimal("4.03")
    # Seven weeks of 4.006 round to 4.01, giving 4.0054. Unrounded, they would give 4.0032.
    assert figure(series) == Decimal("4.01")


def test_a_weekly_series_serves_as_well():
    fridays = {day: Decimal("4.25") for day in weekdays(2023) if day.weekday() == 4}
    assert figure(Series(weekly=fridays)) == Decimal("4.25")


def test_a_holiday_needs_no_yield():
    series = level({2023: "4.00"})
    for month, day in ((9, 4), (10, 9), (11, 10), (11, 23)):
        del series.daily[date(2023, month, day)]
    with freeze_time("2024-01-01"):
        assert figure(series) == Decimal("4.00")


def test_a_year_with_an_incomplete_week_is_refused():
    series = level({2023: "4.00"})
    del series.daily[date(2023, 10, 18)]
    with pytest.raises(MissingFigure, match="week ending 2023-10-20"):
        figure(series)


def test_the_years_must_be_in_order():
    with pytest.raises(InvalidValue, match="span of years"):
        deposit_rates(Series(), Series(), 2024, 2019, FORMULA)
