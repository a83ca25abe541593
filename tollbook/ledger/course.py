"""An account's course, day by day, as its tariff requires it.

This is the one function that says what is required. `close-day` records the difference between
it and the log, and eligibility reads its ledger, so that its answers are the same whether or not
`close-day` ever ran.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from tollbook.domain.account.bad_debt import BadDebt, WrittenOff
from tollbook.domain.account.bills import Bill
from tollbook.domain.account.entries import ChargeAssessed, FeeCharged
from tollbook.domain.account.opening import records_begin
from tollbook.domain.account.routine import ROUTINE, recent
from tollbook.domain.account.taxes import E911Refused
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.history import business_order
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.core.slots import differences
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositAssessment, is_movement
from tollbook.ledger.account.fees import Fees, is_beyond_judging
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.refusal import removal
from tollbook.ledger.billing.schedule import Schedule
from tollbook.ledger.case import Case
from tollbook.ledger.charges.assessing import one_time_charges
from tollbook.ledger.checkpoint import Checkpoint, OutOfReach, Rest
from tollbook.ledger.days import Days
from tollbook.ledger.deposit.moves import (
    deposit_actions,
    guarantee_releases,
    is_dormant,
    next_deposit_day,
)
from tollbook.ledger.deposit.refund import final_bill_day

YOUNG = timedelta(days=190)
"""A checkpoint of an account no older than this would cost more than it saves."""
_LAST_BILLS = timedelta(days=63)


class Course(Days):
    """Acting, as in a close, it issues bills and pays deposits out. Else those stay as recorded.

    Recorded fees and assessments are left out, since it works them out afresh.
    """

    def __init__(
        self, case: Case, *, acting_through: date | None = None, resumed: Checkpoint | None = None
    ) -> None:
        """If it is resumed, it may raise OutOfReach, and its ledger serves a close alone."""
        self.deposit = Deposit()
        self.required: list[Event] = []
        """Every assessment so far and, when acting, each bill and payout that the log lacks."""
        self.troubles: dict[str, str] = {}
        """What was stopped by a missing figure ("bill", "deposit"), and the message."""
        self.history = recent(case.history, resumed.since) if resumed else case.history
        self.start = resumed.day if resumed else date.min
        """It begins at the end of this day."""
        self.rests: dict[date, tuple[Rest, Deposit]] = {}
        """When acting: on the last days with a bill, where a later close could resume."""
        self.bill_run = None
        if acting_through and case.opened.bill_day:
            self.bill_run = Schedule(case, acting_through, resumed)
        self._rests_from = date.max
        if acting_through and acting_through - case.opened.on > YOUNG:
            self._rests_from = acting_through - _LAST_BILLS
        self._acting = acting_through is not None
        self._charge_notes: list[Reason] = []
        self._fee_notes = list(resumed.rest.notes) if resumed else []
        self._fees = Fees(case, self._fee_notes)
        self._bad_debt = BadDebt(case.history)
        self._e911_removed = ZERO
        self._has_refusals = bool(case.history.of(E911Refused))
        self._has_write_offs = bool(case.history.of(WrittenOff))
        self._dormant_until: date | None = None
        """Until this day, or one with more than routine events, the deposit needs no look."""
        self._begins = records_begin(case.history)
        facts = (e for e in self.history if e.on > self.start and self._is_fact(case, e))
        charges = [e for e in one_time_charges(case, self._charge_notes) if e.on >= self._begins]
        ledger = Ledger(case)
        if resumed:
            self._resume(ledger, resumed.rest, charges)
        super().__init__(ledger, (*facts, *(each for each in charges if each.on > self.start)))

    @property
    def notes(self) -> list[Reason]:
        """Permitted charges that were not made for want of a price."""
        return [*self._charge_notes, *self._fee_notes]

    @property
    def _may_act(self) -> bool:
        """Nothing is paid out or released while a bill is stopped."""
        return self._acting and "bill" not in self.troubles

    def _resume(self, ledger: Ledger, rest: Rest, charges: list[ChargeAssessed]) -> None:
        past = [event for event in self.history if event.on <= rest.day]
        posted = (event for event in past if isinstance(event, ChargeAssessed))
        if differences((each for each in charges if each.on <= rest.day), posted):
            raise OutOfReach  # as when a later row charges by hand for an earlier order
        rest.restore(ledger)
        self._fees.resume(rest.day, rest.marked)
        self.deposit = self.deposit.after(filter(is_movement, past))

    def _is_fact(self, case: Case, event: Event) -> bool:
        if isinstance(event, DepositAssessment):
            return not self._acting and event.kind != "yearly"
        if isinstance(event, FeeCharged):
            return is_beyond_judging(case, event)
        return not isinstance(event, Assessment)

    def _coming(self) -> list[date]:
        days = super()._coming()
        if self.bill_run and (day := self.bill_run.next_day()):
            days.append(day)
        if self.deposit.movements:
            day = self._dormant_until or next_deposit_day(self.ledger, self.deposit)
            days += [day] if day and day < date.max else ()
        return days

    def _run(self, day: date, events: list[Event]) -> None:
        if not (is_routine := ROUTINE.issuperset(map(type, events))):
            self.required += [event for event in events if isinstance(event, ChargeAssessed)]
        if self.bill_run:
            self._require(events, self._bill(self.bill_run, day, events))
        overdue, undone = self._begin(day, events)
        if fees := self._fees.of_day(day, overdue, undone, events):
            self._require(events, fees)
        events.sort(key=business_order)
        self.ledger.post(events)
        self.ledger.settle()
        if self._has_refusals:
            self._remove_refused_fees(events)
        if not is_routine and (moved := [event for event in events if is_movement(event)]):
            self.deposit = self.deposit.after(moved)
        if not is_routine or self.ledger.as_it_stood or day == self._dormant_until:
            self._dormant_until = None
        if day < self._begins:
            return
        if is_watched := self.deposit.movements and not self._dormant_until:
            self._act_on_deposit(events)
        if self._has_write_offs:
            balance, never_owed = self.ledger.balance, self.ledger.never_owed
            self._post(events, self._bad_debt.of_day(day, events, balance, never_owed))
        if is_watched:
            self._release_guarantors(events)
            if is_dormant(self.ledger, self.deposit):
                self._dormant_until = next_deposit_day(self.ledger, self.deposit) or date.max
        if day >= self._rests_from and any(isinstance(event, Bill) for event in events):
            self._rest()

    def _rest(self) -> None:
        ledger, is_secured = self.ledger, bool(self.deposit.held or self.deposit.guarantees)
        if not (ledger.unbilled or ledger.plan or (is_secured and ledger.as_it_stood)):
            rest = Rest.of(ledger, self._fees.marked, self._fee_notes, is_secured=is_secured)
            self.rests[ledger.day] = rest, self.deposit

    def _release_guarantors(self, todays: list[Event]) -> None:
        if self._may_act and (releases := list(guarantee_releases(self.ledger, self.deposit))):
            self._post(todays, releases)
            self.deposit = self.deposit.after(releases)

    def _require(self, todays: list[Event], events: Sequence[Event]) -> None:
        todays += events
        self.required += events

    def _post(self, todays: list[Event], events: Sequence[Event]) -> None:
        """For what is required once the day's facts are settled."""
        if events:
            self._require(todays, events)
            self.ledger.post(events)
            self.ledger.settle()

    def _bill(self, run: Schedule, day: date, todays: list[Event]) -> list[Event]:
        run.note(todays)
        if day != run.next_day():
            return []
        try:
            return run.issue(day)
        except MissingFigure as missing:
            self.troubles["bill"] = f"the bill of {day} is stopped: {missing}"
            self.bill_run = None
            return []

    def _remove_refused_fees(self, todays: list[Event]) -> None:
        removals = removal(self.ledger, self._e911_removed)
        self._e911_removed -= total(each.amount for each in removals)
        self._post(todays, removals)
        if self.bill_run:
            self.bill_run.note(removals)

    def _act_on_deposit(self, todays: list[Event]) -> None:
        try:
            actions = deposit_actions(
                self.ledger, self.deposit, self._owed if self._may_act else None
            )
        except MissingFigure as missing:
            self.troubles.setdefault("deposit", f"the deposit is stopped: {missing}")
            return
        if actions:
            self.deposit = self.deposit.after(actions)
            self._post(todays, actions)

    def _owed(self) -> Decimal:
        """What a deposit pays after a disconnection: all that is owed and not in dispute.

        If the disconnection was entered late, it pays what the final bill would have left.
        """
        owed, day = self.ledger.undisputed, self.ledger.day
        ended = self.case.account.disconnection(day)
        if self.bill_run and ended and day < final_bill_day(self.case, ended):
            return owed + self.bill_run.unbilled(day) if day == ended.on else ZERO
        return owed
