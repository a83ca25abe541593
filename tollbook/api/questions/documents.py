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
    """A bill, notice, letter or receipt says what the book knew when its event was recorded.

    Without `number`, it is the account's latest by the day.
    """

    def bill(
        self, account: str, number: str | None = None, **details: Unpack[GivenDetails]
    ) -> BillDocument:
        """Only for a bill that the book issued. `number` is its ref."""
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
        """For a recorded notice. One that gives no right to cut off service is refused."""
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
        """The letter that says why the carrier denied an application or ended service."""
        with self._view() as view:
            case, noun = view.case(values.name(account)), "denial or termination by the carrier"
            refusal = self._pick(case, refusals(case), noun, number, reasons_number)
            return _as_recorded(view, case, refusal, _details(details), reasons_document)

    def receipt(
        self, account: str, number: str | None = None, **details: Unpack[GivenDetails]
    ) -> ReceiptDocument:
        """For one deposit or installment, with the tariff's terms of interest and refund."""
        with self._view() as view:
            case = view.case(values.name(account))
            deposits = case.history.of(DepositPosted)
            deposit = self._pick(case, deposits, "deposit", number, receipt_number)
            return _as_recorded(view, case, deposit, _details(details), receipt_document)

    def statement(
        self, account: str, since: DayLike | None = None, **details: Unpack[GivenDetails]
    ) -> StatementDocument:
        """From `since`, or the beginning, through the day, with all that is known."""
        first = None if since is None else as_day(since)
        return self._ask(account, partial(statement_document, since=first, given=_details(details)))

    def html(self, document: Paper, *, templates: Folder | None = None) -> str:
        """One page that needs no other file. Those in `templates` replace the package's."""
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
        """`to` is a name that ends in .html or .pdf, or a folder in which the file is named."""
        return files.save(document, Path(to), pdf, templates)

    def journal(self, since: DayLike | None = None) -> Iterator[JournalEntry]:
        """Every entry journaled from `since` through the day, by account and date. It streams."""
        return self._journal(FIRST_DAY if since is None else period_start(since, self.on))

    def write_journal(
        self,
        out: TextIO,
        format: Literal["csv", "beancount"] = "csv",
        *,
        since: DayLike | None = None,
    ) -> None:
        """Streams `journal` to a file that is open for text, and leaves it open."""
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
