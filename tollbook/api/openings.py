"""Opening an account: with its service, or as an application for it."""

from typing import Unpack

from tollbook import domain
from tollbook.api import commands
from tollbook.api.commands.part import BookPart
from tollbook.application.options import Options
from tollbook.domain.core.values import ServiceClass


class Openings(BookPart):
    """The commands of `Book` that begin an account, and return its handle."""

    def open_account(
        self,
        account: str,
        *,
        tariff: str,
        service_class: ServiceClass,
        name: str = "",
        address: str = "",
        customer: str = "",
        line: str = "",
        lines: int | None = None,
        county: str = "",
        plan: str = "",
        term: int | None = None,
        bill_day: int | None = None,
        **options: Unpack[Options],
    ) -> "commands.AccountHandle":
        """Opens an account and starts its service that day, with no connection charge.

        `tariff` is a shipped or adopted id. With a `bill_day` the book issues the account's bills.
        `customer` is the holder's id, and is the account's if not given. A plan of the wrong class
        is Forbidden, as is a second line beside an assisted one.
        """
        self._record(
            domain.Account.open,
            options,
            account=account,
            tariff=tariff,
            service_class=service_class,
            name=name,
            address=address,
            customer=customer,
            line=line,
            lines=lines,
            county=county,
            plan=plan,
            term=term,
            bill_day=bill_day,
        )
        return self._handle(account)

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
    ) -> "commands.AccountHandle":
        """Opens an account whose service starts when its install order is completed."""
        who = {"name": name, "address": address, "customer": customer, "county": county}
        terms = {"tariff": tariff, "service_class": service_class, "bill_day": bill_day}
        self._record(domain.Account.apply, options, account=account, **who, **terms)
        return self._handle(account)

    def _handle(self, account: str) -> "commands.AccountHandle":
        return commands.AccountHandle(self._office, account)
