"""One fact is made of what two tables, or a table and the book, each say of it.

Deposit interest, for example, may be in the receivables and in the deposit ledger. With `also` on
either side, facts of that type with the same account and date are recorded once, with the columns
of both.

- If they differ in a column, or in what they add to the balance, that is a fault, which names both
  rows and both values. Where one gives `unknown` as a value, the other's value holds.
- If each table has one that the other lacks, within the other's dates, their dates disagree. That
  is a fault.
- It is also a fault if the table that `also` names is given, covers the day, and lacks the fact.
- If only one table is given, the fact is recorded from it.
- If the book has it from an earlier import, it is a duplicate. If the new table says more, the
  entry is voided and recorded whole.
- A deposit went back before the records if it is older than the ledger that `also` names, and that
  ledger has a `deposit_balance` and no row for the account. It is left out, with a warning.
- A `deposit-credit` that is known only as one credit is principal up to the deposit held. The rest
  is interest.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from attrs import Factory, define, evolve

from tollbook.application.imports.extracts import Fact, Share
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.core.history import History
from tollbook.domain.core.inputs import inputs
from tollbook.domain.core.money import dollars, total
from tollbook.domain.core.personal import is_erased
from tollbook.domain.deposit.events import DepositCredited, DepositEvent
from tollbook.domain.originals import Refusal

UNKNOWN = "unknown"
"""A value that says nothing, and so gives way to any other."""


@define(eq=False)
class _Shared:
    """One fact, and all who tell of it."""

    event: Event
    recorded: Event | None = None
    is_voided: bool = False
    tellers: list[tuple[Share, Fact]] = Factory(list)

    @property
    def where(self) -> str:
        if self.tellers:
            return " row ".join(self.tellers[0][1].event.source.rsplit(":", 1))
        return f"the book, at position {self.event.position},"

    def is_told_by(self, share: Share) -> bool:
        return any(teller is share for teller, _ in self.tellers)

    def is_in(self, table: str) -> bool:
        return any(teller.span.extract.table == table for teller, _ in self.tellers)


class Merger:
    """For one history. Each table offers the whole fact, so all but the first are duplicates."""

    def __init__(self, history: History, shares: Sequence[Share]) -> None:
        self._history, self._shares = history, shares
        self.refusals: list[Refusal] = []
        self.warnings: list[str] = []
        kinds = {kind for share in shares for kind in share.span.extract.shared}
        standing = {event.position for event in history.standing}
        self._facts = [
            _Shared(event, event, event.position not in standing)
            for event in sorted(history.log, key=lambda each: each.position not in standing)
            if type(event) in kinds
        ]

    def files(self) -> list[list[Event]]:
        """The events of each share, after the voids of the entries that they complete."""
        for share in self._shares:
            shared = [fact for fact in share.facts if _is_shared(fact, share)]
            for fact in [fact for fact in shared if not self._join(share, fact)]:
                self._begin(share, fact)
        for each in self._facts:
            if each.recorded is None:
                self._require_of_the_others(each)
                each.event = self._split(each)
        gone = self._returned_before_the_records()
        whole = {id(fact): each.event for each in self._facts for _, fact in each.tellers}
        files = [
            [
                _as_told(whole.get(id(fact)), fact.event)
                for fact in share.facts
                if fact.event != gone
            ]
            for share in self._shares
        ]
        return [list(self._replacements()), *files]

    def _rivals(self, share: Share, event: Event) -> list[_Shared]:
        alike = (each for each in self._facts if type(each.event) is type(event))
        return [each for each in alike if not each.is_told_by(share)]

    def _join(self, share: Share, fact: Fact) -> bool:
        for each in self._rivals(share, fact.event):
            if each.event.on == fact.event.on and not _difference(fact.event, each.event):
                each.tellers.append((share, fact))
                each.event = each.event if each.is_voided else _completed(each, fact.event)
                return True
        return False

    def _begin(self, share: Share, fact: Fact) -> None:
        """It is new, unless another of its kind is left over that it should have agreed with."""
        event, table = fact.event, share.span.extract.table
        rivals = (x for x in self._rivals(share, event) if not (x.is_voided or x.is_in(table)))
        for each in sorted(rivals, key=lambda each: abs(each.event.on - event.on)):
            if self._should_be_one(share, event, each):
                column, here, there = _difference(event, each.event) or ("", "", "")
                problem = f"this {event.row} has {column} {here}, but {each.where} has {there}"
                self.refusals.append((event, CannotHaveHappened(problem, column=column)))
                each.tellers.append((share, fact))
                return
        self._facts.append(_Shared(event, tellers=[(share, fact)]))

    def _should_be_one(self, share: Share, event: Event, other: _Shared) -> bool:
        if other.event.on == event.on or share.span.covers(other.event.on):
            return True
        return other.recorded is None and any(s.span.covers(event.on) for s, _ in other.tellers)

    def _require_of_the_others(self, each: _Shared) -> None:
        for _, (event, table, _) in each.tellers:
            for span in (share.span for share in self._shares):
                if span.extract.table == table and span.covers(event.on) and not each.is_in(table):
                    problem = f"{span.extract.file} lacks this {event.row} of {event.on}"
                    self.refusals.append((event, CannotHaveHappened(problem)))
                    return

    def _returned_before_the_records(self) -> Event | None:
        """A master keeps a deposit's figures after it has gone back, and then no ledger has it."""
        facts = [fact for share in self._shares for fact in share.facts]
        on_deposit = [fact for fact in facts if isinstance(fact.event, DepositEvent)]
        if len({each.event for each in on_deposit}) != 1 or self._history.of(DepositEvent):
            return None
        event, table, _ = on_deposit[0]
        ledgers = [share for share in self._shares if share.span.extract.table == table]
        if not (ledgers and all(_knows_no_deposit(share, event.on) for share in ledgers)):
            return None
        span = ledgers[0].span
        self.warnings.append(
            f"{span.extract.file}: it has no row for {self._history.subject}, so the "
            f"{event.row} of {event.on} is left out: it must have gone back before {span.first}"
        )
        return event

    def _split(self, each: _Shared) -> Event:
        """Of a deposit that was applied as one sum, what passes the principal is interest."""
        event = each.event
        if not (isinstance(event, DepositCredited) and all(f.is_net for _, f in each.tellers)):
            return event
        new = [other.event for other in self._facts if not other.recorded and other is not each]
        new += (f.event for share in self._shares for f in share.facts if not _is_shared(f, share))
        known = {*self._history.log}
        others = (*self._history.standing, *(other for other in new if other not in known))
        held = total(other.deposit_effect for other in others if other.on <= event.on)
        if event.interest or not 0 < held < event.amount:
            return event
        return evolve(event, amount=held, interest=event.amount - held)

    def _replacements(self) -> Iterator[Event]:
        for each in self._facts:
            if each.recorded is not None and each.event != each.recorded:
                void = Voided.striking(each.recorded, f"{each.where} says more of it")
                yield evolve(void, source=each.tellers[0][1].event.source)


