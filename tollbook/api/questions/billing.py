"""Questions about bills and calls."""

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.account.bills import BillIssued
from tollbook.domain.core import values
from tollbook.domain.core.dates import FIRST_DAY, DayLike, add_months, period_start
from tollbook.domain.core.errors import NotFound


class BillQuestions(Moment):
    """The questions of `AsOf` about what was billed, and what waits for a bill."""

    def bills(self, account: str) -> "projections.Bills":
        """The book's own bills with their lines, and those of another system."""
        return self._ask(account, projections.bills)

    def preview_bills(self, account: str) -> "projections.Bills":
        """What a close would issue through the next bill day, with all the calls so far."""
        return self._ask(account, projections.preview)

    def billed_calls(self, account: str, bill: str | None = None) -> "list[projections.BilledCall]":
        """The calls on one of the book's bills, or on all of them, as they were charged."""
        with self._view() as view:
            case = view.case(values.name(account)).through(self.on)
            if bill is not None and not case.history.find(BillIssued, bill):
                raise NotFound(f"the book has issued no bill {bill} to {case.id} by {self.on}")
            return projections.billed_calls(case, bill)

    def held_calls(self, account: str | None = None) -> "list[projections.HeldCall]":
        """The calls that cannot be billed now, and why: one account's, or all that are held."""
        with self._view() as view:
            cases = view.cases(None if account is None else [values.name(account)])
            held = [call for case in cases for call in projections.held_calls_of(case, self.on)]
            return (
                held
                if account is not None
                else [*held, *projections.calls_without_account(view, self.on)]
            )

    def usf_billed(self, since: DayLike | None = None) -> "list[projections.UsfBilled]":
        """Universal service fees on the book's bills, by month."""
        start = FIRST_DAY if since is None else period_start(since, self.on)
        with self._view() as view:
            return projections.usf_billed(view.cases(), start, self.on)

    def e911_remittances(self) -> "list[projections.CountyRemittance]":
        """What each county is owed for the calendar month of the day, up to that day.

        It is the cash collected, less the carrier's share, and is due on the last business day of
        the next month. A credit or a write-off that clears the fee remits nothing. A returned
        payment comes off in the month of its return.
        """
        with self._view() as view:
            return projections.e911_remittances(view.cases(), add_months(self.on, 0, 1), self.on)
