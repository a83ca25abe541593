"""The Presubscription: the toll carrier (PIC) of each line, for each scope."""

from collections.abc import Iterator
from typing import Literal, Self

from attrs import evolve, frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.dates import Day
from tollbook.domain.event import AccountEvent, Event
from tollbook.domain.history import History
from tollbook.domain.values import CarrierCode, Name, Phone

Scope = Literal["interlata", "intralata"]
Method = Literal["direct", "loa", "electronic", "tpv", "none"]


@frozen(kw_only=True)
class PicEvent(AccountEvent):
    @property
    def originator_id(self) -> str:
        return f"presubscription:{self.account}"


@frozen(kw_only=True)
class ScopedEvent(PicEvent):
    scope: Scope
    line: Phone = ""
    """Empty for every line of the account."""


@frozen(kw_only=True)
class PicUnfrozen(ScopedEvent):
    topic = "presubscription.unfrozen"
    row = "unfreeze"


@frozen(kw_only=True)
class PicChanged(ScopedEvent):
    """A first choice or a change, carried out."""

    topic = "presubscription.pic-changed"
    row = "pic"
    rank = 1

    ref: Name
    carrier: CarrierCode
    method: Method
    authorized: Day | None = None


@frozen(kw_only=True)
class ChangeDenied(PicEvent):
    """The customer denies having asked for a change."""

    topic = "presubscription.change-denied"
    row = "slam"
    rank = 2
    answers = PicChanged
    answers_once = True

    of: Name

    def implies(self, history: History) -> Iterator[Event]:
        yield SwitchedBack(on=self.on, account=self.account, of=self.of)


@frozen(kw_only=True)
class SwitchedBack(PicEvent):
    topic = "presubscription.switched-back"
    rank = 2

    of: Name


@frozen(kw_only=True)
class PicFrozen(ScopedEvent):
    topic = "presubscription.frozen"
    row = "freeze"
    rank = 3


@frozen(kw_only=True)
class Presubscription(Aggregate):
    changes: tuple[PicChanged, ...] = ()
    """Those that have not been switched back, oldest first."""
    freezes: tuple[PicFrozen | PicUnfrozen, ...] = ()

    @classmethod
    def of(cls, history: History) -> Self:
        state = cls()
        for event in history.of(PicEvent):
            if isinstance(event, PicChanged):
                state = evolve(state, changes=(*state.changes, event))
            elif isinstance(event, SwitchedBack):
                state = evolve(state, changes=tuple(c for c in state.changes if c.ref != event.of))
            elif isinstance(event, PicFrozen | PicUnfrozen):
                state = evolve(state, freezes=(*state.freezes, event))
        return state

    def choice(self, scope: Scope, line: str) -> PicChanged | None:
        return next((c for c in reversed(self.changes) if _concerns(c, scope, line)), None)

    def freeze(self, scope: Scope, line: str) -> PicFrozen | None:
        last = next((f for f in reversed(self.freezes) if _concerns(f, scope, line)), None)
        return last if isinstance(last, PicFrozen) else None


def _concerns(event: ScopedEvent, scope: Scope, line: str) -> bool:
    return event.scope == scope and (not line or event.line in ("", line))
