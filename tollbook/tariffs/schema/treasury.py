"""Deposit interest rates estimated from Treasury yields. Published rates rule over these."""

from calendar import FRIDAY
from collections.abc import Sequence
from datetime import date
from decimal import Decimal, localcontext

from attrs import Factory, field, frozen

from tollbook.domain.core.dates import FIRST_DAY, LAST_DAY, add_days, as_day
from tollbook.domain.core.errors import InvalidValue, MissingFigure
from tollbook.domain.core.money import EXACT, rounded, total
from tollbook.domain.core.reasons import count
from tollbook.tariffs.schema.rule import Rule

_FEWEST_TRADING_DAYS = 3
_MARKET_CLOSED = ("2001-09-11", "2001-09-12", "2012-10-30")
"""Days other than holidays for which the Treasury's own table has no row."""


@frozen(kw_only=True)
class TreasuryFormula(Rule):
    """How `tollbook deposit-rates` estimates the rates from Treasury yields."""

    months: tuple[int, ...] = field(default=(9, 10, 11))
    """The months of the year before whose weekly yields are averaged."""
    threshold: Decimal = Decimal("2.00")
    """A rate changes only when the formula moves it by more than this many points."""

    @months.validator
    def _are_months(self, _attribute: object, months: tuple[int, ...]) -> None:
        if not months or not all(1 <= month <= 12 for month in months):
            raise InvalidValue("months must list at least one month, from 1 to 12")


@frozen
class Series:
    """One maturity's yields, in percent. None marks a day that is listed with no figure."""

    daily: dict[date, Decimal | None] = Factory(dict)
    weekly: dict[date, Decimal | None] = Factory(dict)
    """By the week's Friday."""


@frozen
class YearRates:
    year: int
    short: Decimal
    """In force, for a deposit held a year or less."""
    long: Decimal
    short_formula: Decimal
    long_formula: Decimal


def deposit_rates(
    short_yields: Series,
    long_yields: Series,
    from_year: int,
    to_year: int,
    formula: TreasuryFormula,
) -> list[YearRates]:
    """The first year sets both rates. After it, each moves on its own."""
    if not FIRST_DAY.year < from_year <= to_year <= LAST_DAY.year:
        raise InvalidValue(f"{from_year} to {to_year} is not a span of years such as 2019 to 2024")
    years: list[YearRates] = []
    with localcontext(EXACT):
        for year in range(from_year, to_year + 1):
            short = _figure(short_yields, "1-year", year, formula)
            long = _figure(long_yields, "10-year", year, formula)
            before = (years[-1].short, years[-1].long) if years else (short, long)
            short_rate, long_rate = (
                figure if abs(figure - rate) > formula.threshold else rate
                for figure, rate in zip((short, long), before, strict=True)
            )
            years.append(YearRates(year, short_rate, long_rate, short, long))
    return years


def _figure(series: Series, term: str, year: int, formula: TreasuryFormula) -> Decimal:
    weeks = {friday: _week(series, friday) for friday in _fridays(year - 1, formula.months)}
    if lacking := [friday for friday, percent in weeks.items() if percent is None]:
        raise MissingFigure(
            f"the rate for {year} needs {len(weeks)} weeks of {term} Treasury yields from"
            f" {year - 1} ({formula.clause}); {count(len(lacking), 'week')} of them missing or"
            f" incomplete, first the week ending {lacking[0]}"
        )
    return _mean([percent for percent in weeks.values() if percent is not None])


def _fridays(year: int, months: Sequence[int]) -> list[date]:
    new_year = as_day(f"{year}-01-01")
    days = (add_days(new_year, n) for n in range((FRIDAY - new_year.weekday()) % 7, 366, 7))
    return [day for day in days if day.year == year and day.month in months]


def _week(series: Series, friday: date) -> Decimal | None:
    """None unless every weekday is accounted for."""
    if (published := series.weekly.get(friday)) is not None:
        return published
    days = [add_days(friday, -back) for back in range(5)]
    traded = [percent for day in days if (percent := series.daily.get(day)) is not None]
    if len(traded) >= _FEWEST_TRADING_DAYS and all(d in series.daily or _closed(d) for d in days):
        return _mean(traded)
    return None


def _closed(day: date) -> bool:
    from holidays import country_holidays

    federal = country_holidays("US", years=day.year, categories=("government", "public"))
    return day in federal or day.isoformat() in _MARKET_CLOSED


def _mean(percents: Sequence[Decimal]) -> Decimal:
    return rounded(total(percents) / len(percents))
