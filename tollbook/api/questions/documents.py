"""Bills, notices, letters, receipts, statements and the journal. Making one records nothing."""

import os
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal, TextIO, TypedDict, TypeVar, Unpack, get_args

from attrs import fields_dict

from tollbook.adapters.documents import files, journal, rendering
from tollbook.adapters.documents.rendering import Folder
from tollbook.api.questions.moment import Moment
from tollbook.application.questions.as_recorded import recorded_through
from tollbook.application.view import View, batches
from tollbook.domain.account.bills import BillIssued
from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.carrier.locks import LOCKS, PeriodLocked
from tollbook.domain.carrier.tariff import TariffAdopted
from tollbook.domain.core import values
from tollbook.domain.core.dates import FIRST_DAY, DayLike, as_day, period_start
from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound, nearest
from tollbook.domain.core.event import Event
from tollbook.domain.deposit.events import DepositPosted
from tollbook.ledger.case import Case
from tollbook.projections.documents.bill import BillDocument, bill_document
from tollbook.projections.documents.journal import JournalEntry, journal_of
from tollbook.projections.documents.notice import (
    Action,
    NoticeDocument,
    notice_document,
    notice_number,
)
from tollbook.projections.documents.parties import Paper, details_of
from tollbook.projections.documents.reasons import (
    ReasonsDocument,
    reasons_document,
    reasons_number,
    refusals,
)
from tollbook.projections.documents.receipt import ReceiptDocument, receipt_document, receipt_number
from tollbook.projections.documents.statement import StatementDocument, statement_document
from tollbook.tariffs.schema.documents import Details

E = TypeVar("E", bound=Event)
P = TypeVar("P", bound=Paper)


class GivenDetails(TypedDict, total=False):
    """Each takes the place of the key of that name in the tariff's `documents.details`."""

    phone: str
    payment_address: str
    payment_places: str
    reconnection: str


