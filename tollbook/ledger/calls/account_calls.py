"""One account's calls: which its bills have carried, and how the rest rate today."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property, lru_cache
from itertools import takewhile
from operator import attrgetter

from attrs import evolve

from tollbook.domain.account.assistance import TollRestricted
from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.choices import is_unblocked
from tollbook.domain.account.opening import records_begin
from tollbook.domain.calls.events import CallId, CallsBilled, CallsRecorded
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY
from tollbook.domain.core.errors import InvalidValue, NotFound
from tollbook.domain.core.history import History
from tollbook.ledger.calls.agreements import paying_part
from tollbook.ledger.calls.centers import Centers, rate_centers
from tollbook.ledger.calls.other_tariffs import OtherTariffs
from tollbook.ledger.calls.owners import paying_numbers
from tollbook.ledger.calls.placing import Placing
from tollbook.ledger.calls.shelves import shelves_of
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import CallsPassed, Checkpoint
from tollbook.ledger.service.assistance import toll_restriction
from tollbook.ledger.service.plans import has_one_plan
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.rating.call import Call, unpacked
from tollbook.tariffs.rating.places import local_start
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.rater import Rater
from tollbook.tariffs.schema.assistance import Assistance

_rater = lru_cache(maxsize=64)(Rater)
"""Accounts on one plan share what has been learned of numbers and days."""


class AccountCalls:
    """A call is filed under the account that it had on arrival, so other shelves are read too."""

    def __init__(self, case: Case, resumed: Checkpoint | None = None) -> None:
        self._case, self._resumed, self._zone = case, resumed, case.tariff.zone
        self.placing = Placing(case.records, case)
        self._raters: dict[tuple[date, tuple[str, ...]], Rater] = {}
        self._alike: dict[date, bool] = {}
        self._others = OtherTariffs(case, _rater) if case.other_tariffs else None
        self._ever_restricted = bool(case.history.of(TollRestricted))
        self._shelves = shelves_of(case, resumed)
        self.shelves = self._shelves.all
        self.batches = {b.position: b for s in self.shelves for b in s.of(CallsRecorded)}
        self.carried: dict[date, dict[CallId, None]] = {}
        """By billing period, in the order in which they were billed."""
        self._taken: set[CallId] = set()
        self._shared: set[int] = set()
        """The batches in which another account has been seen to have a call."""
        for shelf in self.shelves:
            self._note_billed(shelf)

    def _note_billed(self, shelf: History) -> None:
        own = shelf.subject == self._case.id
        carried, after = self.carried if own else {}, self._shelves.after
        for billed in shelf.of(CallsBilled):
            if after:
                billed = _after(after, billed)
            is_about_any = billed.calls or billed.withdrawn
            if is_about_any and (not own or self._case.history.find(BillIssued, billed.of)):
                carry(carried, billed)
        for calls in carried.values():
            self._taken.update(calls)
            if not own:
                self._shared.update(position for position, _ in calls)

    def passed(self, day: date) -> CallsPassed:
        """Once the calls before a day are billed. A shared batch may change by another's facts."""
        shelves = self._shelves
        eve = (day - ONE_DAY).isoformat()  # its start may be given in another zone
        batches = (b for shelf in (shelves.own, *shelves.others) for b in shelf.of(CallsRecorded))
        in_order = sorted(batches, key=attrgetter("position"))
        old = [batch.position for batch in takewhile(lambda b: b.last_start < eve, in_order)]
        return CallsPassed(
            shelves=tuple(each.subject for each in shelves.others),
            position=max([shelves.after, *takewhile(lambda n: n not in self._shared, old)]),
            limit=max([shelves.after, *old]),
        )

    def call(self, call_id: CallId) -> Call | None:
        """None if it was voided, or is not this account's."""
        if (batch := self.batches.get(call_id[0])) is None:
            return None
        call, owner, _ = self.placing.place(unpacked(batch.calls[call_id[1]]))
        if owner and owner.id != self._case.id:
            self._shared.add(call_id[0])
            return None
        return call if owner else None

    def with_ref(self, ref: str) -> list[Call]:
        """The account's calls with this ref that stand. Several switches may have used it."""
        ids = (
            (position, index)
            for position, batch in self.batches.items()
            for index, row in enumerate(batch.calls)
            if row[0] == ref
        )
        return list(filter(None, map(self.call, ids)))

    def not_carried(self) -> Iterator[tuple[CallId, Call]]:
        for position, batch in self.batches.items():
            for index in range(len(batch.calls)):
                if (call_id := (position, index)) not in self._taken and (
                    call := self.call(call_id)
                ):
                    yield call_id, call

    def unbilled(self) -> Iterator[tuple[CallId, Rated | Held]]:
        """Those that neither the book nor another system has billed."""
        return ((i, self.rate(call)) for i, call in self.not_carried() if self._is_ours(call))

    def billed_elsewhere(self) -> Iterator[tuple[CallId, Call]]:
        """Those that another system billed, or is taken to have."""
        if self._billed_from > FIRST_DAY or any(each.has_billed for each in self.batches.values()):
            yield from (each for each in self.not_carried() if not self._is_ours(each[1]))

    def _is_ours(self, call: Call) -> bool:
        return call.billed is None and self.day_of(call) >= self._billed_from

    @cached_property
    def _billed_from(self) -> date:
        theirs = self._resumed.taken_over if self._resumed else taken_over(self._case)
        return max(theirs or date.min, records_begin(self._case.history))

    def day_of(self, call: Call) -> date:
        return (local_start(call, self._zone) if call.start.tzinfo else call.start).date()

    def rate(self, call: Call) -> Rated | Held:
        day = self.day_of(call)
        if (rater := self._raters.get((day, ()))) is None:
            try:
                rater = self._rater_for(call, day)
            except (NotFound, InvalidValue) as error:
                return Held(call, "no-plan", str(error))
        rated = self._others.rate(rater, call, day) if self._others else rater.rate(call)
        if self._ever_restricted and isinstance(rated, Rated):
            return self._restricted(rated, day) or rated
        return rated

    def _rater_for(self, call: Call, day: date) -> Rater:
        """That of the line which pays for the call."""
        case = self._case
        if (alike := self._alike.get(day)) is None:
            services = (case.services.on(each) for each in (day - ONE_DAY, day))
            alike = self._alike[day] = all(map(has_one_plan, services))
        numbers = () if alike else paying_numbers(call)
        if (day, numbers) not in self._raters:
            part = case.services.on(day) if alike else paying_part(case, call, day)
            choice = part.plan, part.service_class, term_on(part, day, case.tariff).months
            unblocked = is_unblocked(case.history, day)
            self._raters[day, numbers] = _rater(case.tariff, *choice, self._centers, unblocked)
        return self._raters[day, numbers]

    def _restricted(self, rated: Rated, day: date) -> Held | None:
        """A call that got through on a day when the restriction began or ended was lawful."""
        case = self._case
        rule = case.tariff.on(day).part(Assistance).restriction
        if not (rule and rated.charge and (rated.toll or rated.category in rule.kinds)):
            return None
        if toll_restriction(case, day - ONE_DAY) and toll_restriction(case, day):
            return Held(rated.call, "blocked", "the line is under toll restriction", rule.clause)
        return None

    @cached_property
    def _centers(self) -> Centers:
        return rate_centers(self._case.records)


