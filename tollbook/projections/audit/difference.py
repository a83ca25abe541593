"""How an account's answers for one day changed between two moments of knowledge."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.money import total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.interest import unpaid_interest
from tollbook.projections.balance.owed import owed
from tollbook.projections.disconnection.eligibility import can_disconnect
from tollbook.projections.refund.eligibility import can_refund

Figure = Decimal | bool | None
"""None where a rate that it needs had not been supplied."""


@frozen(kw_only=True)
class Change:
    """One figure, as it was answered at each of two moments of knowledge."""

    figure: str
    before: Figure
    after: Figure


@frozen(kw_only=True)
class AccountDiff:
    """The figures of one account that changed, with the events that may explain them."""

    account: str
    changes: tuple[Change, ...]
    events: tuple[Event, ...]
    """What the book learned in between that bears on the day, in the order it learned it."""


@frozen(kw_only=True)
class Diff:
    """How the answers for one day changed between two moments of knowledge."""

    on: date
    before: int
    after: int
    """The two moments, as positions in the log."""
    accounts: tuple[AccountDiff, ...]
    """Those for which a figure changed."""


def difference(
    case: Case, day: date, position: int, earlier: Callable[[str], Case | None]
) -> AccountDiff | None:
    """`earlier` finds an account as it was known at the position."""
    own, shared = (
        [event for event in history.log if event.position > position and event.on <= day]
        for history in (case.history, case.tariff.facts)
    )
    if not own and not shared:
        return None
    old = earlier(case.id) or Case(case.opened, History(case.id, []), case.tariff, case.records)
    before, after = _figures(old, day), _figures(case, day)
    changes = tuple(
        Change(figure=name, before=before[name], after=after[name])
        for name in after
        if before[name] != after[name]
    )
    if not changes:
        return None
    if shared and _figures(Case(case.opened, case.history, old.tariff, case.records), day) == after:
        shared = []
    events = sorted((*own, *shared), key=lambda event: event.position)
    return AccountDiff(account=case.id, changes=changes, events=tuple(events))


def _figures(case: Case, day: date) -> dict[str, Figure]:
    case = case.through(day)
    answer, deposit = owed(case, day), Deposit.of(case.history)
    try:
        interest: Figure = total(unpaid_interest(case, each, day) for each in deposit.holdings)
    except MissingFigure:
        interest = None
    may_be_cut_off = case.history.of(NoticeMailed) or answer.past_due
    return {
        "balance": answer.balance,
        "past_due": answer.past_due,
        "fees": answer.fees,
        "disputed": answer.disputed,
        "deposit": deposit.principal,
        "interest_accrued": interest,
        "can_refund": bool(deposit.held and can_refund(case, day)),
        "can_disconnect": bool(may_be_cut_off and can_disconnect(case, day)),
    }
