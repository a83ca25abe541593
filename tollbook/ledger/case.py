"""All that a rule may look at: one account's history and its tariff."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import Protocol, TypeVar

from tollbook import domain
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.routine import Omission, at_hand, recent
from tollbook.domain.account.tariff_plans import TariffPlanTaken
from tollbook.domain.carrier.book import CustomerErased
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.core.history import History
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.domain.service_order.events import OrderCompleted, OrderPlaced
from tollbook.tariffs.schema.rule import EVERY_CLASS, Term
from tollbook.tariffs.tariff import Tariff

T = TypeVar("T", bound=Term)


class Records(Protocol):
    """The rest of the book as known at one moment, for the few rules that reach past a history."""

    def history(self, shelf: str, subject: str, after: int = 0) -> History:
        """With `after`, only what was recorded after that position."""

    def subjects(self, kind: str, value: str) -> list[str]:
        """The histories with an event whose `lookups` hold this pair. It may since be voided."""

    def values(self, kind: str) -> Iterable[str]:
        """Every value of a kind of lookup, in order."""

    def as_known_at(self, position: int) -> "Records": ...

    def voids(self) -> Iterable[Voided]:
        """Every one in the book, in the order of recording."""

    def erasures(self, account: str) -> Iterable[CustomerErased]:
        """Those that touched an account, however late: an erasure reaches into the past."""

    def has_any(self, kind: str) -> bool: ...

    def tariff(self, tariff: str) -> Tariff: ...

    def find_case(self, account: str) -> "Case | None": ...

    def outline(self, account: str) -> "Case | None":
        """As `find_case`, but quicker for a rule that seldom asks about its bills or payments."""

    def cases(self) -> "Iterator[Case]":
        """Every account, in order. It streams."""

    def customer(self, customer: str, day: date) -> "domain.Customer": ...


class Case:
    def __init__(
        self,
        opened: AccountOpened,
        history: History,
        tariff: Tariff,
        records: Records,
        supposed: Mapping[str, Tariff] | None = None,
    ) -> None:
        """`supposed` stands in for the book's copies of the account's other tariffs."""
        self.id = opened.account
        self.opened = opened
        self.history = history
        self.tariff = tariff
        self.records = records
        self._supposed = supposed or {}
        self._others: dict[str, list[Case]] = {}

    def through(self, day: date) -> "Case":
        """Without the events dated after a day."""
        return self._with(self.history.through(day))

    def before(self, act: Event) -> "Case":
        """As it stood when one of its events took place."""
        return self._with(self.history.before(act))

    def plus(self, events: Iterable[Event]) -> "Case":
        return self._with(self.history.plus(events))

    def having(self, events: Iterable[Event]) -> "Case":
        """With these events in the place of its own."""
        return self._with(History(self.id, list(events)))

    def outlined(self) -> "Case":
        """For a rule that asks about no bill, payment, fee or notice: the old ones stay unread."""
        return self._with(at_hand(self.history, Omission()))

    def _with(self, history: History) -> "Case":
        if history is self.history:
            return self
        return Case(self.opened, history, self.tariff, self.records, self._supposed)

    @cached_property
    def other_tariffs(self) -> dict[str, Tariff]:
        """Those of which it has ever taken a plan, by id. A bill may hold a voided one's lines."""
        taken = recent(self.history).log if self.history.has_held(TariffPlanTaken) else ()
        names = dict.fromkeys(each.tariff for each in taken if isinstance(each, TariffPlanTaken))
        return {name: self._supposed.get(name) or self.records.tariff(name) for name in names}

    @property
    def tariffs(self) -> list[Tariff]:
        """Its own, and then the others."""
        return [self.tariff, *self.other_tariffs.values()]

    @cached_property
    def account(self) -> "domain.Account":
        return domain.Account.find(self.history) or domain.Account(opened=self.opened)

    @cached_property
    def services(self) -> "domain.Services":
        fold = domain.with_carriers if self.history.first(domain.PicChanged) else domain.by_orders
        return domain.Services(self.opened, self.outlined().history, fold)

    def class_on(self, day: date) -> str:
        return self.services.on(max(day, self.opened.on)).service_class

    def under(self, rule: T | None, day: date) -> list[T]:
        """Those of a rule and its fellows that are for the account's class of service."""
        if rule is None:
            return []
        if not rule.also and rule.classes == EVERY_CLASS:
            return [rule]
        rules = rule.with_others
        return [r for r in rules if r.classes == EVERY_CLASS or self.class_on(day) in r.classes]

    def empowered(self, rule: T | None, day: date) -> list[T]:
        """`under`, for what the carrier may do only if its own tariff's rule says so."""
        rules = self.under(rule, day)
        return rules if rules and rules[0] is rule else []

    def due_dates(self, billed: date, due: date | None) -> tuple[date, date]:
        """A bill's due date and its first late day."""
        return self.tariff.due_dates(billed, due, self.class_on)

    def if_completed(
        self, order: OrderPlaced, day: date, to: "domain.Service | None" = None
    ) -> "list[domain.Step]":
        """What an open order would do on a day, to the service of that day unless one is given."""
        done = OrderCompleted(on=day, account=self.id, of=order.ref)
        return domain.steps_of(order, done, to or self.services.on(day), self.history, self.opened)

    @cached_property
    def disputes(self) -> "list[domain.Dispute]":
        return domain.Dispute.all(self.history)

    def holder(self, day: date) -> str:
        """The id of the customer who holds the account on a day."""
        registered = self.history.last(CustomerRegistered, day)
        return registered.customer if registered else self.opened.customer or self.id

    def other_accounts(self, day: date) -> list["Case"]:
        """The holder's other accounts, through that day."""
        holder = self.holder(day)
        return [
            case.through(day)
            for case in self._ever_held_by(holder)
            if case.opened.on <= day and case.holder(day) == holder
        ]

    def others_under_its_tariff(self, day: date) -> list["Case"]:
        return [case for case in self.other_accounts(day) if case.tariff.id == self.tariff.id]

    def _ever_held_by(self, customer: str) -> list["Case"]:
        if customer not in self._others:
            names = (
                name for name in self.records.subjects("customer", customer) if name != self.id
            )
            self._others[customer] = list(filter(None, map(self.records.find_case, names)))
        return self._others[customer]
