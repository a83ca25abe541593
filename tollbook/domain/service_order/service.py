"""What an account subscribes to: its lines and items, each under some plan and term."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property

from attrs import field, frozen

from tollbook.domain.core.roster import NOBODY, Roster
from tollbook.domain.core.values import ServiceClass


@frozen(kw_only=True, cache_hash=True)
class Agreement:
    """The plan and the term under which some of an account's lines and items are had."""

    plan: str = ""
    """Empty for the tariff's default plan."""
    term: int = 0
    term_start: date | None = None
    term_notice: date | None = None
    """When the customer first said that the term is not to be renewed."""
    monthly: Decimal | None = None
    """The contract price of a plan that is priced case by case."""


@frozen
class Line:
    """One access line of an account. Its county decides its E911 fee."""

    number: str = ""
    """Empty for a line whose number the book was not told."""
    county: str = ""
    since: date | None = field(default=None, eq=False)
    address: str = field(default="", eq=False)
    agreement: Agreement | None = field(default=None, eq=False)
    """None while it goes with the account's."""
    key: str = field(default="", eq=False)
    """It keeps this under a new number. An order's further lines, which have none, share one."""
    interlata: str = field(default="", eq=False)
    intralata: str = field(default="", eq=False)
    """The codes of its toll carriers, or `none`. Empty where no choice stands."""


@frozen
class Item:
    """A feature, listing, circuit or toll-free service that is billed beside the plan."""

    item: str
    quantity: int = 1
    monthly: Decimal | None = None
    since: date | None = field(default=None, eq=False)
    number: str = field(default="", eq=False)
    """Its own, such as a toll-free or a forwarding number."""
    line: str = field(default="", eq=False)
    """The number of the line that it is on, and goes with."""
    county: str = field(default="", eq=False)
    address: str = field(default="", eq=False)
    agreement: Agreement | None = field(default=None, eq=False)
    """None while it goes with the account's."""
    key: str = field(default="", eq=False)
    """It keeps this under a new number."""


PartName = tuple[Agreement | None, str]
"""An agreement, and the key of a line or item that stands apart from the others that have it."""
ACCOUNTS_PART: PartName = None, ""


def _lines(lines: Iterable[Line]) -> Roster[Line]:
    return Roster.of(lines)


def _items(items: Iterable[Item]) -> Roster[Item]:
    return Roster.of(items)


