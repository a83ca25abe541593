"""Where an account's course stood after a bill, so that a close need not start from its opening.

It holds only what an ordinary month needs. A rule that wants more raises `OutOfReach`, and the
close then starts from the opening after all. `resuming` says when one is taken and when it holds.
"""

from collections.abc import Iterable
from decimal import Decimal

from attrs import evolve, field, frozen

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.protections import PaymentPlanAgreed
from tollbook.domain.core.dates import Day
from tollbook.domain.core.event import TOPICS, Event
from tollbook.domain.core.history import History
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.account.allocation import FeeKey
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.open_item import Item, Overdue


class OutOfReach(Exception):
    """What is required hangs on something from before the checkpoint."""


@frozen(kw_only=True)
class Rest:
    """A ledger at the end of a day with a bill. A stub stands for each event, and names it."""

    day: Day
    bills: tuple[Item, ...]
    fees: tuple[tuple[FeeKey, Decimal], ...]
    cash: Decimal
    credit: Decimal
    charged_through: Day
    marks: tuple[tuple[Overdue, Decimal], ...]
    """The record of lateness, with each bill's amount. It counts only while security is held."""
    marked: tuple[str, ...]
    """The open bills that have been marked as late."""
    notes: tuple[Reason, ...]
    """Of the fees that were not charged for want of a price."""

    @classmethod
    def of(
        cls, ledger: Ledger, marked: Iterable[str], notes: Iterable[Reason], *, is_secured: bool
    ) -> "Rest":
        marks = filter(_is_on_the_record, ledger.overdue if is_secured else ())
        return cls(
            day=ledger.day,
            bills=tuple(evolve(item, event=_stub(item.event)) for item in ledger.bills),
            fees=tuple(ledger.fees.items()),
            cash=ledger.cash,
            credit=ledger.credit,
            charged_through=ledger.charged_through,
            marks=tuple((each._replace(bill=_stub(each.bill)), each.bill.effect) for each in marks),
            marked=tuple(sorted({item.event.ref for item in ledger.bills}.intersection(marked))),
            notes=tuple(notes),
        )

    def restore(self, ledger: Ledger) -> None:
        """Into a new one."""
        history = ledger.case.history
        ledger.day, ledger.cash, ledger.credit = self.day, self.cash, self.credit
        ledger.bills = [evolve(item, event=_named(item.event, history)) for item in self.bills]
        ledger.fees, ledger.charged_through = dict(self.fees), self.charged_through
        ledger.overdue = [
            x._replace(bill=_marked(x.bill, amount, history)) for x, amount in self.marks
        ]
        ledger.amendments.since = self.day
        ledger.shields = []  # each open bill knows what of it is shielded


@frozen(kw_only=True)
class CallsPassed:
    """On these shelves, nothing through this position concerns a period that is still open."""

    shelves: tuple[str, ...] = ()
    position: int = field(default=0, eq=False)
    """It stops short of a batch that was seen to be shared, and a resumed close sees fewer."""
    limit: int = 0
    """How far it could go if none were."""


@frozen(kw_only=True)
class Checkpoint:
    rest: Rest
    since: Day
    """No earlier bill has a line for the period that begins at the rest, or for a later one."""
    taken_over: Day | None = None
    calls: CallsPassed = CallsPassed()
    through: Day
    """The last day of the close that took it."""
    known: int = 0
    """The position of the log from which that close worked."""
    position: int = 0
    """The position once that close was recorded."""

    @property
    def day(self) -> Day:
        return self.rest.day


def _is_on_the_record(overdue: Overdue) -> bool:
    """A late bill or a broken plan. The others only drew a fee."""
    return overdue.makes_bill_late or isinstance(overdue.bill, PaymentPlanAgreed)


def _stub(event: Event) -> Event:
    return Event(on=event.on, ref=f"{event.topic} {event.ref}")


def _named(stub: Event, history: History) -> Event:
    topic, _, ref = stub.ref.partition(" ")
    if (found := history.find(TOPICS.get(topic, Event), ref)) is None:
        raise OutOfReach
    return found


def _marked(stub: Event, amount: Decimal, history: History) -> Event:
    """The record asks only for a bill's day, ref and amount, so the bill itself stays unread."""
    topic, _, ref = stub.ref.partition(" ")
    if issubclass(kind := TOPICS.get(topic, Event), Bill):
        return kind(on=stub.on, account=history.subject, ref=ref, amount=amount)
    return _named(stub, history)
