"""A ledger taken through an account's days, and folded again when a fact amends an earlier one."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Self

from tollbook.domain.account.bills import BillIssued
from tollbook.domain.account.routine import ROUTINE
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import business_order, day_of
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.open_item import Overdue
from tollbook.ledger.checkpoint import OutOfReach

_AMEND_NOTHING = ROUTINE - {BillIssued}


class Days:
    """It stops on each day that has an event, and on each late day of an open bill."""

    def __init__(self, ledger: Ledger, events: Iterable[Event]) -> None:
        self.case, self.ledger = ledger.case, ledger
        by_day = groupby(sorted(events, key=business_order), day_of)
        self._ahead = [(day, list(group)) for day, group in by_day][::-1]
        self._behind: list[tuple[date, list[Event]]] = []
        self._amended_days = {day for _, day in ledger.amendments.recorded()}
        self._copies = {ledger.amendments.since + ONE_DAY: (0, ledger.copy())}
        """By the morning of a day that is amended: how many were behind, and the ledger."""

    def next_day(self) -> date | None:
        """The next day on which anything happens or may be required."""
        return min(self._coming(), default=None)

    @property
    def last_day(self) -> date:
        """The last on which it has stopped."""
        return self._behind[-1][0] if self._behind else self.ledger.amendments.since

    def run_to(self, last: date) -> Self:
        while (day := self.next_day()) and day <= last:
            is_eventful = self._ahead and self._ahead[-1][0] == day
            self._run(day, self._ahead.pop()[1] if is_eventful else [])
        self.ledger.begin(last)
        return self

    def _coming(self) -> list[date]:
        days = self.ledger.late_days()
        if self._ahead:
            days.append(self._ahead[-1][0])
        return days

    def _run(self, day: date, events: list[Event]) -> None:
        raise NotImplementedError

    def _begin(self, day: date, events: list[Event]) -> tuple[list[Overdue], list[Overdue]]:
        """What is newly overdue this morning, and what had been until the day's amendments."""
        self._keep_copy(day, len(self._behind))
        seen, undone = self._judge_again(day, events)
        self.ledger.begin(day, events)
        self._behind.append((day, events))
        return self.ledger.overdue[seen:], undone

    def _keep_copy(self, day: date, index: int) -> None:
        if day in self._amended_days:
            self._copies[day] = index, self.ledger.copy()

    def _judge_again(self, day: date, todays: list[Event]) -> tuple[int, list[Overdue]]:
        """Refolds from the first day amended. Returns where `overdue` forks, and its old tail."""
        amendments, before = self.ledger.amendments, self.ledger.overdue
        if _AMEND_NOTHING.issuperset(map(type, todays)):
            return len(before), []
        amending = [
            (first, e)
            for e in todays
            if e.effect or isinstance(e, BillIssued)
            if (first := amendments.first_day(e))
        ]
        if not amending:
            return len(before), []
        for _, event in amending:
            amendments.add(event)
        if (earliest := min(first for first, _ in amending)) <= amendments.since:
            raise OutOfReach
        start, saved = self._copies[max(each for each in self._copies if each <= earliest)]
        self.ledger = saved.copy()
        for index, (passed, events) in enumerate(self._behind[start:], start):
            self._keep_copy(passed, index)
            self.ledger.begin(passed, events)
            self.ledger.post(events)
            self.ledger.settle()
        self._keep_copy(day, len(self._behind))
        # Not where the copy ends, since that hangs on which copies there happen to be.
        fork = partial(bisect_left, x=earliest, key=attrgetter("day"))
        return fork(self.ledger.overdue), before[fork(before) :]
