"""An account's course, day by day, as its tariff requires it.

This is the one function that says what is required. `close-day` records the difference between
it and the log, and eligibility and the audit read its ledger, so that their answers are the same
whether or not `close-day` ever ran.
"""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

from tollbook.domain.account.entries import ChargeAssessed, FeeCharged
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.history import business_order, day_of
from tollbook.domain.core.reasons import Reason
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import MOVEMENTS, DepositAssessment
from tollbook.ledger.account.fees import Fees, is_beyond_judging
from tollbook.ledger.account.ledger import Amendment, Ledger, Overdue, amended_day, amendments
from tollbook.ledger.billing.refusal import removals
from tollbook.ledger.billing.schedule import Schedule
from tollbook.ledger.case import Case
from tollbook.ledger.charges.assessing import one_time_charges
from tollbook.ledger.deposit.moves import deposit_actions, guarantee_releases, next_deposit_day


class Course:
    """With `acting`, it also issues bills and pays deposits out. Without, those stay as recorded.

    Recorded fees and assessments are left out, since it works them out afresh.
    """

    def __init__(self, case: Case, *, acting: bool = False) -> None:
        self.case = case
        self.ledger = Ledger(case)
        self.deposit = Deposit()
        self.required: list[Event] = []
        """Every assessment so far and, when acting, each bill and payout that the log lacks."""
        self.notes: list[Reason] = []
        """Permitted charges that were not made for want of a price."""
        self.troubles: dict[str, str] = {}
        """What was stopped by a missing figure ("bill", "deposit"), and the message."""
        self._acting = acting
        self._fees = Fees(case, self.notes)
        bill_day = case.opened.bill_day if acting else None
        self._bill_run = Schedule(case, bill_day, required_ledger) if bill_day else None

        facts = [event for event in case.history if self._is_fact(event)]
        charges = (*removals(case, required_ledger), *one_time_charges(case, self.notes))
        events = sorted((*facts, *charges), key=business_order)
        self._ahead = [(day, list(group)) for day, group in groupby(events, day_of)][::-1]
        self._behind: list[tuple[date, list[Event]]] = []
        self._amended_days = {amended_day(each, case.history) for each in amendments(case.history)}
        self._checkpoints: dict[date, tuple[int, Ledger]] = {}

    def _is_fact(self, event: Event) -> bool:
        if isinstance(event, DepositAssessment):
            return not self._acting and event.kind != "yearly"
        if isinstance(event, FeeCharged):
            return is_beyond_judging(self.case, event)
        return not isinstance(event, Assessment)

    def next_day(self) -> date | None:
        """The next day on which anything happens or may be required."""
        days = [item.next_late_day for item in self.ledger.bills]
        if self._ahead:
            days.append(self._ahead[-1][0])
        if self._bill_run and (day := self._bill_run.next_day()):
            days.append(day)
        if self.deposit.movements and (day := next_deposit_day(self.ledger, self.deposit)):
            days.append(day)
        return min(days, default=None)

    def run_to(self, last: date) -> "Course":
        while (day := self.next_day()) and day <= last:
            self._run(day)
        self.ledger.begin(last)
        return self

    def _run(self, day: date) -> None:
        events = self._ahead.pop()[1] if self._ahead and self._ahead[-1][0] == day else []
        self.required += [event for event in events if isinstance(event, ChargeAssessed)]
        self._checkpoint(day, len(self._behind))
        seen = len(self.ledger.overdue)
        undone: list[Overdue] = []
        if todays := [event for event in events if isinstance(event, Amendment)]:
            seen, undone = self._judge_again(todays)
        self.ledger.begin(day)
        self._behind.append((day, events))
        overdue = self.ledger.overdue[seen:]
        if fees := list(self._fees.of_day(day, overdue, undone, events)):
            self._require(events, fees)
        if self._bill_run:
            self._require(events, self._bill(self._bill_run, day, events))
        events.sort(key=business_order)
        self.ledger.post(events)
        self.ledger.settle()
        if moved := [event for event in events if isinstance(event, MOVEMENTS)]:
            self.deposit = self.deposit.after(moved)
        if self.deposit.movements:
            self._act_on_deposit(events)

    def _require(self, todays: list[Event], events: Sequence[Event]) -> None:
        todays += events
        self.required += events

    def _bill(self, run: Schedule, day: date, todays: list[Event]) -> list[Event]:
        run.note(todays)
        if day != run.next_day():
            return []
        try:
            return run.issue(day)
        except MissingFigure as missing:
            self.troubles["bill"] = f"the bill of {day} is stopped: {missing}"
            self._bill_run = None
            return []

    def _act_on_deposit(self, todays: list[Event]) -> None:
        may_pay_out = self._acting and "bill" not in self.troubles
        try:
            actions = deposit_actions(self.ledger, self.deposit, may_pay_out)
        except MissingFigure as missing:
            self.troubles.setdefault("deposit", f"the deposit is stopped: {missing}")
            return
        if may_pay_out:
            actions += guarantee_releases(self.ledger, self.deposit)
        if actions:
            self._require(todays, actions)
            self.deposit = self.deposit.after(actions)
            self.ledger.post(actions)
            self.ledger.settle()

    def _checkpoint(self, day: date, index: int) -> None:
        if day in self._amended_days:
            self._checkpoints[day] = index, self.ledger.copy()

    def _judge_again(self, todays: list[Amendment]) -> tuple[int, list[Overdue]]:
        """Refolds from the first day amended. Returns where `overdue` forks, and its old tail."""
        first = min(amended_day(each, self.case.history) for each in todays)
        start, saved = self._checkpoints[first]
        fork, before = len(saved.overdue), self.ledger.overdue
        self.ledger = saved.copy()
        for amendment in todays:
            self.ledger.amend(amendment)
        for index, (day, events) in enumerate(self._behind[start:], start):
            self._checkpoint(day, index)
            self.ledger.begin(day)
            self.ledger.post(events)
            self.ledger.settle()
        self._checkpoint(todays[0].on, len(self._behind))
        return fork, before[fork:]


def required_ledger(case: Case, day: date) -> Ledger:
    """As the tariff requires it at the end of a day, whether or not that day was closed."""
    return Course(case).run_to(day).ledger
