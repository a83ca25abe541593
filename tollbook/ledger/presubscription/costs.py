"""What each change of toll carrier costs, and who pays it."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen

from tollbook.domain.core.dates import add_days
from tollbook.domain.core.money import rounded
from tollbook.domain.presubscription.events import PicChanged, SwitchbackRequested
from tollbook.ledger.case import Case
from tollbook.ledger.presubscription.carriers import rules_on, withdrawal_of
from tollbook.ledger.presubscription.lines import lines_concerned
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
    lines: int
    """How many `amount` is for."""


def costs(case: Case) -> Iterator[Cost]:
    """For each change and requested switchback, one for each payer of a line past its free days."""
    history = case.history
    acts: list[tuple[PicChanged | SwitchbackRequested, PicChanged]] = [
        *((change, change) for change in history.of(PicChanged)),
        *((b, history.answered(b, PicChanged, b.of)) for b in history.of(SwitchbackRequested)),
    ]
    for act, change in acts:
        if (rule := rules_on(case, act.on).change_charge) is None:
            continue
        payers = Counter(_payers(case, act, change, rule))
        if payers and rule.per == "change":
            payers = Counter([max(payers)])
        price = case.tariff.rate("pic-change", act.on) if rule.amount is None else rule.amount
        for payer, lines in payers.items():
            amount = None if price is None else rounded(price) * lines
            yield Cost(act, change, rule, amount, payer, lines)


def _payers(
    case: Case, act: PicChanged | SwitchbackRequested, change: PicChanged, rule: ChangeCharge
) -> Iterator[str]:
    """One for each line whose carrier it changes. A line added later has free days of its own."""
    for line in lines_concerned(case.outlined().before(act), change, act.on):
        if act.on <= add_days(line.since, rule.free_days):
            continue
        left = line.choice
        if act is change and left and left.carrier == change.carrier:
            continue
        if act is change or left is change or change.line:
            yield left.carrier if left and withdrawal_of(case, left.carrier, act.on) else ""