class Documents(Moment):
    """Papers for customers, and the journal. Making one records nothing.

    A bill, notice, letter or receipt says what the book knew when its event was recorded. Its
    `number` is that event's ref or, without one, `N` (notice), `R` (reasons) or `D` (deposit) and
    the event's position. Without `number`, it is the account's latest by the day.

    Details come from the arguments, else from the tariff's `documents.details`. `phone` falls back
    on the first toll-free number in `carrier.phones`, and `payment_address` on `carrier.address` if
    that ends in a ZIP code. Without `payment_places`, a notice says how to ask for the list. A
    document that lacks a required detail is refused with its key. Once a revision supplies it,
    earlier documents take it from the first revision that did.
    """

    def bill(
        self, account: str, number: str | None = None, **details: Unpack[GivenDetails]
    ) -> BillDocument:
        """A bill that the book issued. It needs the `phone` detail.

        It shows the previous bill's total, the payments, fees and adjustments since, the new
        charges by provider, the taxes, and each answered call. As 47 CFR 64.2401 asks, it points
        out a new provider, has the toll-free number on its first page, and marks what cannot cut
        off service: unregulated charges, taxes, the E911 fee, and late and returned-check charges.
        """
        with self._view() as view:
            case = view.case(values.name(account))
            bills = case.history.of(BillIssued)
            bill = self._pick(case, bills, "bill issued by the book", number, lambda b: b.ref)
            end_of = partial(recorded_through, view, case)
            make = partial(bill_document, recorded_through=end_of)
            return _as_recorded(view, case, bill, _details(details), make)

    def notice(
        self,
        account: str,
        number: str | None = None,
        *,
        action: Action = "disconnection",
        **details: Unpack[GivenDetails],
    ) -> NoticeDocument:
        """A recorded notice, with the first day on which it allows service to be cut off.

        Record the notice after the close that issues its bills. One that covered no past-due bill
        when it was recorded, or whose ground the tariff lacks, is refused. The day supposes that
        the carrier makes any attempt at contact that it owes.

        The amount asked is the least payment that leaves no regulated, undisputed charge past due.
        Payments go to the oldest bill first, so it can include an older bill's unregulated part or
        an E911 fee, which has a line of its own. A filed charge for restoral is always shown.
        """
        if action not in (actions := get_args(Action)):
            raise InvalidValue(f"{action!r} is not an action{nearest(str(action), actions)}")
        with self._view() as view:
            case = view.case(values.name(account))
            notice = self._pick(
                case, case.history.of(NoticeMailed), "notice", number, notice_number
            )
            make = partial(notice_document, action=action)
            return _as_recorded(view, case, notice, _details(details), make)

    def reasons(
        self, account: str, number: str | None = None, **details: Unpack[GivenDetails]
    ) -> ReasonsDocument:
        """The letter that says why the carrier denied an application or ended service.

        It gives the ground in the words of a notice. The book does not record that it was sent.
        """
        with self._view() as view:
            case, noun = view.case(values.name(account)), "denial or termination by the carrier"
            refusal = self._pick(case, refusals(case), noun, number, reasons_number)
            return _as_recorded(view, case, refusal, _details(details), reasons_document)

    def receipt(
        self, account: str, number: str | None = None, **details: Unpack[GivenDetails]
    ) -> ReceiptDocument:
        """The receipt for one deposit or installment, with the terms of interest and refund."""
        with self._view() as view:
            case = view.case(values.name(account))
            deposits = case.history.of(DepositPosted)
            deposit = self._pick(case, deposits, "deposit", number, receipt_number)
            return _as_recorded(view, case, deposit, _details(details), receipt_document)

    def statement(
        self, account: str, since: DayLike | None = None, **details: Unpack[GivenDetails]
    ) -> StatementDocument:
        """A statement from `since`, or the beginning, through the day, with all that is known.

        Like a bill, the journal and `history`, it lists a day in this order: a balance brought
        forward, late charges, the day's facts, and what was done with the deposit. A fee that one
        of the facts brought about or took back follows the facts, and a void follows its entry.
        """
        first = None if since is None else as_day(since)
        return self._ask(account, partial(statement_document, since=first, given=_details(details)))

    def html(self, document: Paper, *, templates: Folder | None = None) -> str:
        """A document as one page that needs no other file.

        A file in the `templates` folder replaces the package's file of that name: `bill.html`,
        `notice.html`, `reasons.html`, `receipt.html`, `statement.html`, `base.html`, `parts.html`
        or `style.css`. It may extend the original, as `tollbook/base.html`. The variables are the
        keys of the document's JSON. The filters are `dollars`, `percent`, `day`, `short_day`,
        `time`, `minutes`, `phone`, `address_lines` and `count_of`.

        Templates run in Jinja2's sandbox, with text escaped, and an unknown name is an error that
        gives the file and line. A page loads nothing from a file or a host, so give a logo or a
        font as a `data:` address. If you restyle the notice, its print sizes are yours to keep.
        """
        return rendering.html(document, templates)

    def pdf(self, document: Paper, *, templates: Folder | None = None) -> bytes:
        """The page of `html`, as a PDF. It needs the extra `tollbook[pdf]`."""
        return rendering.pdf(document, templates)

    def save(
        self,
        document: Paper,
        to: str | os.PathLike[str] = ".",
        *,
        pdf: bool = False,
        templates: Folder | None = None,
    ) -> Path:
        """Writes a document to a name that ends in .html or .pdf, or into a folder.

        In a folder the file is named after its account and number. An id that is not plain
        capitals, digits and hyphens gets a digest.
        """
        return files.save(document, Path(to), pdf, templates)

    def journal(self, since: DayLike | None = None) -> Iterator[JournalEntry]:
        """Every entry journaled from `since` through the day, by account and date. It streams.

        Each event that moves a balance or a deposit is one balanced entry, and a void is its
        reverse. With `since` there are no opening balances. An entry that a lock has moved names
        its business day in `concerns`. The ledger accounts are:

        - `Assets:Receivable:ID` and `Liabilities:Deposits:ID`, for the balance and the deposit. An
          id that beancount would not accept is escaped: `a/1` becomes `X--a-2F-1`.
        - `Assets:Cash`, for payments, deposits and their returns, and for a payout when it is
          ordered, returned or sent again.
        - `Income:Service:*`, by a line's category. Another system's bill is `Billed-Elsewhere` and
          `Unregulated`.
        - `Income:Fees:*` and `Income:One-Time:*`, by kind, with `Other` for any event not named
          here; and `Income:Credits`, for credits and resolved disputes.
        - `Liabilities:Taxes:*`, `Liabilities:Universal-Service:*`, `Liabilities:E911` and
          `Liabilities:Providers:*`, for what is billed on behalf of others.
        - `Expenses:Bad-Debt`, for write-offs with their taxes and fees, less what is recovered.
        - `Expenses:Deposit-Interest`, when interest is credited or paid.
        """
        return self._journal(FIRST_DAY if since is None else period_start(since, self.on))

    def write_journal(
        self,
        out: TextIO,
        format: Literal["csv", "beancount"] = "csv",
        *,
        since: DayLike | None = None,
    ) -> None:
        """Streams `journal` to a file that is open for text. The CSV has a row for each posting."""
        if format not in journal.WRITERS:
            raise InvalidValue(f"{format!r} is not a format{nearest(str(format), journal.WRITERS)}")
        journal.WRITERS[format](out, self.journal(since))

    def _journal(self, since: date) -> Iterator[JournalEntry]:
        with self._view() as view:
            locks = view.history(*LOCKS).of(PeriodLocked)
        for batch in batches(View(self._office, view.upto).values("account")):
            with self._office.reading(view.upto) as reading:
                histories = reading.histories("account", batch)
                entries = [x for each in histories for x in journal_of(each, locks, since, self.on)]
            yield from entries

    def _pick(
        self,
        case: Case,
        events: Iterable[E],
        noun: str,
        number: str | None,
        name: Callable[[E], str],
    ) -> E:
        found = {name(event): event for event in events if event.on <= self.on}
        if not found:
            raise NotFound(f"{case.id} has no {noun} by {self.on}")
        if number is None:
            return next(reversed(found.values()))
        if (number := values.name(number)) not in found:
            raise NotFound(f"{case.id} has no {noun} numbered {number}{nearest(number, found)}")
        return found[number]


