"""Which term agreement applies on a day.

Where the tariff has renewal, a term renews for its own length, at the prices of that day.
"""

from datetime import date

from attrs import frozen

from tollbook.domain.core.dates import add_months
from tollbook.domain.service_order.service import Agreement
from tollbook.tariffs.schema.service_order import Orders
from tollbook.tariffs.tariff import Tariff


@frozen
class Term:
    months: int = 0
    """Picks the price. 0 is month to month."""
    since: date | None = None
    """The day whose prices it keeps, where a tariff fixes them."""
    last_day: date | None = None
    """None if no term binds the customer. The answer may be another on the day after this."""


def term_on(service: Agreement, day: date, tariff: Tariff | None = None) -> Term:
    """Where a tariff has no renewal, a term that has run out keeps its length's price, unfixed."""
    if not (service.term and (start := service.term_start)):
        return Term()
    renewal = tariff.on(start).part(Orders).renewal if tariff else None
    since, months = start, service.term
    while True:
        last_day = add_months(start, months)
        if tariff and renewal and service.term_notice and service.term_notice <= last_day:
            last_day = max(last_day, tariff.end(renewal, service.term_notice))
            return Term(service.term, since, last_day) if day <= last_day else Term()
        if day <= last_day:
            return Term(service.term, since, last_day)
        if not renewal:
            return Term(service.term)
        since, months = last_day, months + service.term
