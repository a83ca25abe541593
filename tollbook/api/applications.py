"""Taking an application for service."""

from typing import TYPE_CHECKING, Unpack

from tollbook.api.part import BookPart
from tollbook.application.commands import Options
from tollbook.domain.account import ApplicationTaken
from tollbook.domain.values import ServiceClass

if TYPE_CHECKING:
    from tollbook.api.account import AccountHandle


class Applications(BookPart):
    def apply(
        self,
        account: str,
        *,
        tariff: str,
        service_class: ServiceClass,
        name: str = "",
        address: str = "",
        customer: str = "",
        county: str = "",
        bill_day: int | None = None,
        **options: Unpack[Options],
    ) -> "AccountHandle":
        """Opens an account whose service starts when its install order is completed."""
        from tollbook.api.account import AccountHandle

        who = {"name": name, "address": address, "customer": customer, "county": county}
        terms = {"tariff": tariff, "service_class": service_class, "bill_day": bill_day}
        self._record(ApplicationTaken, options, account=account, **who, **terms)
        return AccountHandle(self._office, account)
