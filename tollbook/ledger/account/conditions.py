"""A tariff's condition, held against a record. Each test explains itself."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tollbook import domain
from tollbook.domain.account.bills import Bill
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import dollars, rounded, total
from tollbook.domain.core.reasons import Reason, count
from tollbook.ledger.account.record import Record
from tollbook.tariffs.schema.condition import NOUNS, Condition, Counted, Level, Tally, members
from tollbook.tariffs.schema.rule import Rule


class Verdict(NamedTuple):
    met: bool
    text: str
    events: Sequence[Event] = ()


def holds(condition: Condition | None, record: Record) -> bool:
    """An absent one does."""
    return all(each.met for each in verdicts(condition, record))


def reasons(rule: Rule, condition: Condition | None, record: Record) -> Iterator[Reason]:
    """One for each test."""
    return (rule.reason(*each, record.day) for each in verdicts(condition, record))


def verdict(condition: Condition | None, record: Record) -> Verdict:
    """On the whole of it, worded by the tests that decide it."""
    found = list(verdicts(condition, record))
    unmet = [each for each in found if not each.met]
    return _together(not unmet, unmet or found)


def verdicts(condition: Condition | None, record: Record) -> Iterator[Verdict]:
    if condition is None:
        return
    yield from _standing(condition, record)
    yield from (_tally(what, tally, record) for what, tally in condition.tallies())
    yield from _sums(condition, record)
    for member in members(condition.all):
        yield from verdicts(member, record)
    for group, wanted in ((condition.any, True), (condition.none, False)):
        if found := [verdict(member, record) for member in members(group)]:
            met = [each for each in found if each.met]
            yield _together(bool(met) == wanted, met[:1] or found)


def turning_days(condition: Condition | None, record: Record) -> Iterator[date]:
    """Those on which time alone may change the verdict. Some may be past."""
    tariff, day = record.case.tariff, record.day
    for each in condition.each() if condition else ():
        for what, tally in each.tallies():
            if period := tally.within or record.within:
                yield from (tariff.end(period, mark.day) for mark in record.marks(what, tally))
        if each.in_service and (started := record.case.services.on(day).started):
            yield tariff.end(each.in_service, started)
        if each.status:
            yield from (status.until + ONE_DAY for status in record.statuses() if status.until)
        if each.on_days:
            coming = (add_days(day, n) for n in range(1, 367))
            yield from (later for later in coming if f"{later:%m-%d}" in each.on_days)


def _together(met: bool, parts: Sequence[Verdict]) -> Verdict:
    events = [event for each in parts for event in each.events]
    return Verdict(met, " ".join(each.text for each in parts), events)


def _standing(condition: Condition, record: Record) -> Iterator[Verdict]:
    case, day = record.case, record.day
    if condition.term_agreement:
        from tollbook.ledger.service.term import term_on  # heavy: the rules of orders and bills

        bound = any(
            term_on(part, day, case.tariff).last_day for part in case.services.on(day).parts
        )
        yield Verdict(
            bound, f"Service is {'under a term agreement' if bound else 'month to month'}."
        )
    if period := condition.in_service:
        if started := case.services.on(day).started:
            full = case.tariff.end(period, started)
            yield Verdict(
                full <= day, f"Service began on {started}; it has run {period} on {full}."
            )
        else:
            yield Verdict(False, "Service has not begun.")
    if kinds := condition.status:
        held = [each for each in record.statuses() if each.kind in kinds]
        said = f"the status {held[0].kind}" if held else f"no status {' or '.join(kinds)}"
        yield Verdict(bool(held), f"The customer has {said}.", held[:1])
    if kind := condition.requested:
        asked = domain.request_for(case.history, kind, record.held_since, day)
        said = f"asked for the {kind} on {asked.on}" if asked else f"has not asked for the {kind}"
        yield Verdict(bool(asked), f"The customer {said}.", [asked] if asked else [])
    if condition.back_bill:
        bill = record.bill_in_question()
        served = bill.served if isinstance(bill, Bill) else None
        said = f"is a back-bill, for service through {served}" if served else "is no back-bill"
        yield Verdict(bool(served), f"The bill {said}.", [bill] if bill else [])
    if days := condition.on_days:
        yield Verdict(f"{day:%m-%d}" in days, f"It is looked at each year on {' and '.join(days)}.")


def _tally(what: Counted, tally: Tally, record: Record) -> Verdict:
    found, period = record.marks(what, tally), tally.within or record.within
    text = count(len(found), NOUNS[what]) + tally.which + (f" in {period}" if period else "")
    text += f" ({', '.join(str(mark.day) for mark in found)})" if found else ""
    text += f"; at least {tally.least} needed" if tally.least else ""
    text += f"; at most {tally.at_most} allowed" if tally.at_most is not None else ""
    return Verdict(tally.allows(len(found)), f"{text}.", [mark.event for mark in found])


def _sums(condition: Condition, record: Record) -> Iterator[Verdict]:
    if level := condition.past_due:
        ledgers = record.ledgers()
        due = total(each.past_due for each in ledgers)
        given_up = total(each.written_off for each in ledgers)
        said = f"{dollars(due)} is past due" if due else "Nothing is past due"
        said += f", and {dollars(given_up)} was written off and is still unpaid" if given_up else ""
        bills = [item.event for each in ledgers for item in each.bills if item.due < record.day]
        yield _level(level, due + given_up, said, bills, record)
    if level := condition.bill:
        if bill := record.bill_in_question():
            said = f"Bill {bill.ref} is for {dollars(bill.effect)}"
            yield _level(level, bill.effect, said, [bill], record, bill.on)
        else:
            yield Verdict(False, "There has been no bill.")
    if level := condition.average_bill:
        if (mean := record.average_bill()) is None:
            yield Verdict(False, "Nothing shows the average bill.")
        else:
            yield _level(level, mean, f"The average bill is {dollars(rounded(mean))}", [], record)


def _level(
    level: Level,
    value: Decimal,
    said: str,
    events: Sequence[Event],
    record: Record,
    before: date = date.max,
) -> Verdict:
    if level.is_nothing:
        return Verdict(value <= 0, f"{said}.", events)
    figures, met = record.figures(value, before), True
    for words, amount, is_within in level.bounds():
        try:
            bound = amount.value(figures)
        except MissingFigure as missing:
            return Verdict(False, f"{said}; it must be {words} {amount}, and {missing}.", events)
        if bound is not None:
            shown = dollars(bound := rounded(bound))
            said += f"; it must be {words} {amount}" + (
                f", which is {shown}" * (shown != str(amount))
            )
            met = met and is_within(value, bound)
    return Verdict(met, f"{said}.", events)