def _is_shared(fact: Fact, share: Share) -> bool:
    return type(fact.event) in share.span.extract.shared


def _knows_no_deposit(ledger: Share, posted: date) -> bool:
    is_followed = "deposit_effect" in ledger.span.extract.rows[0].balances
    return is_followed and not ledger.rows and posted < ledger.span.first


def _said(event: Event) -> dict[str, Any]:
    """Each table may have refs of its own. An amount may take in the interest, or leave it out."""
    names = (name for name in inputs(type(event)) if name not in ("ref", "amount"))
    return {name: value for name in names if (value := getattr(event, name)) and value != UNKNOWN}


def _difference(event: Event, other: Event) -> tuple[str, object, object] | None:
    """The first column in which they contradict each other, with both values."""
    said = _said(other)
    for name, value in _said(event).items():
        if said.get(name, value) != value and not is_erased(said[name]):
            return inputs(type(event))[name].column, value, said[name]
    here, there = (abs(e.effect or getattr(e, "amount", None) or e.effect) for e in (event, other))
    if here != there or event.effect != other.effect:
        return "amount", dollars(here), dollars(there)
    return None


def _completed(each: _Shared, told: Event) -> Event:
    """A ref alone is no reason to replace an entry of the book."""
    more = {k: v for k, v in _said(told).items() if not is_erased(getattr(each.event, k))}
    if not (each.recorded or each.event.ref):
        more["ref"] = told.ref
    if evolve(each.event, **more).effect != told.effect:
        more["amount"] = vars(told)["amount"]
    return evolve(each.event, **more)


def _as_told(whole: Event | None, told: Event) -> Event:
    """The whole fact, with the source of the row that tells of it and no other stamp."""
    if whole is None:
        return told
    return evolve(told, **{name: getattr(whole, name) for name in inputs(type(told))})
