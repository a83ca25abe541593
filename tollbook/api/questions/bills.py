"""Questions about bills and calls."""

from typing import TYPE_CHECKING

from tollbook.api.part import Moment
from tollbook.domain import values
from tollbook.domain.bill import BillIssued
from tollbook.domain.dates import FIRST_DAY, DayLike, add_months, period_start
from tollbook.domain.errors import NotFound

if TYPE_CHECKING:
    from tollbook.projections.billing.remittance import CountyRemittance, UsfBilled
    from tollbook.projections.billing.statements import Bills
    from tollbook.projections.calls.listing import BilledCall, HeldCall


class BillQuestions(Moment):
    def bills(self, account: str) -> "Bills":
        """The book's own bills with their lines, and those of another system."""
        from tollbook.projections.billing.statements import bills

        return self._ask(account, bills)

    def preview_bills(self, account: str) -> "Bills":
        """What a close would issue through the next bill day. Nothing is recorded."""
        from tollbook.projections.billing.statements import preview

        return self._ask(account, preview)

    def billed_calls(self, account: str, bill: str | None = None) -> "list[BilledCall]":
        """The calls on one of the book's bills, or on all of them."""
        from tollbook.projections.calls.listing import billed_calls

        with self._view() as view:
            case = view.case(values.name(account)).through(self.on)
            if bill is not None and not case.history.find(BillIssued, bill):
                raise NotFound(f"the book has issued no bill {bill} to {case.id} by {self.on}")
            return billed_calls(case, bill)

    def held_calls(self, account: str | None = None) -> "list[HeldCall]":
        """Those that cannot be rated now. Without `account`, also those that have no account."""
        from tollbook.projections.calls.listing import calls_without_account, held_calls_of

        with self._view() as view:
            cases = view.cases(None if account is None else [values.name(account)])
            held = [call for case in cases for call in held_calls_of(case, self.on)]
            return held if account is not None else [*held, *calls_without_account(view, self.on)]

    def usf_billed(self, since: DayLike | None = None) -> "list[UsfBilled]":
        """Universal service fees on the book's bills, by month."""
        from tollbook.projections.billing.remittance import usf_billed

        start = FIRST_DAY if since is None else period_start(since, self.on)
        with self._view() as view:
            return usf_billed(view.cases(), start, self.on)

    def e911_remittances(self) -> "list[CountyRemittance]":
        """What each county is owed for the calendar month of the day, up to that day."""
        from tollbook.projections.billing.remittance import e911_remittances

        with self._view() as view:
            return e911_remittances(view.cases(), add_months(self.on, 0, 1), self.on)