def _details(given: GivenDetails) -> Details:
    for key in given:
        if key not in (keys := fields_dict(Details)):
            raise InvalidValue(f"{key} is not a detail of a document{nearest(key, keys)}")
    return Details(**{key: values.text(text) for key, text in given.items()})


def _as_recorded(
    view: View, case: Case, event: E, given: Details, make: Callable[[Case, E, Details], P]
) -> P:
    """A required detail that the tariff then lacked comes from the first revision to give it."""
    upto = recorded_through(view, case, event)
    then = View(view.office, upto).case(case.id)
    same = next(each for each in then.history.of(type(event)) if each.position == event.position)
    revisions = (x for x in case.tariff.facts.log if isinstance(x, TariffAdopted))
    later = [revision for revision in revisions if revision.position > upto]
    while True:
        try:
            return make(then, same, given)
        except MissingFigure as missing:
            if missing.kind not in fields_dict(Details):
                raise
            tariffs = ((View(view.office, x.position).tariff(x.tariff), x.on) for x in later)
            editions = (tariff.on(max(day, event.on)) for tariff, day in tariffs)
            texts = (getattr(details_of(edition), missing.kind) for edition in editions)
            if not (text := next(filter(None, texts), "")):
                raise
            given = given.over(Details(**{missing.kind: text}))
