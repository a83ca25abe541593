"""Who has the assisted service, and since when."""

from datetime import date

from tollbook.domain.account.assistance import (
    AssistanceCertified,
    AssistanceChanged,
    certification,
)
from tollbook.domain.core.dates import add_days
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.assistance import Assistance


def assisted(case: Case, day: date) -> bool:
    return certification(case.history, day) is not None


def retroactive_days(case: Case, day: date) -> int:
    rule = case.tariff.on(day).part(Assistance).retroactive
    return rule.days if rule else 0


def assisted_spans(case: Case, today: date) -> list[tuple[date, date]]:
    """The first and last day of each, as they stand on `today`."""
    spans: list[tuple[date, date]] = []
    for event in (each for each in case.history.of(AssistanceChanged) if each.on <= today):
        ongoing = bool(spans) and spans[-1][1] == date.max
        if isinstance(event, AssistanceCertified) and not ongoing:
            started = None if spans else case.services.on(event.on).started
            if not started or event.on > add_days(started, retroactive_days(case, event.on)):
                started = event.on
            spans.append((started, date.max))
        elif ongoing and not isinstance(event, AssistanceCertified):
            spans[-1] = spans[-1][0], event.on
    return spans
