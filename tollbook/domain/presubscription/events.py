"""Choices of toll carrier, orders for them, and freezes."""

from collections.abc import Iterable
from typing import Literal

from attrs import field, frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.event import AccountEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.values import CarrierCode, Name, Phone
from tollbook.domain.presubscription.pin import Pin, PinHash

Scope = Literal["interlata", "intralata"]
Method = Literal["direct", "loa", "electronic", "tpv", "none"]
LiftMethod = Literal["pin", "three-way", "written"]


@frozen(kw_only=True, slots=False)
class PicEvent(AccountEvent):
    """A fact about the toll carriers of an account's lines."""

    @property
    def originator_id(self) -> str:
        """'presubscription:A1'."""
        return f"presubscription:{self.account}"


@frozen(kw_only=True, slots=False)
class ScopedEvent(PicEvent):
    """Concerns the interLATA or the intraLATA carrier of one line, or of all."""

    scope: Scope
    line: Phone = ""
    """Empty for every line of the account."""


@frozen(kw_only=True, slots=False)
class FreezeEvent(ScopedEvent):
    """Sets or lifts a freeze. No listing or JSON shows its PIN, or the hash of it."""

    secrets = ("pin", "pin_hash")

    pin: Pin = field(default="", eq=False, repr=False)
    """In the clear only on its way in: an invariant takes it out before the event is stored."""


@frozen(kw_only=True, slots=False)
class PicUnfrozen(FreezeEvent):
    """The customer lifted a freeze."""

    topic = "presubscription.unfrozen"
    row = "unfreeze"

    method: LiftMethod | None = None
    pin_matched: bool | None = field(default=None, eq=False)
    """None where no PIN was given, or the freeze has none to compare it with."""


@frozen(kw_only=True, slots=False)
class Choice(ScopedEvent):
    """A carrier chosen for a line. How it was verified is kept; with what data, never."""

    ref: Name
    carrier: CarrierCode
    method: Method
    authorized: Day | None = None


@frozen(kw_only=True, slots=False)
class PicChanged(Choice):
    """A first choice or a change of toll carrier, carried out."""

    topic = "presubscription.pic-changed"
    row = "pic"
    rank = 2

    def lookups(self) -> list[tuple[str, str]]:
        """The toll carrier, so that one which withdraws can be charged for its customers."""
        return [("toll-carrier", self.carrier)]


@frozen(kw_only=True, slots=False)
class ChangeDenied(PicEvent):
    """The customer denies having asked for a change, which is switched back that day."""

    topic = "presubscription.change-denied"
    row = "slam"
    rank = 3
    answers = PicChanged
    answers_once = True

    of: Name


@frozen(kw_only=True, slots=False)
class SwitchedBack(PicEvent):
    """A change was undone, and the carrier before it serves again."""

    topic = "presubscription.switched-back"
    rank = 3

    of: Name


@frozen(kw_only=True, slots=False)
class SwitchbackRequested(SwitchedBack):
    """A change was undone at the wish of the customer, who does not deny having asked for it."""

    topic = "presubscription.switchback-requested"
    row = "pic-switchback"
    answers = PicChanged
    answers_once = True


@frozen(kw_only=True, slots=False)
class PicFrozen(FreezeEvent):
    """The customer froze the toll carrier of one scope."""

    topic = "presubscription.frozen"
    row = "freeze"
    rank = 4

    pin_hash: PinHash | None = field(default=None, eq=False, repr=False)

    def opens_with(self, pin: str) -> bool | None:
        """Whether this is its PIN; None if it has none. Comparing is slow on purpose."""
        if self.pin:  # it came in the same file, and is not hashed yet
            return self.pin == pin
        return self.pin_hash.matches(pin) if self.pin_hash else None


@frozen(kw_only=True, slots=False)
class PicOrdered(Choice):
    """An order for a change was received. A `pic` with the same ref carries it out."""

    topic = "presubscription.order-received"
    row = "pic-order"
    rank = 1

    authorized: Day


@frozen(kw_only=True, slots=False)
class PicOrderRejected(PicEvent):
    """An order for a change will not be carried out."""

    topic = "presubscription.order-rejected"
    row = "pic-rejection"
    rank = 1
    answers = PicOrdered
    answers_once = True

    of: Name


def waiting_orders(history: History, among: Iterable[PicOrdered] | None = None) -> list[PicOrdered]:
    return [
        order
        for order in (history.of(PicOrdered) if among is None else among)
        if not history.find(PicChanged, order.ref)
        and not history.answer_to(PicOrderRejected, order.ref)
    ]
