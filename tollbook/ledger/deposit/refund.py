"""The conditions on which a deposit must go back, or a guarantor be released."""

from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.opening import records_begin
from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.domain.deposit.holding import Holding, held_parts
from tollbook.ledger.account import conditions
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.record import Record
from tollbook.ledger.case import Case
from tollbook.ledger.service.cycle import Cycle
from tollbook.tariffs.schema.rule import cited
from tollbook.tariffs.schema.terms import RefundInService, Settlement


def refund_conditions(ledger: Ledger, since: date) -> Iterator[Reason]:
    """For security held since a day, at the end of the ledger's day."""
    case, day = ledger.case, ledger.day
    terms = case.tariff.terms(day).deposit
    disconnected = case.account.disconnection(day)
    if disconnected and since > disconnected.on:
        last = time_to_settle(case, since, day)
        text = f"It was posted to have service restored, and is due back if that is not by {last}."
        yield terms.settlement.reason(last <= day, text, [disconnected], day)
    elif disconnected:
        text = (
            f"Service ended on {disconnected.on}. The deposit pays the balance, and the rest is "
            f"due back by {settlement_deadline(case, disconnected)}."
        )
        reason = terms.settlement.reason(True, text, [disconnected], day)
        yield evolve(reason, clause=cited(settlement_rules(case, day)))
        if (payable := payout_day(case, disconnected)) > disconnected.on:
            text = f"The payout waits for the final bill, until {payable}."
            yield terms.settlement.reason(payable <= day, text, on=day)
    elif earned := _fell_due(ledger, since):
        yield from earned
    elif terms.refund:
        yield from _under_any(ledger, since, case.under(terms.refund, day) or [terms.refund])
    else:
        text = "While service goes on, the tariff does not require a refund."
        yield (terms.early_return or terms.settlement).reason(False, text, on=day)
    if terms.held_by_dispute:
        pending = [dispute.opened for dispute in case.disputes if dispute.is_open(day)]
        refs = ", ".join(opened.ref for opened in pending)
        text = f"Dispute {refs} is open, and holds it." if pending else "No dispute is open."
        yield terms.held_by_dispute.reason(not pending, text, pending, day)


def is_due(ledger: Ledger, since: date) -> bool:
    return not is_too_new(ledger, since) and all_met(refund_conditions(ledger, since))


def is_too_new(ledger: Ledger, since: date) -> bool:
    """Whether security stays, however the customer pays. This needs no reasons worded."""
    case, day = ledger.case, ledger.day
    ripe = (_ripe(case, since, rule, day) <= day for rule in refund_rules(case, day))
    return not (case.account.disconnection(day) or any(ripe) or ledger.as_it_stood)


def due_parts(ledger: Ledger, holding: Holding) -> list[Holding]:
    """The separately required deposits that must go back."""
    return [part for part in held_parts(holding) if is_due(ledger, part.since)]


def final_bill_day(case: Case, ended: Disconnected) -> date:
    """The day of disconnection; or, if the book had billed past it unawares, its next bill day."""
    stale = [
        b.on
        for b in case.history.of(BillIssued)
        if b.on >= ended.on and 0 < b.position < ended.position
    ]
    return Cycle(case).bill_day_after(stale[-1]) if stale and case.opened.bill_day else ended.on


def payout_day(case: Case, ended: Disconnected) -> date:
    """The first day on which what is left of a deposit may be paid out."""
    if case.opened.bill_day:
        return final_bill_day(case, ended)
    rules = settlement_rules(case, ended.on)
    waited = add_days(ended.on, rules[0].awaits_final_bill_days)
    latest = min([waited, *(case.tariff.end(r, ended.on) for r in rules if not _from_the_bill(r))])
    return min(latest, next((b.on for b in case.history.of(Bill) if b.on >= ended.on), latest))


def settlement_deadline(case: Case, disconnected: Disconnected) -> date:
    ended, rules = disconnected.on, settlement_rules(case, disconnected.on)
    if rules[0].awaits_final_bill_days or case.opened.bill_day:
        billed = payout_day(case, disconnected) if any(map(_from_the_bill, rules)) else ended
    else:
        billed = next((bill.on for bill in case.history.of(Bill) if bill.on >= ended), ended)
    return min(case.tariff.end(rule, billed if _from_the_bill(rule) else ended) for rule in rules)


