"""Where in the log the transaction that recorded an account's event ends."""

from tollbook.application.codec import instant_text
from tollbook.application.view import View
from tollbook.domain.calls.events import CALLS
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import business_order
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.ledger.case import Case


def recorded_through(view: View, case: Case, event: Event) -> int:
    """A transaction's events share their instant.

    Under a frozen clock later transactions share it too. They are told apart by this: one
    transaction records an account's events side by side, from one source, in business order.
    """
    assert event.recorded_at is not None
    end = min(view.log.last_position("recorded_at", instant_text(event.recorded_at)), view.upto)
    related = (*case.history.log, *view.history(CALLS, case.id).log, *case.tariff.facts.log)
    later = {each.position: each for each in related if event.position < each.position <= end}
    last = event
    for position, each in sorted(later.items()):
        if not _follows(each, last):
            end = position - 1
            break
        last = each
    # A deposit may come before the opening, in another file of the same import.
    return max(end, min(each.position for each in case.history.of(CustomerRegistered)))


def _follows(event: Event, last: Event) -> bool:
    return (
        event.position == last.position + 1
        and _origin(event) == _origin(last)
        and business_order(event) >= business_order(last)
    )


def _origin(event: Event) -> str:
    """The command, or the file without its row."""
    return event.source.rpartition(":")[0] or event.source
