"""Which term agreement applies on a day."""

from datetime import date

from attrs import frozen

from tollbook.domain.dates import add_months
from tollbook.domain.service import Service

_A_CENTURY = 1200


@frozen
class Term:
    months: int = 0
    """Picks the price. 0 is month to month."""
    since: date | None = None
    """The day whose prices it keeps, where a tariff fixes them."""
    last_day: date | None = None
    """The answer may be another on the day after this."""


def term_on(service: Service, day: date) -> Term:
    """A term that has run out keeps its length's price, which is then no longer fixed."""
    if not (service.term and service.term_start):
        return Term()
    last_day = add_months(service.term_start, min(service.term, _A_CENTURY))
    return (
        Term(service.term, service.term_start, last_day) if day <= last_day else Term(service.term)
    )