def time_to_settle(case: Case, start: date, ruled_on: date) -> date:
    """The last day for a return whose days begin later than the disconnection."""
    return min(case.tariff.end(rule, start) for rule in settlement_rules(case, ruled_on))


def settlement_rules(case: Case, day: date) -> list[Settlement]:
    return case.under(case.tariff.terms(day).deposit.settlement, day)


def refund_rules(case: Case, day: date) -> list[RefundInService]:
    return case.under(case.tariff.terms(day).deposit.refund, day)


def next_turning_day(ledger: Ledger, since: date) -> date | None:
    """The next day on which time alone could turn a no into a yes."""
    case, day = ledger.case, ledger.day
    days = [change for change in case.tariff.change_days() if change > day]
    if ended := case.account.disconnection(day):
        days += time_to_settle(case, since, day), payout_day(case, ended)
    for rule in refund_rules(case, day) if case.services.on(day).started else ():
        days.append(ripe := _ripe(case, since, rule, day))
        if ripe <= day:
            days += conditions.turning_days(rule.when, _record(ledger, since, rule))
    return min((turning for turning in days if turning > day), default=None)


def _from_the_bill(rule: Settlement) -> bool:
    return rule.counted_from == "final-bill"


def _ripe(case: Case, since: date, rule: RefundInService, day: date) -> date:
    """The period runs from the deposit, the start of service or of the records: the latest."""
    started = case.services.on(day).started or day
    return case.tariff.end(rule, max(since, started, records_begin(case.history)))


def _record(ledger: Ledger, since: date, rule: RefundInService) -> Record:
    within = None if rule.is_nothing else rule
    return Record(ledger.case, ledger.day, lambda: ledger, within, held_since=since)


def _fell_due(ledger: Ledger, since: date) -> list[Reason]:
    """What fell due on a set day of the year does not wait for the next."""
    for day, then in ledger.as_it_stood.items():
        for rule in refund_rules(ledger.case, day):
            if f"{day:%m-%d}" in rule.set_days and all_met(
                met := [*_in_service(then, since, rule)]
            ):
                text = f"It fell due on {day}, as follows, and stays due until it is paid."
                return [rule.reason(True, text, on=day), *met]
    return []


def _under_any(ledger: Ledger, since: date, rules: list[RefundInService]) -> Iterator[Reason]:
    """Where one rule calls for the refund, the others are cited and stand in nobody's way."""
    if len(rules) == 1:
        yield from _in_service(ledger, since, rules[0])  # so that `is_due` can stop early
        return
    tried = [list(_in_service(ledger, since, rule)) for rule in rules]
    is_due = any(map(all_met, tried))
    for rule, reasons in zip(rules, tried, strict=True):
        if is_due and not all_met(reasons):
            unmet = " ".join(reason.text for reason in reasons if not reason.met)
            yield rule.reason(True, f"A kinder rule governs, and not this one: {unmet}")
        else:
            yield from reasons


def _in_service(ledger: Ledger, since: date, rule: RefundInService) -> Iterator[Reason]:
    day, service = ledger.day, ledger.case.services.on(ledger.day)
    if service.service_class not in rule.classes:
        text = f"A refund in service is not required for {service.service_class} service."
        yield rule.reason(False, text, on=day)
    ripe, held = _ripe(ledger.case, since, rule, day), f"Held since {since}"
    if service.started and service.started > since:
        held += f", in service since {service.started}"
    if (begins := records_begin(ledger.case.history)) > since:
        held += f", with a record of payment since {begins}"
    text = f"{held}." if rule.is_nothing else f"{held}; {rule} are complete on {ripe}."
    if not service.started:
        text = f"{held}; its {rule} run from the start of service, which is to come."
    yield rule.reason(ripe <= day and bool(service.started), text, on=day)
    yield from conditions.reasons(rule, rule.when, _record(ledger, since, rule))
