"""Whether an applicant's record of earlier service rules out a deposit."""

from collections.abc import Iterator, Sequence
from datetime import date

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.standing import NONPAYMENT, Disconnected
from tollbook.domain.core.dates import ONE_DAY, add_months
from tollbook.domain.core.event import Event
from tollbook.domain.core.reasons import Reason, count
from tollbook.domain.deposit.requests import PriorServiceShown
from tollbook.ledger.judges.deposit.record import Tenure
from tollbook.tariffs.schema.deposit import GoodRecord


def not_exempt(
    rule: GoodRecord, tenures: Sequence[Tenure], service_class: str, applied: date
) -> Reason:
    earliest = add_months(applied, -rule.within_months)
    cut_off: list[Event] = [
        event
        for tenure in tenures
        for event in tenure.events(Disconnected)
        if event.reason == NONPAYMENT and event.on >= earliest
    ]
    letters = [
        letter
        for tenure in tenures
        for letter in tenure.events(PriorServiceShown)
        if (letter.service_class or tenure.case.opened.service_class) == service_class
        and letter.until >= earliest
    ]
    if cut_off := cut_off + [letter for letter in letters if letter.disconnections]:
        text = f"The applicant has been disconnected for nonpayment since {earliest}."
        return rule.reason(True, text, cut_off, applied)
    clean = (
        *_elsewhere(rule, letters, earliest, applied),
        *_here(rule, tenures, service_class, earliest, applied),
    )
    if not clean:
        text = (
            f"Nothing shows {rule.months} months of {service_class} service since {earliest} with "
            f"at most {count(rule.most_late_bills, 'late bill')} and no dishonored payment."
        )
        return rule.reason(True, text, letters, applied)
    where, start, late, events = clean[0]
    text = (
        f"No deposit may be required: the applicant had {rule.months} months of service {where} "
        f"from {start}, with {count(late, 'late bill')} and no dishonored payment."
    )
    return rule.reason(False, text, events, applied)


CleanYear = tuple[str, date, int, Sequence[Event]]
"""Where it was, its first day, its late bills, and the events that show it."""


def _elsewhere(
    rule: GoodRecord, letters: Sequence[PriorServiceShown], earliest: date, applied: date
) -> Iterator[CleanYear]:
    for letter in letters:
        start = max(letter.since, earliest)
        long_enough = add_months(start, rule.months) <= min(letter.until + ONE_DAY, applied)
        if long_enough and letter.late_bills <= rule.most_late_bills and not letter.dishonors:
            where = f"with {letter.provider or 'an earlier carrier'}"
            yield where, start, letter.late_bills, [letter]


def _here(
    rule: GoodRecord, tenures: Sequence[Tenure], service_class: str, earliest: date, applied: date
) -> Iterator[CleanYear]:
    """An account whose bills are not in the book shows nothing of how they were paid."""
    billed = [t for t in tenures if t.events(Bill) and any(t.spans(service_class))]
    late = [day for tenure in billed for day, _ in tenure.late_bills]
    dishonors = [event.on for tenure in billed for event in tenure.dishonors]
    where = f"on {', '.join(tenure.case.id for tenure in billed)}"
    for since, until in _joined([span for t in billed for span in t.spans(service_class)]):
        first = max(since, earliest)
        for start in sorted({first, *(day + ONE_DAY for day in late + dishonors if day >= first)}):
            end = add_months(start, rule.months)
            lates, returned = (
                sum(start <= day < end for day in days) for days in (late, dishonors)
            )
            if end <= min(until, applied) and lates <= rule.most_late_bills and not returned:
                yield where, start, lates, [tenure.case.opened for tenure in billed]


def _joined(spans: list[tuple[date, date]]) -> list[tuple[date, date]]:
    joined: list[tuple[date, date]] = []
    for since, until in sorted(spans):
        if joined and since <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(until, joined[-1][1])
        else:
            joined.append((since, until))
    return joined
