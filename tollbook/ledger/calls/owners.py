"""Which account pays for a call."""

from datetime import date

from msgspec.structs import replace

from tollbook.domain.core.values import TOLL_FREE
from tollbook.ledger.case import Case, Records
from tollbook.ledger.service.tenures import tenures
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.places import local_start, ten_digits, with_area_code

INBOUND, COLLECT, THIRD_PARTY = "toll-free", "collect", "third-party"
"""How the kinds begin for which the caller does not pay, under any tariff."""


def called_party_pays(call: Call) -> bool:
    """Or may: a switch logs a call to a toll-free number as any other."""
    if call.kind == "direct":
        return call.to[-10:-7] in TOLL_FREE
    return call.kind.startswith((INBOUND, COLLECT))


def paying_numbers(call: Call) -> tuple[str, ...]:
    """The numbers whose holder may pay for a call, in the order in which they are tried.

    One that is not known is empty, as a third party's always is.
    """
    if not called_party_pays(call):
        return ("" if call.kind.startswith(THIRD_PARTY) else ten_digits(call.origin),)
    if call.kind == "direct":
        return ten_digits(call.to), ten_digits(call.origin)
    return (ten_digits(call.to) or ten_digits(with_area_code(call.to, _area_code(call))),)


def _area_code(call: Call) -> str:
    return ten_digits(call.origin)[:3]


class Owners:
    """It remembers the accounts that it has read."""

    def __init__(self, records: Records, known: Case | None = None) -> None:
        self._records = records
        self._cases: dict[str, Case | None] = {known.id: known} if known else {}
        self._tenures: dict[str, list[tuple[date, date, Case]]] = {"": []}

    def owner(self, call: Call) -> Case | None:
        """The called party, where it pays; else the account named; else the caller, if it pays."""
        if called_party_pays(call) and (case := self.holder(paying_numbers(call)[0], call)):
            return case
        if call.account and (case := self.named(call.account)):
            # A switch names the caller's account also on a collect call that it makes.
            is_collect = call.kind.startswith(COLLECT)
            made_it = is_collect and self.holder(ten_digits(call.origin), call) is case
            return None if made_it else case
        return self.holder(paying_numbers(call)[-1], call)

    def as_paid_by(self, case: Case, call: Call) -> Call:
        """A switch logs a call to the account's own toll-free number as any other."""
        if call.kind == "direct" and called_party_pays(call):
            holder = self.holder(paying_numbers(call)[0], call)
            if holder and holder.id == case.id:
                return replace(call, kind=INBOUND)
        return call

    def named(self, account: str) -> Case | None:
        if account not in self._cases:
            self._cases[account] = self._records.outline(account)
        return self._cases[account]

    def holder(self, number: str, call: Call) -> Case | None:
        """On the day that a number is given up it is still its old holder's, if it has no new."""
        if number not in self._tenures:
            cases = filter(None, map(self.named, self._records.subjects("line", number)))
            self._tenures[number] = [(*span, c) for c in cases for span in tenures(c, number)]
        leaving = None
        for since, until, case in self._tenures[number]:
            start = local_start(call, case.tariff.zone) if call.start.tzinfo else call.start
            if since <= (day := start.date()) < until:
                return case
            if day == until:
                leaving = case
        return leaving
