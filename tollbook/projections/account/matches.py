"""Whether an account is the one that a clerk is looking for, and how well it fits."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from enum import IntEnum
from typing import Literal, NamedTuple

from attrs import frozen

from tollbook.domain.account.transfer import SubAccountAssigned
from tollbook.domain.core import values
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import total
from tollbook.domain.core.personal import is_erased
from tollbook.domain.customer.events import CustomerEvent, CustomerRegistered
from tollbook.ledger.case import Case
from tollbook.projections.customer.liability import sub_account

Matched = Literal["account", "customer", "number", "name", "holder", "sub-account"]

_SPELLINGS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "\u0131": "i"}
    | dict.fromkeys(".'\u2018\u2019\u02bb\u02bc", "")
    | dict.fromkeys(",-\u2010\u2013", " ")
)


@frozen(kw_only=True)
class Match:
    """An account that a search found, as it stands on the day, and what in it matched."""

    account: str
    customer: str
    name: str
    address: str
    numbers: tuple[str, ...]
    status: str
    """applied, active, suspended or disconnected."""
    balance: Decimal
    matched: Matched
    """`holder` is the name or id of a customer who has passed the account on."""
    value: str
    """The id, number or name that matched, in full."""
    former: bool
    """Whether the account had that value once, and no longer has."""


@frozen(kw_only=True)
class Matches:
    """The accounts that a search found."""

    text: str
    on: date
    accounts: tuple[Match, ...]
    """The best first: what holds now before what once did, and a whole before a part."""


class Fit(IntEnum):
    """How much of a value was typed. The lower, the better."""

    AS_WRITTEN = 1
    WHOLE = 2
    WORDS = 3
    BEGINNINGS = 4
    PARTS = 5


class Query:
    """What was typed, read as an id, as a telephone number and as the words of a name."""

    def __init__(self, text: str) -> None:
        self.text = values.text(text)
        if not self.text:
            raise InvalidValue("give a name, a telephone number or an id to look for")
        self._id, self._words = self.text.casefold(), _words(self.text)
        self.digits = _digits(self.text)
        """A whole number, or its last four or seven digits; else empty."""

    def fit_of_id(self, name: str) -> Fit | None:
        """In any case; or by what follows its last hyphen, as 1001 finds OK-1001."""
        if (folded := name.casefold()) == self._id:
            return Fit.AS_WRITTEN if name == self.text else Fit.WHOLE
        return Fit.PARTS if folded.rpartition("-")[2] == self._id else None

    def fit_of_number(self, number: str) -> Fit | None:
        """Whole, or by its end."""
        if not self.digits or not number.endswith(self.digits):
            return None
        return Fit.WHOLE if number == self.digits else Fit.WORDS

    def fit_of_name(self, name: str) -> Fit | None:
        """Each word that was typed must be in it, in any order."""
        typed, words = self._words, _words(name)
        if (
            not typed
            or is_erased(name)
            or not all(any(part in word for word in words) for part in typed)
        ):
            return None
        if typed <= words:
            return Fit.WHOLE if typed == words else Fit.WORDS
        begins = all(any(word.startswith(part) for word in words) for part in typed)
        return Fit.BEGINNINGS if begins else Fit.PARTS


def _words(text: str) -> set[str]:
    """Without case, accents or the punctuation of names: O'Brien-Díaz is obrien and diaz."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(each for each in letters if not unicodedata.combining(each))
    return set(text.casefold().translate(_SPELLINGS).split())


def _digits(text: str) -> str:
    bare = values.PHONE_PUNCTUATION.sub("", unicodedata.normalize("NFKC", text).lower())
    found = re.fullmatch(r"(?:\+?1)?([0-9]{10})|([0-9]{7}|[0-9]{4})", bare)
    return found[1] or found[2] if found else ""


class _Hit(NamedTuple):
    former: bool
    fit: Fit | None
    matched: Matched
    value: str


def best_matches(cases: Iterable[Case], query: Query, day: date) -> Matches:
    """Those of these accounts that the query fits at the end of a day."""
    found = [
        ranked
        for case in cases
        if case.opened.on <= day and (ranked := _match(case.through(day), query, day))
    ]
    found.sort(key=lambda each: (each[0], each[1].status == "disconnected", each[1].account))
    return Matches(text=query.text, on=day, accounts=tuple(match for _, match in found))


def _match(case: Case, query: Query, day: date) -> tuple[tuple[object, ...], Match] | None:
    holder, service = case.holder(day), case.services.on(day)
    numbers = service.all_numbers if service.started else tuple(filter(None, [case.opened.line]))
    status = case.account.status(day)
    hits = [
        _Hit(False, query.fit_of_id(case.id), "account", case.id),
        *_by_number(case, query, numbers, given_up=status == "disconnected"),
        *_by_customer(case, query, day),
        *_by_sub_account(case, query, day),
    ]
    best = min((hit for hit in hits if hit.fit), key=lambda hit: hit[:2], default=None)
    if best is None:
        return None
    customer = case.records.customer(holder, day)
    return best[:2], Match(
        account=case.id,
        customer=holder,
        name=customer.name,
        address=customer.address,
        numbers=numbers,
        status="applied" if status == "active" and not service.started else status,
        balance=total(event.effect for event in case.history),
        matched=best.matched,
        value=best.value,
        former=best.former,
    )


def _by_number(
    case: Case, query: Query, numbers: tuple[str, ...], *, given_up: bool
) -> Iterator[_Hit]:
    earlier = (n for step in case.services.steps for n in step.after.numbers_beyond(step.before))
    for number in (*numbers, *earlier):
        yield _Hit(given_up or number not in numbers, query.fit_of_number(number), "number", number)


def _by_customer(case: Case, query: Query, day: date) -> Iterator[_Hit]:
    """A customer's name may have been given or changed through another account."""
    for holder in dict.fromkeys(each.customer for each in case.history.of(CustomerRegistered)):
        gone, customer = holder != case.holder(day), case.records.customer(holder, day)
        yield _Hit(gone, query.fit_of_id(holder), "holder" if gone else "customer", holder)
        for event in customer.history.of(CustomerEvent):
            if name := getattr(event, "name", ""):
                former = gone or name != customer.name
                yield _Hit(former, query.fit_of_name(name), "holder" if gone else "name", name)


def _by_sub_account(case: Case, query: Query, day: date) -> Iterator[_Hit]:
    now = sub_account(case, day)
    for each in case.history.of(SubAccountAssigned):
        yield _Hit(each is not now, query.fit_of_name(each.name), "sub-account", each.name)
