from typing import Annotated, cast

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_reasons
from tollbook.domain.core.money import dollars
from tollbook.domain.core.values import ServiceClass

Estimate = Annotated[
    str | None, typer.Option(metavar="AMOUNT", help="The carrier's estimate of these charges.")
]


def command(
    account: Annotated[str, typer.Argument(metavar="[ACCOUNT]", show_default=False)] = "",
    customer: Annotated[
        str, typer.Option(metavar="ID", help="An applicant who has no account for this service.")
    ] = "",
    tariff: Annotated[str, typer.Option(metavar="ID", help="The tariff applied for.")] = "",
    service_class: Annotated[
        str, typer.Option("--class", metavar="CLASS", help="residential or business.")
    ] = "",
    monthly: Estimate = None,
    nonrecurring: Estimate = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Whether a deposit may be required of an applicant or a customer, and how much.

    Example: `tollbook can-require-deposit A1 --monthly 60.00`
    """
    applicant = (customer, tariff, service_class)
    if any(applicant) if account else not all(applicant):
        raise typer.BadParameter("give either ACCOUNT, or --customer with --tariff and --class")
    estimates = {"monthly": monthly, "nonrecurring": nonrecurring}
    with o.asking(book, on, known_at) as then:
        if account:
            answer = then.can_require_deposit(account, **estimates)
        else:
            wanted = cast(ServiceClass, service_class)
            answer = then.can_require_deposit_of(
                customer, tariff=tariff, service_class=wanted, **estimates
            )
    if as_json:
        show_json(answer)
        return
    yes = "Yes." if answer.amount is None else f"Yes, up to {dollars(answer.amount)}."
    who = answer.account or f"customer {answer.customer}"
    say(f"May a deposit be required of {who} on {answer.on}? {yes if answer else 'No.'}")
    show_reasons(answer.reasons, conditions=True)
