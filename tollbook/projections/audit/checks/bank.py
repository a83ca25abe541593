"""Items from the bank that no account shows yet."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.event import positions
from tollbook.domain.money import dollars
from tollbook.projections.audit.finding import Report, Unchecked
from tollbook.projections.case import Records
from tollbook.projections.held import waiting

CODES = {
    "bank-item-held": "A payment or return is held, so some account's balance may be wrong.",
}


def check_book(records: Records, day: date) -> Iterator[Report]:
    for item in waiting(records, day):
        yield Unchecked(
            account=item.ref,
            date=item.on,
            code="bank-item-held",
            clause="",
            text=f"A {item.kind} of {dollars(item.amount)} is held: {item.reason}.",
            events=positions([item]),
        )
