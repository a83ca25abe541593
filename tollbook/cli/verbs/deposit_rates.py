from typing import Annotated

import typer

from tollbook.adapters.files.tables.table import ReadOptions
from tollbook.adapters.files.yields import read_yields
from tollbook.application.clock import Clock
from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_table, warn
from tollbook.cli.tariff_lookup import find_tariff
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.reasons import count
from tollbook.tariffs.schema.treasury import TreasuryFormula, deposit_rates
from tollbook.tariffs.shipped import shipped, shipped_ids
from tollbook.tariffs.tariff import Tariff


def command(
    files: o.Files,
    from_year: Annotated[int, typer.Option(help="The first year, which sets both rates.")],
    to_year: Annotated[int, typer.Option(help="The last year.")],
    tariff: Annotated[
        str | None, typer.Option(help="Whose formula. Default: the first shipped one.")
    ] = None,
    record: Annotated[
        bool, typer.Option("--record", help="Record the rates for --tariff, marked as estimated.")
    ] = False,
    day_first: o.DayFirst = False,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Estimate deposit interest rates from 1-year and 10-year Treasury yields.

    Example: `tollbook deposit-rates DGS1.csv DGS10.csv --from-year 2019 --to-year 2024`
    """
    if record and not tariff:
        raise typer.BadParameter("--record needs --tariff")
    candidates = [find_tariff(tariff, book)] if tariff else map(shipped, shipped_ids())
    formula = next(filter(None, map(_formula, candidates)), None)
    if formula is None:
        raise InvalidValue(f"{tariff} has no formula for deposit rates")
    yields = read_yields(files, ReadOptions(day_first=day_first or None))
    years = deposit_rates(yields.short, yields.long, from_year, to_year, formula)
    recorded = 0
    if record and tariff:
        with o.to_change(book, by, create=True) as opened:
            recorded = len(opened.tariffs.record_estimates(tariff, years))
    warn(yields.warnings)
    if as_json:
        show_json({"years": years, "clause": formula.clause, "recorded": recorded})
        return
    show_table(
        ("Year", "Short, in force", "Short, formula", "Long, in force", "Long, formula"),
        ((y.year, y.short, y.short_formula, y.long, y.long_formula) for y in years),
    )
    say("", f"Estimates under clause {formula.clause}. Published rates rule over them.")
    if record:
        say(f"Recorded {count(recorded, 'rate')}, marked as estimated.")


def _formula(tariff: Tariff) -> TreasuryFormula | None:
    interest = tariff.terms(Clock().today()).deposit.interest
    return interest.formula if interest else None
