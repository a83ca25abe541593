"""What one NACHA entry means to the carrier."""

import re
from contextlib import suppress
from datetime import date
from hashlib import blake2b

from attrs import frozen

from tollbook.adapters.files.bank.items import BankPayment, BankReturn, Item, SkipKind, SkippedItem
from tollbook.adapters.files.bank.records import Record
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.errors import BadInput
from tollbook.domain.core.money import from_cents

_RETURN_REASONS = {
    "R01": "insufficient funds",
    "R02": "account closed",
    "R03": "no such account",
    "R04": "invalid account number",
    "R05": "unauthorized debit to a consumer's account",
    "R06": "returned at the originating bank's request",
    "R07": "authorization revoked",
    "R08": "payment stopped",
    "R09": "uncollected funds",
    "R10": "not authorized",
    "R11": "not in accordance with the authorization",
    "R16": "account frozen",
    "R20": "not a transaction account",
    "R23": "credit refused by the receiver",
    "R24": "duplicate entry",
    "R29": "not authorized by the business",
}


@frozen
class Entry:
    created: date
    header: Record
    detail: Record
    addenda: list[Record]

    @property
    def action(self) -> int:
        """The transaction code's last digit: 1 and 6 return, 2 and 7 pay, 3 and 8 test."""
        return self.detail.number(2, 3, "transaction code") % 10

    @property
    def is_debit(self) -> bool:
        return self.action >= 5

    @property
    def cents(self) -> int:
        return self.detail.number(30, 39, "amount")

    @property
    def entry_class(self) -> str:
        return self.header.text(51, 53)

    @property
    def trace(self) -> str:
        return self.detail.digits(80, 94, "trace number")

    @property
    def payer(self) -> tuple[str, str]:
        """Account and name. A customer-initiated entry has them the other way round."""
        first, second = self.detail.text(40, 54), self.detail.text(55, 76)
        if self.entry_class == "IAT":  # which has a bank account's number here
            return "", ""
        return (second, first) if self.entry_class == "CIE" else (first, second)

    def addenda_of(self, kind: str) -> list[Record]:
        return [record for record in self.addenda if record.text(2, 3) == kind]

    def settled(self) -> date | None:
        """The operator stamps the day of the year; the year is the one nearest the file's."""
        stamp = self.header.text(76, 78)
        if not re.fullmatch("[0-9]{3}", stamp) or not 1 <= int(stamp) <= 366:
            return None
        new_years = (self.created.replace(self.created.year + n, 1, 1) for n in (-1, 0, 1))
        days = (add_days(new_year, int(stamp) - 1) for new_year in new_years)
        return min(days, key=lambda day: abs(day - self.created))

    def effective(self) -> date:
        with suppress(BadInput):
            return self.header.day(70, "effective date")
        return self.created

    def ref(self, day: date) -> str:
        """Trace numbers come round again, even within a day, so the content is part of it."""
        content = f"{self.header.text(41, 50)}|{self.cents}|{self.payer}"
        return (
            f"ach-{day:%Y%m%d}-{self.trace}-{blake2b(content.encode(), digest_size=3).hexdigest()}"
        )


def item_of(entry: Entry) -> Item:
    if changes := entry.addenda_of("98"):
        code, trace = changes[0].text(4, 6), changes[0].text(7, 21)
        return _skipped(entry, "notice-of-change", f"a notice of change ({code}) for trace {trace}")
    if returns := entry.addenda_of("99"):
        return _return(entry, returns[0])
    if entry.action in (1, 6):
        raise entry.detail.refusal("this return lacks the addenda that names the original entry")
    if entry.action in (3, 8):
        return _skipped(entry, "prenote", "a prenote, which moves no money")
    if entry.is_debit:
        what = "the reversal of a credit" if entry.entry_class == "CIE" else "a debit"
        return _skipped(entry, "debit", f"{what}, not a customer's credit")
    if not entry.cents:
        return _skipped(entry, "zero", "an entry with no money")
    if entry.entry_class != "CIE" or entry.action != 2:
        return _skipped(entry, "credit", f"a {entry.entry_class} credit, not customer-initiated")
    account, name = entry.payer
    return BankPayment(
        ref=entry.ref(entry.effective()),
        day=entry.settled() or entry.effective(),
        amount=from_cents(entry.cents),
        method="ach",
        account=account,
        name=name,
        memo=" ".join(record.text(4, 83) for record in entry.addenda_of("05")),
        trace=entry.trace,
        row=entry.detail.row,
    )


def _return(entry: Entry, addenda: Record) -> Item:
    code, original = addenda.text(4, 6), addenda.digits(7, 21, "original trace number")
    if not re.fullmatch("R[0-9]{2}", code):
        raise addenda.refusal("the return code, at positions 4 to 6, is not one such as R01")
    if "R61" <= code <= "R77":
        reason = f"a return that the banks dispute ({code}), for trace {original}"
        return _skipped(entry, "disputed-return", reason)
    if not entry.cents:
        return _skipped(entry, "prenote", f"a returned prenote ({code}), for trace {original}")
    # A return's effective date is copied from the original entry.
    day, (account, name) = entry.settled() or entry.created, entry.payer
    return BankReturn(
        ref=entry.ref(day),
        day=day,
        amount=from_cents(entry.cents),
        original_trace=original,
        return_code=code,
        reason=_RETURN_REASONS.get(code, f"return code {code}"),
        returned="debit" if entry.is_debit else "credit",
        account=account,
        name=name,
        trace=entry.trace,
        row=entry.detail.row,
    )


def _skipped(entry: Entry, kind: SkipKind, reason: str) -> SkippedItem:
    return SkippedItem(
        kind=kind,
        reason=reason,
        amount=from_cents(entry.cents),
        name=entry.payer[1],
        trace=entry.trace,
        row=entry.detail.row,
    )
