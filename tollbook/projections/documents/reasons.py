"""The letter that says why service was denied or terminated."""

from collections.abc import Iterator
from typing import Literal

from attrs import frozen

from tollbook.domain.account.standing import AT_CUSTOMERS_REQUEST, MOVE, Disconnected
from tollbook.domain.core.event import Event
from tollbook.domain.service_order.events import ServiceDenied
from tollbook.ledger.case import Case
from tollbook.projections.documents.notice import ground_in_words
from tollbook.projections.documents.parties import Paper, holder, sender
from tollbook.tariffs.schema.documents import Details, Documents
from tollbook.tariffs.schema.terms import Contact

Refusal = ServiceDenied | Disconnected


@frozen(kw_only=True)
class ReasonsDocument(Paper):
    """All that is printed in the letter that says why service was denied or ended."""

    action: Literal["denial", "termination"]
    ground: str
    reason: str
    clause: str
    """Empty for a ground that the tariff does not list."""
    commission: Contact | None


def refusals(case: Case) -> Iterator[Refusal]:
    """The denials, and the disconnections that the carrier chose to make."""
    for event in case.history:
        if isinstance(event, Refusal) and event.reason not in (AT_CUSTOMERS_REQUEST, MOVE):
            yield event


def reasons_number(refusal: Event) -> str:
    return refusal.ref or f"R{refusal.position}"


def reasons_document(case: Case, refusal: Refusal, given: Details) -> ReasonsDocument:
    """`case` is as known when the refusal was recorded."""
    edition = case.tariff.on(refusal.on)
    documents, rule = edition.part(Documents), edition.terms.disconnection.get(refusal.reason)
    return ReasonsDocument(
        kind="reasons",
        number=reasons_number(refusal),
        account=case.id,
        date=refusal.on,
        carrier=sender(edition, given),
        customer=holder(case, refusal.on),
        action="denial" if isinstance(refusal, ServiceDenied) else "termination",
        ground=refusal.reason,
        reason=ground_in_words(documents, refusal.reason),
        clause=rule.clause if rule else "",
        commission=edition.heading.commission if documents.notice.commission else None,
    )
