"""The audit, and the other questions that are put to the whole book."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from os import PathLike
from typing import TYPE_CHECKING, get_args

from tollbook import application, projections
from tollbook.api.questions.moment import Moment
from tollbook.api.workers import workers_for
from tollbook.application.office import KnownAt
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike, as_day, period_start
from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.money import AmountLike

if TYPE_CHECKING:
    from tollbook.adapters.files.tariff_file import TariffLike
    from tollbook.projections.audit.checking import AuditRule

Accounts = str | Iterable[str] | None
"""One account, several, or None for all."""

LONGEST_OUTLOOK_DAYS = 3660
LONGEST_WAIT_MONTHS = 1200


class AuditQuestions(Moment):
    """The questions of `AsOf` that read every account, or those named."""

    def audit(
        self,
        accounts: Accounts = None,
        *,
        since: DayLike | None = None,
        html: str | PathLike[str] | None = None,
        pdf: str | PathLike[str] | None = None,
        xlsx: str | PathLike[str] | None = None,
        rules: "Iterable[AuditRule]" = (),
        executor: Executor | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> "projections.Audit":
        """Every breach dated from `since` to this day.

        `html`, `pdf` and `xlsx` each name a file for the report in that form. `rules` are the
        host's own, and are applied and reported as the tariff's are.
        """
        from tollbook.adapters.reports.destinations import Destinations
        from tollbook.adapters.reports.gathering import gather
        from tollbook.adapters.reports.page_data import account_data
        from tollbook.api.questions.docket import docket_of

        files = Destinations(html, pdf, xlsx)
        start = None if since is None else period_start(since, self.on)
        inquiry = self._inquiry(accounts, executor, progress)
        own = tuple(rules)
        work = partial(projections.audit_account, day=self.on, since=start, rules=own)
        audit = gather(
            inquiry.answers(work),
            inquiry.book_reports(start),
            on=self.on,
            since=start,
            position=inquiry.upto,
            docket=partial(docket_of, inquiry),
            rules=own,
        )
        files.write(audit, partial(inquiry.answers, partial(account_data, day=self.on)))
        return audit

    def diff(self, earlier: KnownAt, accounts: Accounts = None) -> "projections.Diff":
        """What changed in this day's answers since an earlier moment of knowledge, and why."""
        return self._inquiry(accounts).diff(self._office.position(earlier))

    def what_if(
        self,
        tariff: "TariffLike | None" = None,
        *,
        rates: Mapping[str, AmountLike] | None = None,
        instead_of: str | None = None,
        since: DayLike | None = None,
        accounts: Accounts = None,
        executor: Executor | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> "projections.WhatIf":
        """How each account would have fared under another tariff or rates, in force from `since`.

        `instead_of` limits the change to one of the book's tariffs. Without it or `since`, an id
        shows what adopting it would correct, and keeps the carrier's own texts on top.
        """
        from tollbook.api.tariff_names import id_given, tariff_named  # heavy: the tariff reader

        inquiry = self._inquiry(accounts, executor, progress)
        start = None if since is None else as_day(since)
        with self._office.reading(inquiry.upto) as view:
            other = None if tariff is None else tariff_named(view, tariff, start or self.on)
            scenario = application.scenario_of(view, other, rates or {}, instead_of, start)
            if tariff and not (instead_of or start) and (name := id_given(view, tariff)):
                scenario = application.correcting(view, scenario, name)
        return inquiry.what_if(scenario)

    def depositors(self) -> "Iterator[projections.Depositor]":
        """Each depositor, with every transaction and the unpaid interest. It streams."""
        return chain.from_iterable(
            self._inquiry().answers(partial(projections.depositor, day=self.on))
        )

    def receivables(self) -> "Iterator[projections.Receivable]":
        """Each account that owes or is owed anything, by age. It streams."""
        return chain.from_iterable(
            self._inquiry().answers(partial(projections.receivable, day=self.on))
        )

    def falling_due(self, days: int = 30) -> "Iterator[projections.FallingDue]":
        """The refunds and disconnections that are due, or will be within some days. It streams.

        No close pays out a credit balance. That of a disconnected account is listed as
        `credit-refund`, without returned payouts, once the book's final bill is issued.
        """
        if values.whole(days, "days") > LONGEST_OUTLOOK_DAYS:
            raise InvalidValue(f"days: {days} is more than {LONGEST_OUTLOOK_DAYS}")
        work = partial(projections.falling_due, day=self.on, days=days)
        return chain.from_iterable(self._inquiry().answers(work))

    def payouts(
        self, status: "projections.PayoutStatus | None" = None
    ) -> "Iterator[projections.Payout]":
        """The refunds that the book has ordered, by account and date. It streams.

        A payout is a deposit refunded or reduced, interest paid by check, or a credit balance
        refunded. One that a file says another system paid is listed only once it is sent or
        returned. Its id is its ref or, without one, its date: `R20240301`, then `R20240301-2`. No
        void or later entry changes an id.
        """
        if status is not None and status not in (known := get_args(projections.PayoutStatus)):
            raise InvalidValue(f"{status!r} is not a status{nearest(str(status), known)}")
        work = partial(projections.payouts, day=self.on, status=status)
        return chain.from_iterable(self._inquiry().answers(work))

    def unclaimed(
        self, *, after_days: int | None = None, after_months: int | None = None
    ) -> "Iterator[projections.Payout]":
        """The payouts still owed that long after they came back or, if never sent, were ordered.

        The carrier gives the period, in days or in months, as its state's law sets it. It streams.
        """
        if (after_days is None) == (after_months is None):
            raise InvalidValue("give the period as either after_days or after_months")
        days = 0 if after_days is None else values.whole(after_days, "after_days")
        months = 0 if after_months is None else values.whole(after_months, "after_months")
        if months > LONGEST_WAIT_MONTHS:
            raise InvalidValue(f"after_months: {months} is more than {LONGEST_WAIT_MONTHS}")
        work = partial(projections.unclaimed, day=self.on, days=days, months=months)
        return chain.from_iterable(self._inquiry().answers(work))

    def _inquiry(
        self,
        accounts: Accounts = None,
        executor: Executor | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> "application.Inquiry":
        upto, named = self._upto(), None
        if accounts is not None:
            given = [accounts] if isinstance(accounts, str) else accounts
            with self._office.reading(upto) as view:
                named = tuple(c.id for c in view.cases(sorted(set(map(values.name, given)))))
        return application.Inquiry(
            office=self._office,
            on=self.on,
            upto=upto,
            accounts=named,
            workers=workers_for(self._office, executor),
            progress=progress,
        )
