"""The columns that a reader wants, and the headings that people give them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal

from attrs import frozen

Spelling = Literal["text", "number", "count", "day", "moment", "flag", "phone"]

_SYNONYMS = {
    "account": "account no, account number, account num, account id, account code, acct, acct no,"
    " acct num, acct number, acct id",
    "address": "billing address, mailing address, addr",
    "amount": "amt, amount usd, transaction amount",
    "bill_day": "billing day, cycle day, bill cycle day",
    "carrier": "cic, carrier code, carrier id",
    "class": "service class, class of service, customer class",
    "customer": "customer id, customer no, customer number, cust id, cust no",
    "date": "transaction date, txn date, trans date, posting date, post date, effective date",
    "due": "due date, date due, due on",
    "line": "phone, phone no, phone number, telephone, telephone number, line number, tn, wtn",
    "method": "payment method, pay method",
    "name": "customer name, account name, cust name",
    "of": "applies to, related ref, original ref",
    "plan": "rate plan, plan id, calling plan",
    "ref": "reference, ref no, reference no, reference number, ref id, transaction id",
    "tariff": "tariff id",
    "term": "term months",
    "type": "transaction type, txn type, trans type, activity type, event type, record type",
}
_UNIT = re.compile(r"[(\[](?:\$|%|usd|dollars|s|secs?|seconds|months)[)\]]$")


@frozen
class Column:
    name: str
    spelling: Spelling = "text"
    synonyms: tuple[str, ...] = ()
    required: bool = False


def key_of(heading: str) -> str:
    """'Account #', 'ACCOUNT_NO' and 'Account No.' are one heading."""
    plain = _UNIT.sub("", unicodedata.normalize("NFKC", heading).casefold().strip())
    return "".join(filter(str.isalnum, re.sub(r"(?<=.)#$", "no", plain)))


def headings_of(columns: Sequence[Column]) -> dict[str, str]:
    """Column names by heading. A column's own name wins over another's synonym."""
    usual = {s: c.name for c in columns for s in _SYNONYMS.get(c.name, "").split(",") if s}
    given = {s: c.name for c in columns for s in c.synonyms}
    own = {c.name: c.name for c in columns}
    return {key_of(heading): name for part in (usual, given, own) for heading, name in part.items()}
