"""The Account: its opening, and whether it is in service. Its money is in `bill` and `entries`."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, Self

from attrs import frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.customer import CustomerRegistered
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase
from tollbook.domain.history import History
from tollbook.domain.service_order import OPENING_ORDER, OrderCompleted, OrderPlaced
from tollbook.domain.standing import MOVE, Disconnected, Restored, StatusChanged
from tollbook.domain.values import Keyword, Months, Name, Phone, ServiceClass

Status = Literal["active", "suspended", "disconnected"]


@frozen(kw_only=True, slots=False)
class AccountOpened(AccountEvent):
    """Opens an account and starts its service that day, with no connection charge."""

    topic = "account.opened"
    row = "open"
    phase = Phase.OPENING

    tariff: Keyword
    service_class: ServiceClass
    name: str = ""
    address: str = ""
    customer: Name = ""
    """Ties several accounts to one customer. Without it the customer has the account's id."""
    line: Phone = ""
    lines: int = 1
    county: Keyword = ""
    plan: Keyword = ""
    term: Months = 0
    """Months of a term agreement."""
    bill_day: int | None = None
    """The book issues bills only for an account that has one."""

    @classmethod
    def family(cls) -> type[Event]:
        return AccountOpened

    def lookups(self) -> list[tuple[str, str]]:
        return [("account", self.account), *([("line", self.line)] if self.line else [])]

    def implies(self, history: History) -> Iterator[Event]:
        yield self._registration()
        yield OrderPlaced(on=self.on, account=self.account, ref=OPENING_ORDER, kind="install")
        yield OrderCompleted(on=self.on, account=self.account, of=OPENING_ORDER)

    def _registration(self) -> CustomerRegistered:
        return CustomerRegistered(
            on=self.on,
            account=self.account,
            customer=self.customer or self.account,
            name=self.name,
            address=self.address,
            service_class=self.service_class,
        )

    def check(self, history: History) -> None:
        if self.bill_day is not None and not 1 <= self.bill_day <= 31:
            problem = "it must be a day of the month, 1 to 31"
            raise CannotHaveHappened(problem, column="bill_day", value=self.bill_day)
        if not 1 <= self.lines <= 10_000:
            problem = "it must lie between 1 and 10,000"
            raise CannotHaveHappened(problem, column="lines", value=self.lines)
        for other in history.of(AccountOpened):
            if other is not self and (other.position or other is history.of(AccountOpened)[0]):
                problem = f"{self.account} is already opened, on {other.on}"
                raise CannotHaveHappened(problem, column="account", value=self.account)


@frozen(kw_only=True, slots=False)
class ApplicationTaken(AccountOpened):
    """Opens an account whose service waits for an install order."""

    topic = "account.application-taken"
    row = "apply"

    def implies(self, history: History) -> Iterator[Event]:
        yield self._registration()


def check_opened(event: AccountEvent, history: History) -> None:
    openings = history.of(AccountOpened)
    if not openings:
        problem = f"there is no account {event.account}; an open row must create it"
        raise CannotHaveHappened(problem, column="account", value=event.account)
    if event.on < openings[0].on and not event.may_precede_opening:
        problem = f"{event.account} was not opened until {openings[0].on}"
        raise CannotHaveHappened(problem, column="date", value=event.on)


@frozen
class Disconnection:
    """From the day of a disconnection up to the day on which service was restored, if ever."""

    event: Disconnected
    until: date | None = None


@frozen(kw_only=True)
class Account(Aggregate):
    opened: AccountOpened
    changes: tuple[StatusChanged, ...] = ()
    disconnections: tuple[Disconnection, ...] = ()

    @classmethod
    def of(cls, history: History) -> Self:
        changes: list[StatusChanged] = []
        spans: list[Disconnection] = []
        for event in history.of(StatusChanged):
            if isinstance(event, Disconnected) and event.reason == MOVE:
                continue
            if spans and spans[-1].until is None:
                if not isinstance(event, Restored):
                    continue
                spans[-1] = Disconnection(spans[-1].event, event.on)
            elif isinstance(event, Disconnected):
                spans.append(Disconnection(event))
            changes.append(event)
        opened = history.of(AccountOpened)[0]
        return cls(opened=opened, changes=tuple(changes), disconnections=tuple(spans))

    def status(self, day: date) -> Status:
        last = next((event for event in reversed(self.changes) if event.on <= day), None)
        if last is None or isinstance(last, Restored):
            return "active"
        return "disconnected" if isinstance(last, Disconnected) else "suspended"

    def disconnection(self, day: date) -> Disconnected | None:
        """The disconnection that is in force at the end of a day."""
        for span in self.disconnections:
            if span.event.on <= day and (span.until is None or day < span.until):
                return span.event
        return None
