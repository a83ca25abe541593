"""The book as it was known at one position of its log."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import cached_property, partial
from itertools import groupby, islice
from operator import itemgetter
from typing import Protocol, TypeVar

from eventsourcing.application import AggregateNotFoundError, Repository

from tollbook import domain
from tollbook.application.clock import Clock
from tollbook.application.codec import Codec
from tollbook.application.log import END, Log
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.routine import Abridged, Omission, unrelated_to
from tollbook.domain.carrier.book import ERASED_ACCOUNT, ERASURES, CustomerErased
from tollbook.domain.core.aggregate import Aggregate
from tollbook.domain.core.errors import NotFound, nearest
from tollbook.domain.core.event import Event, Voided, stamp
from tollbook.domain.core.history import History
from tollbook.ledger.case import Case
from tollbook.tariffs.tariff import Tariff

A = TypeVar("A", bound=Aggregate)
T = TypeVar("T")

BATCH = 200
"""How many histories are read, checked or closed together."""


def batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    stream = iter(items)
    while batch := list(islice(stream, size)):
        yield batch


class Source(Protocol):
    """What a view needs of the application that opened it."""

    recorder: Log
    mapper: Codec
    clock: Clock
    by: str
    tariffs: dict[str, tuple[str, Tariff]]

    @property
    def repository(self) -> Repository[str]: ...


class View:
    """With `upto=END` it is live, and sees what its own transaction records."""

    def __init__(self, office: Source, upto: int = END) -> None:
        self.office = office
        self.log = office.recorder
        self.upto = upto
        self._tariffs: dict[str, Tariff] = {}
        self._kinds: dict[str, bool] = {}
        self._at_hand: History | None = None
        """The account being worked on. A rule that reaches for it need not read it again."""

    @cached_property
    def now(self) -> datetime:
        """One instant for a whole transaction, so that no `known_at` sees half an import."""
        return self.office.clock.now()

    @cached_property
    def clock_steps(self) -> list[tuple[int, int]]:
        return self.log.clock_steps(self.upto)

    def forget_clock_steps(self) -> None:
        vars(self).pop("clock_steps", None)

    def _on_time(self, events: list[Event]) -> list[Event]:
        """One that was recorded while the clock was ahead counts from when that came right."""
        for since, position in self.clock_steps:
            if ahead := [each for each in events if since <= each.position < position]:
                instant = self._decoded(position).recorded_at
                for each in ahead:
                    stamp(each, recorded_at=instant)
        return events

    def histories(
        self, shelf: str, subjects: Sequence[str], unread: Omission | int = 0
    ) -> Iterator[History]:
        """One for each subject, in the order given; empty where nothing is recorded."""
        decode = self.office.mapper.decode_all
        for batch in batches(subjects):
            found = {
                subject: list(rows)
                for subject, rows in groupby(
                    self.log.rows(shelf, batch, self.upto, unread), itemgetter(0)
                )
            }
            for subject in batch:
                yield History(subject, self._on_time(decode(found.get(subject, ()))))

    def history(self, shelf: str, subject: str, after: int = 0) -> History:
        return next(self.histories(shelf, [subject], after))

    def abridged(self, accounts: Sequence[str], omission: Omission) -> Iterator[History]:
        """Their histories, which read what is omitted on demand: so before any is added to."""
        for read in self.histories("account", accounts, omission):
            whole = partial(self._log_of, read.subject)
            yield Abridged(read, omission, whole) if read.log else read

    def _log_of(self, account: str) -> Sequence[Event]:
        return self.history("account", account).log

    def event(self, position: int) -> Event:
        return self._on_time([self._decoded(position)])[0]

    def _decoded(self, position: int) -> Event:
        stop = min(position, self.upto)
        found = self.log.select_notifications(position, 1, stop) if 0 < position < END else ()
        if not found:
            raise NotFound(f"the log has no position {position}")
        return self.office.mapper.to_domain_event(found[0])

    def subjects(self, kind: str, value: str) -> list[str]:
        return sorted({subject for _, subject, _ in self.log.look_up(kind, [value], self.upto)})

    def values(self, kind: str) -> Iterator[str]:
        """Every value of a kind of lookup, such as "account" or "tariff", in order."""
        after = ""
        while page := self.log.values(kind, after, 10 * BATCH, self.upto):
            yield from page
            after = page[-1]

    def as_known_at(self, position: int) -> "View":
        """It has from this one whatever the later entries cannot have changed."""
        then = View(self.office, upto := min(position, self.upto))
        if self.upto == END or self.clock_steps:
            return then
        then.clock_steps = []
        then._kinds = {kind: False for kind, has in self._kinds.items() if not has}
        then._tariffs = {n: x for n, x in self._tariffs.items() if x.facts.log[-1].position <= upto}
        if (held := self._at_hand) is not None:
            then._at_hand = History(held.subject, [e for e in held.log if e.position <= upto])
        return then

    def voids(self) -> Iterator[Voided]:
        start, stop = 1, min(self.upto, END - 1)
        while page := self.log.select_notifications(start, BATCH, stop, [Voided.topic]):
            events = map(self.office.mapper.to_domain_event, page)
            yield from (event for event in events if isinstance(event, Voided))
            start = page[-1].id + 1

    def erasures(self, account: str) -> list[CustomerErased]:
        now = View(self.office)
        found = now.histories(ERASURES, now.subjects(ERASED_ACCOUNT, account))
        return [event for history in found for event in history.of(CustomerErased)]

    def has_any(self, kind: str) -> bool:
        """Asked once a view, since a rule may ask it for every account."""
        if kind not in self._kinds:
            self._kinds[kind] = bool(self.log.values(kind, "", 1, self.upto))
        return self._kinds[kind]

    def tariff(self, tariff: str) -> Tariff:
        if tariff not in self._tariffs:
            last = self.log.last_hash("tariff", tariff, self.upto)
            if last is None:
                known = nearest(tariff, self.values("tariff"))
                raise NotFound(f"the book has no tariff {tariff!r}{known}")
            cached = self.office.tariffs.get(tariff)
            if cached is None or cached[0] != last:
                facts = self.history("tariff", tariff)
                cached = self.office.tariffs[tariff] = last, Tariff(facts)
            self._tariffs[tariff] = cached[1]
        return self._tariffs[tariff]

    def forget_tariffs(self) -> None:
        self._tariffs.clear()
        self._kinds.clear()

    def case_of(self, history: History) -> Case | None:
        if not (openings := history.of(AccountOpened)):
            return None
        return Case(openings[0], history, self.tariff(openings[0].tariff), self)

    def find_case(self, account: str) -> Case | None:
        if self._at_hand is not None and self._at_hand.subject == account:
            return self.case_of(self._at_hand)
        return self.case_of(self.history("account", account))

    def in_turn(self, accounts: Sequence[str]) -> Iterator[Case]:
        """For work on one account after another, which records nothing."""
        for history in self.histories("account", accounts):
            self._at_hand = history if self.upto < END else None
            if case := self.case_of(history):
                yield case

    def outline(self, account: str) -> Case | None:
        return self.case_of(self.history_for(account))

    def history_for(self, account: str, *kinds: type[Event]) -> History:
        """Quicker than `history` for a caller that wants only these of the routine kinds."""
        return next(self.abridged([account], Omission(kinds=unrelated_to(kinds))))

    def case(self, account: str) -> Case:
        return self.required_case(self.history("account", account))

    def cases(self, accounts: Iterable[str] | None = None) -> Iterator[Case]:
        """Those named, each of which must exist, or all in order of account. It streams."""
        for batch in batches(self.values("account") if accounts is None else accounts):
            found = self.histories("account", batch)
            yield from filter(
                None, map(self.case_of if accounts is None else self.required_case, found)
            )

    def required_case(self, history: History) -> Case:
        if case := self.case_of(history):
            return case
        later = not history.log and self.log.look_up("account", [history.subject], END)
        when = " as known then; it was recorded later" if later else ""
        raise NotFound(f"the book has no account {history.subject}{when}")

    def load(self, kind: type[A], subject: str, ref: str = "", day: date = date.max) -> A | None:
        """An aggregate at the end of a day, or None if it had not begun."""
        stream = kind.stream(subject, ref)

        def as_known(initial: A | None, events: Iterable[Event]) -> A | None:
            known = (event for event in events if event.position <= self.upto)
            return kind.project(initial, known, stream, day)

        try:
            return self.office.repository.get(stream, projector_func=as_known)
        except AggregateNotFoundError:
            return None

    def aggregate(self, kind: type[A], subject: str, ref: str = "", day: date = date.max) -> A:
        """As `load`, for one that must exist."""
        if (found := self.load(kind, subject, ref, day)) is None:
            noun = kind.stream_name if ref or kind.stream_name == "customer" else "account"
            which = f"{ref} of {subject}" if ref else subject
            when = "" if day == date.max else f" on {day}"
            raise NotFound(f"the book has no {noun} {which}{when}")
        return found

    def customer(self, customer: str, day: date) -> "domain.Customer":
        return self.aggregate(domain.Customer, customer, day=day)