@frozen(kw_only=True)
class Service(Agreement):
    """Its own plan and term are those that a line or an item has unless it is given others."""

    service_class: ServiceClass
    started: date | None = None
    """None until an install order is completed."""
    lines: Roster[Line] = field(default=NOBODY, converter=_lines)
    items: Roster[Item] = field(default=NOBODY, converter=_items)
    toll_free: tuple[str, ...] = ()
    """Toll-free numbers that were ordered as lines. They are none."""
    address: str = ""
    county: str = ""

    @property
    def numbers(self) -> tuple[str, ...]:
        """Of its lines."""
        return tuple(line.number for line in self.lines if line.number)

    @property
    def all_numbers(self) -> tuple[str, ...]:
        """With those of its items."""
        return *self.numbers, *(each.number for each in self.items if each.number), *self.toll_free

    @property
    def units(self) -> tuple[Line | Item, ...]:
        return *self.lines, *self.items

    @property
    def agreement(self) -> Agreement:
        return Agreement(
            plan=self.plan,
            term=self.term,
            term_start=self.term_start,
            term_notice=self.term_notice,
            monthly=self.monthly,
        )

    def under(self, agreement: Agreement) -> "Service":
        return self._part(agreement, self.lines, self.items)

    def only(self, *units: Line | Item) -> "Service":
        """Nothing but some lines and items, under the agreement that they share."""
        return self._part(
            units[0].agreement if units else None,
            [each for each in units if isinstance(each, Line)],
            [each for each in units if isinstance(each, Item)],
        )

    def _part(
        self, agreement: Agreement | None, lines: Iterable[Line], items: Iterable[Item]
    ) -> "Service":
        agreed = agreement or self
        return Service(
            plan=agreed.plan,
            term=agreed.term,
            term_start=agreed.term_start,
            term_notice=agreed.term_notice,
            monthly=agreed.monthly,
            service_class=self.service_class,
            started=self.started,
            lines=lines,
            items=items,
            toll_free=self.toll_free,
            address=self.address,
            county=self.county,
        )

    @cached_property
    def parts(self) -> tuple["Service", ...]:
        """One for each agreement, the account's first. A rule of a plan or a term takes a part."""
        return tuple(self.split().values())

    def split(
        self, apart: frozenset[str] = frozenset(), among: Iterable[PartName] | None = None
    ) -> dict[PartName, "Service"]:
        """As `parts`, but the lines and items with one of these keys make parts of their own.

        With `among`, it gives only those parts and the account's.
        """
        lines, items = self.lines.by(part_of, apart), self.items.by(part_of, apart)
        if all(len(each) == (ACCOUNTS_PART in each) for each in (lines, items)):
            return {ACCOUNTS_PART: self}
        names = [
            x for x in ((*lines, *items) if among is None else among) if x in lines or x in items
        ]
        names.sort(key=lambda x: (0, lines[x].start) if x in lines else (1, items[x].start))
        return {
            name: self._part(name[0], lines.get(name, NOBODY), items.get(name, NOBODY))
            for name in dict.fromkeys([ACCOUNTS_PART, *names])
        }

    def leading(self, apart: frozenset[str] = frozenset()) -> list[PartName]:
        """With the account's, these parts hold the first line of each plan."""
        return [part_of(lines[0], apart) for lines in self.lines.by(own_plan).values()]

    @property
    def agreements(self) -> list[Agreement]:
        """Those that its lines and items have of their own. One may come twice."""
        return [x for x in (*self.lines.by(_agreement), *self.items.by(_agreement)) if x]

    def sample(self, kind: Callable[..., Hashable], *given: object) -> "Service":
        """With only the first line and the first item of each kind."""
        lines = [alike[0] for alike in self.lines.by(kind, *given).values()]
        return self._part(None, lines, [x[0] for x in self.items.by(kind, *given).values()])

    @property
    def plans(self) -> Counter[str]:
        """How many lines have each plan."""
        count = Counter[str]()
        for plan, lines in self.lines.by(own_plan).items():
            count[self.plan if plan is None else plan] += len(lines)
        return count

    @property
    def quantities(self) -> Counter[str]:
        """How many there are of each item."""
        return Counter({name: quantity_of(x) for name, x in self.items.by(name_of).items()})

    def unit(self, number: str) -> Line | Item | None:
        """The line or the item that has a number."""
        found = number and (
            self.items.having("number", number) or self.lines.having("number", number)
        )
        return found[-1] if found else None

    def holds(self, number: str) -> bool:
        """Whether it is among `all_numbers`."""
        return self.unit(number) is not None or number in self.toll_free

    def beyond(self, other: "Service") -> list[Line | Item]:
        """The lines and items that another state of the same service lacks, or has changed."""
        return [*self.lines.beyond(other.lines), *self.items.beyond(other.items)]

    def numbers_beyond(self, other: "Service") -> list[str]:
        """Those of `all_numbers` that another state of the same service does not hold."""
        numbers = [each.number for each in self.beyond(other) if each.number]
        if self.toll_free is not other.toll_free:
            numbers += self.toll_free
        return [number for number in numbers if not other.holds(number)]

    def with_items(self, key: str) -> list[Line | Item]:
        """The line or item with a key, and then the items that are on it."""
        units: list[Line | Item] = [*self.lines.having("key", key), *self.items.having("key", key)]
        numbers = dict.fromkeys(each.number for each in units if each.number)
        return [*units, *(item for n in numbers for item in self.items.having("line", n))]

    def of_number(self, number: str) -> "Service":
        """That line or item alone; or all of it, if it has none with the number."""
        return self.only(unit) if (unit := self.unit(number)) else self


def own_plan(unit: Line | Item) -> str | None:
    return unit.agreement.plan if unit.agreement else None


def carriers_of(line: Line) -> tuple[str, str]:
    return line.interlata, line.intralata


def name_of(item: Item) -> str:
    return item.item


def quantity_of(items: Roster[Item]) -> int:
    return sum(each * len(alike) for each, alike in items.by(_quantity).items())


def _quantity(item: Item) -> int:
    return item.quantity


def _agreement(unit: Line | Item) -> Agreement | None:
    return unit.agreement


def part_of(unit: Line | Item, apart: frozenset[str]) -> PartName:
    return unit.agreement, unit.key if unit.key in apart else ""
