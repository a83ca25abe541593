"""What the audit's page holds for one account. Amounts are in cents, and days are ISO text."""

import json
from datetime import date
from typing import NamedTuple

from tollbook.application.codec import stored_fields
from tollbook.domain.consequences import implied
from tollbook.domain.core.event import STAMPS, Assessment, Event, Voided
from tollbook.domain.core.money import to_cents
from tollbook.ledger.case import Case
from tollbook.projections.account.chronicle import chronicle
from tollbook.projections.balance.over_time import known_on, versions
from tollbook.projections.customer.holder import holder_of

_SHOWN_ELSEWHERE = {
    *STAMPS,
    "on",
    "account",
    "ref",
    "name",
    "address",
    "shelf",
    "subject",
    "stream",
}


class AccountData(NamedTuple):
    account: str
    name: str
    record: str
    """JSON, which the page unpacks only when the account is opened."""


def account_data(case: Case, day: date) -> AccountData | None:
    if case.history.events[0].on > day:
        return None
    events, brought = chronicle(case, day).events, list(implied(case.opened, case.history))
    voids = {event.target: known_on(event) for event in events if isinstance(event, Voided)}
    record = {
        "tariff": case.tariff.id,
        "class": case.services.on(day).service_class,
        "events": [_line(e, voids.get(e.position)) for e in events if e not in brought],
        "versions": [
            (known, since, [(on, *map(to_cents, figures)) for on, figures in points])
            for known, since, points in versions(case, day)
        ],
    }
    return AccountData(case.id, holder_of(case, day).name, compact(record))


def compact(value: object) -> str:
    """JSON that cannot end the script element that holds it."""
    return json.dumps(value, separators=(",", ":"), default=str).replace("<", "\\u003c")


def _line(event: Event, voided: date | None) -> tuple[object, ...]:
    kind = (event.row or event.topic.partition(".")[2]).replace("-", " ")
    label = f"{kind.capitalize()} {event.ref}".strip()
    amounts = to_cents(event.effect), to_cents(event.deposit_effect)
    return event.position, event.on, known_on(event), label, *amounts, _details(event), voided


def _details(event: Event) -> str:
    if isinstance(event, Assessment):
        return f"{event.text} ({event.clause})" if event.clause else event.text
    hidden = {*_SHOWN_ELSEWHERE, *event.secrets}
    return ", ".join(
        f"{name.replace('_', ' ')}: {value}"
        for name, value in stored_fields(event).items()
        if name not in hidden
        and not isinstance(value, tuple)
        and not (name == "amount" and abs(value) in (abs(event.effect), abs(event.deposit_effect)))
    )