def _after(position: int, billed: CallsBilled) -> CallsBilled:
    """With only the calls that were recorded after a position."""
    if not billed.withdrawn and min(billed.calls, default=(position,))[0] > position:
        return billed
    calls = tuple(row for row in billed.calls if row[0] > position)
    withdrawn = tuple(row for row in billed.withdrawn if row[0] > position)
    return evolve(billed, calls=calls, withdrawn=withdrawn)


def carry(carried: dict[date, dict[CallId, None]], billed: CallsBilled) -> None:
    calls = carried.setdefault(billed.period, {})
    for call_id in billed.withdrawn:
        calls.pop(call_id, None)
    calls.update({(row[0], row[1]): None for row in billed.calls})


def taken_over(case: Case) -> date | None:
    """The date of the last bill that another system issued before the book began to.

    That bill is taken to have carried all earlier calls and the month then running. A balance
    brought forward stands for such a bill on the eve of its day.
    """
    first = next(iter(case.history.of(BillIssued)), None)
    days = [
        bill.on
        for bill in case.history.of(Bill)
        if not isinstance(bill, BillIssued)
        and (first is None or (bill.on < first.on and bill.position < first.position))
        and (started := case.services.on(bill.on).started)
        and started < bill.on
    ]
    if (begins := records_begin(case.history)) > case.opened.on:
        days.append(begins - ONE_DAY)
    return max(days, default=None) if case.opened.bill_day else None
