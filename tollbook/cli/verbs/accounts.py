"""Finding an account, and asking how it stands."""

from typing import Annotated

import typer

import tollbook
from tollbook import projections
from tollbook.adapters.plain import own_fields, plain
from tollbook.cli.group import Group
from tollbook.cli.options import Account, Question
from tollbook.cli.output import (
    cell,
    entry_cells,
    say,
    show_eligibility,
    show_figures,
    show_json,
    show_reasons,
    show_table,
)
from tollbook.cli.overview import show_matches, show_overview
from tollbook.domain.account.standing import NONPAYMENT, Service, Stage
from tollbook.domain.core.errors import NotFound
from tollbook.domain.core.event import Event

verbs = Group("Accounts")


@verbs.verb()
def find(
    ask: Question,
    text: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="A name, a telephone number or an id.")
    ],
) -> None:
    """Find accounts by name, telephone number, account or customer.

    A name may be any parts of its words, in any order, case or accents. A number may be whole, or
    its last four or seven digits. An id may be whole, or what follows its last hyphen. No character
    is a wildcard, and empty text is refused.

    Former names, holders and numbers are found too, and so is the name on a sub-account's bills. A
    disconnected account's numbers are former ones. No match is an answer, with status 0.

    A search reads every name in the log, and then the history of each account that may match. So
    its time grows with the book and with the matches, to which there is no limit.

    Example: `tollbook find ada example`
    """
    with ask.as_of() as then:
        ask.answer(then.find(" ".join(text)), show_matches)


@verbs.verb()
def show(ask: Question, account: Account) -> None:
    """An account at a glance: who it is, how it stands, and its story in plain words.

    The status is 0 even if the account has an audit finding. In Python it is `overview`.

    Example: `tollbook show A1 --on 2024-03-31`
    """
    with ask.as_of() as then:
        try:
            overview = then.overview(account)
        except NotFound as error:
            hint = "`tollbook find TEXT` looks for one by name or telephone number"
            raise NotFound(f"{error}; {hint}") from None
    ask.answer(overview, show_overview)


@verbs.verb()
def owed(
    ask: Question,
    account: Annotated[str | None, typer.Argument(help="Without it, every account.")] = None,
) -> None:
    """What was owed on a day, with the open items and the reasons.

    Example: `tollbook owed A1 --on 2024-01-20 --known-at 2024-01-22`
    """
    with ask.as_of() as then:
        if account is not None:
            ask.answer(then.owed(account), _show_owed)
        elif ask.as_json:
            accounts = (plain(each, details=False) for each in then.owed_by_all())
            show_json({"on": then.on, "accounts": accounts})
        else:
            rows = (
                (a.account, a.balance, a.past_due, a.fees, a.disputed) for a in then.owed_by_all()
            )
            show_table(("Account", "Balance", "Past due", "Fees", "Disputed"), rows)


def _show_owed(owed: "tollbook.Owed") -> None:
    figures = {
        "Balance": owed.balance,
        "Past due": owed.past_due,
        "Fees": owed.fees,
        "Disputed": owed.disputed,
    }
    show_figures(f"Owed by {owed.account} on {owed.on}", figures)
    if owed.items:
        say()
        rows = (
            (i.kind, i.ref, i.date, i.due, i.days_past_due or None, i.unpaid, i.disputed or None)
            for i in owed.items
        )
        show_table(("Open item", "Ref", "Date", "Due", "Days past due", "Unpaid", "Disputed"), rows)
    show_reasons(owed.reasons)


@verbs.verb()
def balances(ask: Question) -> None:
    """Every account's balance on a day, and their total.

    Example: `tollbook balances --on 2024-03-31`
    """
    with ask.as_of() as then:
        ask.answer(then.balances(), _show_balances)


def _show_balances(answer: "tollbook.Balances") -> None:
    rows = [(each.account, each.balance) for each in answer.accounts]
    show_table(("Account", "Balance"), [*rows, ("Total", answer.total)])


@verbs.verb()
def history(ask: Question, account: Account) -> None:
    """An account's events in business order, with when and by whom each was recorded.

    Example: `tollbook history A1 --on 2024-03-31`
    """
    with ask.as_of() as then:
        ask.answer(then.history(account), _show_history)


def _show_history(answer: "projections.Chronicle") -> None:
    show_table(
        ("No.", "Date", "Event", "Effect", "Recorded", "By", "Source", "Details"),
        (
            (
                event.position,
                event.on,
                f"{event.topic} (voided)" if event.position in answer.voided else event.topic,
                *entry_cells(event),
                _details(event),
            )
            for event in answer.events
        ),
    )


def _details(event: Event) -> str:
    fields = {name: value for name, value in own_fields(event).items() if name != "bank_mark"}
    if "text" in fields:
        return f"{fields['text']} ({fields.get('clause', 'no clause')})"
    return " ".join(
        f"{name}={cell(value)}" for name, value in fields.items() if not isinstance(value, tuple)
    )


@verbs.verb()
def can_disconnect(
    ask: Question,
    account: Account,
    reason: Annotated[str, typer.Option(help="The ground: nonpayment, fraud, ...")] = NONPAYMENT,
    stage: Annotated[
        Stage | None, typer.Option(help="Where the tariff has two. Default: the next.")
    ] = None,
    service: Annotated[Service, typer.Option(help="To block one service alone.")] = "basic",
) -> None:
    """Whether service may be suspended or disconnected, and if not, from when.

    It answers for the next stage: suspension, or termination if service is suspended already.

    Example: `tollbook can-disconnect A1 --on 2024-02-01`
    """
    with ask.as_of() as then:
        answer = then.can_disconnect(account, reason, stage=stage, service=service)
    what = answer.account if service == "basic" else f"the {service} service of {answer.account}"
    question = f"May {what} be cut off for {reason} on {answer.on}?"
    ask.answer(answer, lambda _: show_eligibility(question, answer))
