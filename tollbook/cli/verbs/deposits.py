"""Deposits: what is held, what may be asked, what is due back, and the rates of interest."""

from typing import Annotated, cast

import typer

import tollbook
from tollbook import projections
from tollbook.application.clock import Clock
from tollbook.cli.group import Group
from tollbook.cli.options import Account, Change, DatedTable, Files, OptionalAccount, Question
from tollbook.cli.output import (
    say,
    show_eligibility,
    show_figures,
    show_json,
    show_reasons,
    show_table,
    warn,
)
from tollbook.cli.tariff_lookup import find_tariff
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count
from tollbook.domain.core.values import ServiceClass
from tollbook.tariffs.schema import treasury
from tollbook.tariffs.shipped import shipped, shipped_ids

verbs = Group("Deposits")

Estimate = Annotated[
    str | None, typer.Option(metavar="AMOUNT", help="The carrier's estimate of these charges.")
]


@verbs.verb()
def deposit(ask: Question, account: Account) -> None:
    """The deposit held, its interest, and what became of the rest.

    Example: `tollbook deposit A1 --on 2024-03-01`
    """
    with ask.as_of() as then:
        ask.answer(then.deposit(account), _show_deposit)


def _show_deposit(answer: "tollbook.DepositStatement") -> None:
    figures = {
        "Principal held": answer.principal,
        "Interest accrued": answer.interest_accrued,
        "Interest paid": answer.interest_paid,
        "Applied to the balance": answer.applied,
        "Refunded": answer.refunded,
    }
    if answer.guaranteed:
        figures["Guaranteed"] = answer.guaranteed
    show_figures(f"Deposit of {answer.account} on {answer.on}", figures)
    show_reasons(answer.reasons)


@verbs.verb()
def can_refund(ask: Question, account: Account) -> None:
    """Whether the deposit is due back, and if not, from when.

    Example: `tollbook can-refund A1 --on 2024-03-01`
    """
    with ask.as_of() as then:
        answer = then.can_refund(account)
    question = f"Is the deposit of {answer.account} due back on {answer.on}?"
    ask.answer(answer, lambda _: show_eligibility(question, answer))


@verbs.verb()
def can_require_deposit(
    ask: Question,
    account: OptionalAccount = "",
    customer: Annotated[
        str, typer.Option(metavar="ID", help="An applicant who has no account for this service.")
    ] = "",
    tariff: Annotated[str, typer.Option(metavar="ID", help="The tariff applied for.")] = "",
    service_class: Annotated[
        str, typer.Option("--class", metavar="CLASS", help="residential or business.")
    ] = "",
    monthly: Estimate = None,
    nonrecurring: Estimate = None,
) -> None:
    """Whether a deposit may be required of an applicant or a customer, and how much.

    Example: `tollbook can-require-deposit A1 --monthly 60.00`
    """
    applicant = (customer, tariff, service_class)
    if any(applicant) if account else not all(applicant):
        raise typer.BadParameter("give either ACCOUNT, or --customer with --tariff and --class")
    estimates = {"monthly": monthly, "nonrecurring": nonrecurring}
    with ask.as_of() as then:
        if account:
            answer = then.can_require_deposit(account, **estimates)
        else:
            wanted = cast(ServiceClass, service_class)
            answer = then.can_require_deposit_of(
                customer, tariff=tariff, service_class=wanted, **estimates
            )
    ask.answer(answer, _show_allowed)


def _show_allowed(answer: "projections.DepositAllowed") -> None:
    yes = "Yes." if answer.amount is None else f"Yes, up to {dollars(answer.amount)}."
    who = answer.account or f"customer {answer.customer}"
    say(f"May a deposit be required of {who} on {answer.on}? {yes if answer else 'No.'}")
    show_reasons(answer.reasons, conditions=True)


@verbs.verb()
def deposit_rates(
    change: Change,
    table: DatedTable,
    files: Files,
    from_year: Annotated[int, typer.Option(help="The first year, which sets both rates.")],
    to_year: Annotated[int, typer.Option(help="The last year.")],
    tariff: Annotated[
        str | None, typer.Option(help="Whose formula. Default: the first shipped one.")
    ] = None,
    record: Annotated[
        bool, typer.Option("--record", help="Record the rates for --tariff, marked as estimated.")
    ] = False,
) -> None:
    """Estimate deposit interest rates from 1-year and 10-year Treasury yields.

    It needs no book. A week's yield is the mean of its trading days, rounded to two places and
    dated Friday. A year's figure is the rounded mean of the weeks in the formula's months of the
    year before. The first year sets both rates. Later, each changes only when its figure is further
    from the rate in force than the formula's threshold.

    A year is refused unless each of those weeks has a weekly yield, or three trading days with
    every other weekday listed as blank or known to be a holiday.

    Example: `tollbook deposit-rates DGS1.csv DGS10.csv --from-year 2019 --to-year 2024`
    """
    from tollbook.adapters.files.yields import read_yields  # heavy: the readers of tables

    if record and not tariff:
        raise typer.BadParameter("--record needs --tariff")
    candidates = [find_tariff(tariff, change)] if tariff else map(shipped, shipped_ids())
    formula = next(filter(None, map(_formula, candidates)), None)
    if formula is None:
        raise InvalidValue(f"{tariff} has no formula for deposit rates")
    yields = read_yields(files, tollbook.ReadOptions(**table.arguments()))
    years = treasury.deposit_rates(yields.short, yields.long, from_year, to_year, formula)
    recorded = 0
    if record and tariff:
        with change.writing(create=True) as book:
            recorded = len(book.tariffs.record_estimates(tariff, years))
    warn(yields.warnings)
    if change.as_json:
        show_json({"years": years, "clause": formula.clause, "recorded": recorded})
        return
    show_table(
        ("Year", "Short, in force", "Short, formula", "Long, in force", "Long, formula"),
        ((y.year, y.short, y.short_formula, y.long, y.long_formula) for y in years),
    )
    say("", f"Estimates under clause {formula.clause}. Published rates rule over them.")
    if record:
        say(f"Recorded {count(recorded, 'rate')}, marked as estimated.")


def _formula(tariff: "tollbook.Tariff") -> treasury.TreasuryFormula | None:
    interest = tariff.terms(Clock().today()).deposit.interest
    return interest.formula if interest else None
