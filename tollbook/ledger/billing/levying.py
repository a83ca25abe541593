"""What each bill should have levied, and given back, on the facts now known.

A charge is taxed at the rates of the bill that first carried it, and so is whatever later adds to
it or takes from it. No charge goes below zero: what a credit would take twice is charged again.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from tollbook.domain.account.bills import CREDITED, LEVIES, USF, BillLine, Correction
from tollbook.domain.core.money import ZERO, percent_of, rounded, total
from tollbook.domain.dispute.events import DisputeResolved
from tollbook.ledger.billing.charges import Charge, ChargeId, Reduction, charge_id, shared_out
from tollbook.ledger.billing.days import BillDays
from tollbook.ledger.billing.draft import add_up, negated
from tollbook.ledger.billing.naming import Naming
from tollbook.ledger.billing.one_time import OneTimeEvent
from tollbook.ledger.billing.queue import CallQueue
from tollbook.ledger.billing.taxes import Levy, levies_on
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import OutOfReach


class _Taxed(NamedTuple):
    rates_of: date
    line: BillLine


class Levying:
    def __init__(self, case: Case, days: BillDays, queue: CallQueue) -> None:
        self._case, self._is_resumed = case, days.resumed is not None
        self._charges: dict[ChargeId, Charge] = {}
        self._naming = Naming(case, days, queue, self._charges)
        resolved = reversed(case.history.of(DisputeResolved))
        self._won = [each for each in resolved if each.amount and each.on > days.settled]
        self._reductions: list[Reduction] = []
        self._shares: list[dict[ChargeId, Decimal]] = []
        self._given: dict[str, tuple[list[_Taxed], Decimal]] = {}
        """For each reduction: what it has so far taken off, and what it could not."""
        self._rates: dict[tuple[date, str], list[Levy]] = {}
        self._levied: dict[tuple[str, str], Decimal] = {}

    def recall(self, day: date, service: Sequence[BillLine]) -> None:
        """In place of `of_day`, for a bill that is settled: its charges keep their rates."""
        for line in service:
            self._charge(day, line)

    def reduces_from(self, day: date) -> bool:
        """Whether any reduction names a charge of a period that begins on this day or later."""
        periods = (key[1] for each in self._reductions for key in each.charges)
        return any(isinstance(period, date) and period >= day for period in periods)

    def of_day(
        self,
        day: date,
        service: Sequence[BillLine],
        one_time: Sequence[tuple[OneTimeEvent, BillLine]],
        *,
        in_service: bool,
    ) -> list[Correction]:
        """The lines, each with the day from which it counts. Days are asked in order."""
        one_time = [each for each in one_time if each[1].jurisdiction]
        charged = [*service, *(line for _, line in one_time if line.amount > 0)]
        flat = list(self._per_line(day)) if in_service else []
        taxed = [_Taxed(self._charge(day, line), line) for line in charged]
        for line in flat:
            self._charge(day, evolve(line, period=day))
        self._naming.carried[day] = [*charged, *flat]
        if one_time or self._won:
            self._note_reductions(day, one_time)
        apart: list[Correction] = []
        for reduction, shares in self._shared_anew(charged) if self._reductions else ():
            taken, again = self._changes(reduction, shares)
            if reduction.never_billed:
                apart += (Correction(reduction.never_billed, x) for x in self._percentages(taken))
            else:
                taxed += taken
            apart += (Correction(reduction.never_billed or day, line) for line in again)
        own = [Correction(day, line) for line in (*self._percentages(taxed), *flat)]
        return [
            each for each in map(self._no_more_back_than_levied, (*own, *apart)) if each.line.amount
        ]

    def place(self, day: date, line: BillLine) -> int:
        """Where a levy's line stands among the others on a day's bill."""
        codes = [each.line.code for each in self._levies(day)] if line.category in LEVIES else []
        return codes.index(line.code) if line.code in codes else len(codes)

    def _charge(self, day: date, line: BillLine) -> date:
        charge = self._charges.setdefault(charge_id(line), Charge(day))
        add_up(charge.lines, [line])
        charge.amount += line.amount
        return charge.billed

    def _note_reductions(
        self, day: date, one_time: Sequence[tuple[OneTimeEvent, BillLine]]
    ) -> None:
        for each in one_time:
            self._naming.note(*each)
        found = [self._naming.of_credit(event, line) for event, line in one_time if line.amount < 0]
        while self._won and self._won[-1].on <= day:
            found.append(self._naming.of_dispute(self._won.pop()))
        self._reductions += sorted(filter(None, found), key=lambda each: (each.day, each.amount))
        if self._reductions and self._is_resumed:
            raise OutOfReach

    def _shared_anew(
        self, charged: Sequence[BillLine]
    ) -> Iterator[tuple[Reduction, dict[ChargeId, Decimal]]]:
        """The reductions whose shares have moved, or are of a charge that has changed."""
        changed = set(map(charge_id, charged))
        before, self._shares = self._shares, shared_out(self._reductions, self._charges)
        for n, (reduction, shares) in enumerate(zip(self._reductions, self._shares, strict=True)):
            if n >= len(before) or shares != before[n] or not changed.isdisjoint(shares):
                yield reduction, shares

    def _changes(
        self, reduction: Reduction, shares: Mapping[ChargeId, Decimal]
    ) -> tuple[list[_Taxed], list[BillLine]]:
        """What it now takes off that it did not before, and the line for what it cannot."""
        taken = [
            _Taxed(charge.billed, evolve(line, amount=-line.amount * share / charge.amount))
            for key, share in shares.items()
            for charge in [self._charges[key]]
            for line in charge.lines.values()
        ]
        over = reduction.amount - reduction.beyond - total(shares.values())
        over = max(over, ZERO) if reduction.is_bounded else ZERO
        was_taken, was_over = self._given.get(reduction.key, ([], ZERO))
        self._given[reduction.key] = taken, over
        changes = (
            [] if taken == was_taken else [*taken, *(_Taxed(on, negated(x)) for on, x in was_taken)]
        )
        if over == was_over:
            return changes, []
        text = f"Already credited to you on {reduction.day}, {reduction.text}"
        return changes, [
            BillLine(
                text=text, amount=over - was_over, clause="", category=CREDITED, code=reduction.key
            )
        ]

    def _levies(self, day: date, tariff: str = "") -> list[Levy]:
        if (day, tariff) not in self._rates:
            self._rates[day, tariff] = levies_on(self._case, day, tariff)
        return self._rates[day, tariff]

    def _per_line(self, day: date) -> Iterator[BillLine]:
        lines = len(self._case.services.on(day).lines)
        return (
            evolve(each.line, amount=each.per_line * lines)
            for each in self._levies(day)
            if each.per_line
        )

    def _percentages(self, taxed: Iterable[_Taxed]) -> Iterator[BillLine]:
        """Each levy is rounded once for each of its rates."""
        bases: dict[Levy, list[BillLine]] = {}
        for rates_of, line in taxed:
            for levy in self._levies(rates_of, line.tariff):
                if levy.percent and levy.falls_on(line):
                    rate = levy._replace(applies_to="all", local_only=frozenset())
                    bases.setdefault(rate, []).append(line)
        for levy, lines in sorted(bases.items(), key=lambda each: each[0].line.category != USF):
            base, percent = rounded(total(line.amount for line in lines)), levy.percent or ZERO
            rest = total(x.amount for x in lines if levy.line.regulated and not x.regulated)
            yield evolve(
                levy.line,
                amount=percent_of(base, percent),
                base=None if levy.line.base is None else base,
                unregulated=percent_of(rounded(rest), percent),
            )

    def _no_more_back_than_levied(self, each: Correction) -> Correction:
        line = each.line
        if line.category not in LEVIES:
            return each
        levied = self._levied.get(key := (line.category, line.code), ZERO)
        if line.amount < -levied and self._is_resumed:
            raise OutOfReach
        self._levied[key] = levied + (amount := max(line.amount, -levied))
        return each if amount is line.amount else Correction(each.day, evolve(line, amount=amount))
