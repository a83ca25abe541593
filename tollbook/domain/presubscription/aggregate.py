"""The Presubscription aggregate."""

from datetime import date
from typing import Self, TypeVar

from attrs import evolve, field, frozen

from tollbook.domain.core.aggregate import Aggregate, Command
from tollbook.domain.core.dates import DayLike, as_day
from tollbook.domain.core.errors import CannotHaveHappened, NotFound
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.values import phone
from tollbook.domain.presubscription import slamming
from tollbook.domain.presubscription.events import (
    ChangeDenied,
    PicChanged,
    PicFrozen,
    PicOrdered,
    PicOrderRejected,
    PicUnfrozen,
    Scope,
    ScopedEvent,
    SwitchbackRequested,
)
from tollbook.domain.presubscription.invariants import invariants
from tollbook.domain.presubscription.lines import UNOPENED, Placed, Standing

E = TypeVar("E", bound=Event)
S = TypeVar("S", bound=ScopedEvent)


@frozen(kw_only=True)
class Presubscription(Aggregate):
    """The toll carriers and freezes of one account's lines."""

    stream_name = "presubscription"
    invariants = invariants

    standing: tuple[Placed, ...] = ()
    """Oldest first, without the changes that were switched back and the lines that are gone."""
    lines: tuple[str, ...] = ("",)
    """The account's numbers, with "" for any lines whose number the book was not told."""
    _state: Standing = field(default=UNOPENED, eq=False, repr=False)

    change = Command(PicChanged)
    receive_order = Command(PicOrdered)
    reject = Command(PicOrderRejected)
    deny = Command(ChangeDenied)
    switch_back = Command(SwitchbackRequested)
    freeze = Command(PicFrozen)
    unfreeze = Command(PicUnfrozen)

    state_slam_charges = Command(slamming.SlamChargesStated)
    record_challenge = Command(slamming.SlamChallenged)
    record_complaint = Command(slamming.SlamComplaintFiled)
    record_proof = Command(slamming.SlamProofShown)
    record_finding = Command(slamming.SlamDecided)
    report_unpaid_remedy = Command(slamming.SlamNoticeGiven)
    rebill = Command(slamming.SlamRebilled)
    receive_remedy = Command(slamming.SlamRemedyReceived)
    refund_slam = Command(slamming.SlamRefunded)

    def carry_out(self, on: date, order: str) -> PicChanged:
        """Makes the change that a waiting order asks for, on the line's number of that day."""
        then = self.of(self.history.through(on))
        if (found := then.history.find(PicOrdered, order)) is None:
            raise NotFound(f"{self.history.subject} has no pic-order {order} on {on}")
        if rejected := self.history.answer_to(PicOrderRejected, order):
            raise CannotHaveHappened(f"{found.label} was rejected on {rejected.on}")
        chosen = {"scope": found.scope, "carrier": found.carrier, "line": then.line_of(found)}
        verified = {"method": found.method, "authorized": found.authorized}
        return self.begin(self.history, PicChanged, on, ref=order, **chosen, **verified)

    def decide(self, kind: type[E], on: DayLike, /, **fields: object) -> E:
        """A line that a command names must be the account's on that day."""
        if line := fields.get("line"):
            day = as_day(on)
            self.of(self.history.through(day)).check_line(phone(line), day)
        return super().decide(kind, on, **fields)

    def check_line(self, line: str, day: date) -> None:
        """Raises NotFound. Any number may be that of a line whose number the book was not told."""
        if line and not ({line, ""}.intersection(self.lines) or self._state.service.unit(line)):
            raise NotFound(f"{self.history.subject} has no line {line} on {day}")

    @classmethod
    def of(cls, history: History) -> Self:
        """It follows the account's orders too, which add, renumber and remove lines."""
        state = Standing.of(history)
        return cls(standing=tuple(state.placed), lines=state.lines, state=state, history=history)

    def latest(self, kind: type[S], scope: Scope, line: str) -> S | None:
        """The last event of a kind that stands for one line and scope."""
        return self._state.last(kind, scope, line)

    def choices(self, scope: Scope, line: str) -> list[PicChanged]:
        """The choice that stands on a line or, for "", on each line."""
        return self._state.choices(scope, line)

    def freezes(self, scope: Scope, line: str) -> list[PicFrozen]:
        """The freeze in force on a line or, for "", on each line."""
        return self._state.freezes(scope, line)

    def covered(self, line: str) -> tuple[str, ...]:
        """The lines that an event's `line` stands for: "" is all of them."""
        return self._state.covered(line)

    def line_of(self, event: ScopedEvent) -> str:
        """The number that an event's line has by now."""
        return self._state.line_of(event)


@invariants.completing(PicUnfrozen)
def _with_the_pin_compared(lift: PicUnfrozen, history: History) -> PicUnfrozen:
    if not lift.pin:
        return lift
    earlier = [e for e in history if e.on < lift.on or (e.on == lift.on and e.position)]
    state = Presubscription.of(History(history.subject, earlier))
    answers = [freeze.opens_with(lift.pin) for freeze in state.freezes(lift.scope, lift.line)]
    known = [answer for answer in answers if answer is not None]
    return evolve(lift, pin="", pin_matched=all(known) if known else None)
