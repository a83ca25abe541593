"""The grounds on which a deposit may be required of a present customer."""

from collections.abc import Iterator, Sequence
from datetime import date

from tollbook.domain.account.standing import (
    AT_CUSTOMERS_REQUEST,
    MOVE,
    CutOff,
    Disconnected,
    NoticeMailed,
)
from tollbook.domain.core.dates import add_months
from tollbook.domain.core.event import Event
from tollbook.domain.core.reasons import Reason, count
from tollbook.ledger.judges.deposit.record import Tenure
from tollbook.tariffs.schema.deposit import PresentCustomer

UNPOSTED_DEPOSIT = "deposit"
"""The ground of a notice or a cut-off for not posting a required deposit."""


def has_ground(rule: PresentCustomer, tenures: Sequence[Tenure], day: date, asked: date) -> Reason:
    """`asked` is the earliest day on which the deposit may have been asked for."""
    for tenure in tenures:
        for ground, events in _grounds(rule, tenure, asked):
            return rule.reason(True, f"Account {tenure.case.id} {ground}.", events, day)
    lacking = ["no disconnection that counts"]
    lacking += ["no dishonored payment"] * rule.dishonor
    lacking += ["no failure to post a deposit"] * rule.unposted_deposit
    text = (
        f"There is no ground for a deposit from a present customer: fewer than "
        f"{count(rule.late_bills, 'late bill')} in {rule.months} months, {', '.join(lacking)}."
    )
    return rule.reason(False, text, on=day)


def _grounds(
    rule: PresentCustomer, tenure: Tenure, asked: date
) -> Iterator[tuple[str, Sequence[Event]]]:
    def recent(then: date, months: int | None) -> bool:
        return months is None or asked < add_months(then, months)

    late = [(day, bill) for day, bill in tenure.late_bills if recent(day, rule.months)]
    if len(late) >= rule.late_bills:
        days = ", ".join(str(day) for day, _ in late)
        yield f"has {count(len(late), 'late bill')} ({days})", [bill for _, bill in late]
    for ended in tenure.events(Disconnected):
        counts = (
            ended.reason in rule.disconnected_for
            if rule.disconnected_for
            else ended.reason not in (AT_CUSTOMERS_REQUEST, MOVE)
        )
        if counts and recent(ended.on, rule.disconnected_within_months):
            yield f"was disconnected for {ended.reason} on {ended.on}", [ended]
    if rule.dishonor:
        for dishonor in tenure.dishonors:
            yield f"had payment {dishonor.of} dishonored on {dishonor.on}", [dishonor]
    if rule.unposted_deposit:
        steps: list[NoticeMailed | CutOff] = [*tenure.events(NoticeMailed), *tenure.events(CutOff)]
        for step in steps:
            if step.reason == UNPOSTED_DEPOSIT:
                yield f"had not posted a required deposit by {step.on}", [step]
