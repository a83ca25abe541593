"""One run of an account's required course, shared by the checks that need it."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import itemgetter

from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.deposit.events import DepositAssessment, is_own_payout
from tollbook.domain.deposit.holding import held_parts
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.refund import is_due


class Replay(Course):
    """A course that remembers what the audit of a deposit needs to know of earlier days."""

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.refundable: dict[date, date] = {}
        """By the day on which a deposit began, the first day on which it was due in service."""
        self._balances: list[tuple[date, Decimal]] = []

    def balance_apart_from_deposit(self, day: date) -> Decimal:
        """The debt once service has ended, had the book put no deposit or interest to it."""
        index = bisect_right(self._balances, day, key=itemgetter(0))
        return self._balances[index - 1][1] if index else ZERO

    def _run(self, day: date) -> None:
        super()._run(day)
        if not (movements := self.deposit.movements):
            return
        if self.case.account.disconnection(day):
            applied = total(
                each.amount for each in movements if isinstance(each, DepositAssessment)
            )
            self._balances.append((day, self.ledger.balance + self.ledger.written_off + applied))
        else:
            for part in held_parts(self.deposit.held):
                if is_due(self.ledger, part.since):
                    self.refundable.setdefault(part.since, day)


class Audited(Case):
    """An account cut at the end of the day of the audit."""

    def __init__(self, case: Case, day: date) -> None:
        super().__init__(case.opened, case.history.through(day), case.tariff, case.records)
        self.day = day

    @cached_property
    def replay(self) -> Replay:
        replay = Replay(self)
        replay.run_to(self.day)
        return replay

    def as_found_by(self, row: Event) -> "Audited":
        """Without what the book did to the deposit after it learned of another system's row.

        A later close mends what that system left undone, and must not change the verdict on it.
        """
        kept = [e for e in self.history if e.position < row.position or not is_own_movement(e)]
        if len(kept) == len(self.history.events):
            return self
        return Audited(self._with(History(self.id, kept)), self.day)


def is_own_movement(event: Event) -> bool:
    """Whether the book itself worked out this movement of a deposit."""
    return is_own_payout(event) or isinstance(event, DepositAssessment)
