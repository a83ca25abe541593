"""What each change of toll carrier costs, and who pays it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.carrier.toll_carriers import CarrierWithdrew
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.money import rounded
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.presubscription.events import PicChanged, SwitchbackRequested
from tollbook.domain.service_order.events import OrderCompleted, OrderPlaced
from tollbook.ledger.case import Case
from tollbook.ledger.presubscription.carriers import rules_on, withdrawal_of
from tollbook.tariffs.schema.presubscription import ChangeCharge


@frozen
class Cost:
    act: PicChanged | SwitchbackRequested
    change: PicChanged
    """The act itself, or the change that it undoes."""
    rule: ChangeCharge
    amount: Decimal | None
    """None where no price is filed or supplied."""
    payer: str
    """The carrier that withdrew; empty for the customer."""


def costs(case: Case) -> Iterator[Cost]:
    """One for each change and requested switchback outside the free days."""
    history = case.history
    acts: list[tuple[PicChanged | SwitchbackRequested, PicChanged]] = [
        *((change, change) for change in history.of(PicChanged)),
        *((b, history.answered(b, PicChanged, b.of)) for b in history.of(SwitchbackRequested)),
    ]
    for act, change in acts:
        rule = rules_on(case, act.on).change_charge
        installed = rule and _installed(case, change.line, act.on)
        if rule and installed and act.on > add_days(installed, rule.free_days):
            price = case.tariff.rate("pic-change", act.on) if rule.amount is None else rule.amount
            amount = None if price is None else rounded(price)
            yield Cost(act, change, rule, amount, _withdrawn_carrier(case, act, change))


def _installed(case: Case, line: str, day: date) -> date | None:
    """A line that was added later has free days of its own."""
    for done in reversed(case.history.of(OrderCompleted)):
        order = case.history.find(OrderPlaced, done.of)
        if line and done.on <= day and order and (order.kind, order.line) == ("add-line", line):
            return done.on
    return case.services.on(day).started


def _withdrawn_carrier(
    case: Case, act: PicChanged | SwitchbackRequested, change: PicChanged
) -> str:
    if not case.tariff.facts.of(CarrierWithdrew):
        return ""
    state = Presubscription.of(case.history.before(act))
    left = (each.carrier for each in state.choices(change.scope, state.line_of(change)))
    return next((carrier for carrier in left if withdrawal_of(case, carrier, act.on)), "")
