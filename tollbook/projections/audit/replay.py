"""One run of an account's required course, shared by the checks that need it."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import itemgetter

from tollbook.domain.dates import add_months
from tollbook.domain.deposit import DepositAssessment, DepositRefunded
from tollbook.domain.event import Event
from tollbook.domain.history import History
from tollbook.domain.money import ZERO, total
from tollbook.domain.reasons import all_met
from tollbook.projections.case import Case
from tollbook.projections.course import Course
from tollbook.projections.refund_rules import refund_conditions


class Replay:
    def __init__(self, case: Case, last: date) -> None:
        self.course = course = Course(case)
        self.refundable: dict[date, date] = {}
        """By the day on which a deposit began, the first day on which it was due in service."""
        self._balances: list[tuple[date, Decimal]] = []
        while (day := course.next_day()) and day <= last:
            course.run_to(day)
            if course.deposit.movements:
                self._watch(day)

    def balance_apart_from_deposit(self, day: date) -> Decimal:
        """The balance once service has ended, had the book put no deposit or interest to it."""
        index = bisect_right(self._balances, day, key=itemgetter(0))
        return self._balances[index - 1][1] if index else ZERO

    def _watch(self, day: date) -> None:
        ledger, deposit = self.course.ledger, self.course.deposit
        if ledger.case.account.disconnection(day):
            applied = total(e.amount for e in deposit.movements if isinstance(e, DepositAssessment))
            self._balances.append((day, ledger.balance + applied))
        elif (held := deposit.held) and held.since not in self.refundable and self._due(held.since):
            self.refundable[held.since] = day

    def _due(self, since: date) -> bool:
        ledger = self.course.ledger
        rule = ledger.case.tariff.terms(ledger.day).deposit.refund
        if rule is None or ledger.day < add_months(since, rule.months):
            return False
        return all_met(refund_conditions(ledger, since))


class Audited(Case):
    """An account cut at the end of the day of the audit."""

    def __init__(self, case: Case, day: date) -> None:
        super().__init__(case.opened, case.history.through(day), case.tariff, case.records)
        self.day = day

    @cached_property
    def replay(self) -> Replay:
        return Replay(self, self.day)

    def as_found_by(self, row: Event) -> "Audited":
        """Without what the book did to the deposit after it learned of another system's row.

        A later close mends what that system left undone, and must not change the verdict on it.
        """
        kept = list(self._standing_at(row.position))
        if len(kept) == len(self.history.events):
            return self
        return Audited(self._with(History(self.id, kept)), self.day)

    def _standing_at(self, position: int) -> Iterator[Event]:
        return (e for e in self.history if e.position < position or not is_own_movement(e))


def is_own_movement(event: Event) -> bool:
    """Whether the book itself worked out this movement of a deposit."""
    is_payout = isinstance(event, DepositRefunded) and bool(event.clause)
    return is_payout or isinstance(event, DepositAssessment)
