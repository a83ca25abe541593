"""Questions put to many accounts at once. None of them records anything."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from functools import partial
from typing import TypeVar

from attrs import frozen

from tollbook.application.office import Office
from tollbook.application.questions.supposing import compare_unless_stopped
from tollbook.application.spreading import Workers, for_each, spread
from tollbook.application.view import View
from tollbook.domain.carrier.invariants import invariants
from tollbook.domain.carrier.tariff import RateSet
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.history import History
from tollbook.domain.core.inputs import build
from tollbook.domain.core.money import EXACT, ZERO, AmountLike
from tollbook.ledger.case import Case
from tollbook.projections.audit.difference import AccountDiff, Diff, difference
from tollbook.projections.audit.summary import AccountReports, audit_book
from tollbook.projections.audit.what_if import Comparison, NotCompared, Scenario, WhatIf
from tollbook.tariffs.tariff import Tariff

T = TypeVar("T")


@frozen(kw_only=True)
class Inquiry:
    """Some accounts or all, on one day, as known at one position."""

    office: Office
    on: date
    upto: int
    accounts: tuple[str, ...] | None = None
    workers: Workers | None = None
    progress: Callable[[int], None] | None = None

    def answers(self, work: Callable[[Case], T | None]) -> Iterator[T]:
        """In order of account, leaving out each None. It streams."""
        accounts: Iterable[str] = self.accounts or ()
        if self.accounts is None:
            accounts = View(self.office, self.upto).values("account")
        done = 0
        for batch in spread(self.office, self.upto, accounts, for_each(work), self.workers):
            yield from (answer for answer in batch if answer is not None)
            if self.progress:
                self.progress(done := done + len(batch))

    def book_reports(self, since: date | None) -> AccountReports:
        """What concerns no account is audited only with the whole book."""
        if self.accounts is not None:
            return AccountReports(())
        with self.office.reading(self.upto) as view:
            return audit_book(view, self.on, since)

    def diff(self, before: int) -> Diff:
        if before > self.upto:
            raise InvalidValue(
                f"the earlier moment, position {before}, comes after the later, {self.upto}"
            )
        earlier = View(self.office, before).find_case
        work = partial(difference, day=self.on, position=before, earlier=earlier)
        changed: tuple[AccountDiff, ...] = tuple(self.answers(work))
        return Diff(on=self.on, before=before, after=self.upto, accounts=changed)

    def what_if(self, scenario: Scenario) -> WhatIf:
        compared, net = 0, ZERO
        changed: list[Comparison] = []
        stopped: list[NotCompared] = []
        for each in self.answers(partial(compare_unless_stopped, day=self.on, scenario=scenario)):
            if isinstance(each, NotCompared):
                stopped.append(each)
                continue
            compared += 1
            if each.actual != each.supposed:
                changed.append(each)
                net = EXACT.add(net, each.difference)
        return WhatIf(
            on=self.on,
            tariffs=scenario.tariffs,
            compared=compared,
            difference=net,
            accounts=tuple(changed),
            not_compared=tuple(stopped),
        )


def scenario_of(
    view: View,
    tariff: Tariff | None,
    rates: Mapping[str, AmountLike],
    instead_of: str | None,
    since: date | None,
) -> Scenario:
    """A text replaces the book's tariff of its id, or the one that it extends; else every one."""
    if tariff is None and not rates:
        raise InvalidValue("give another tariff, or at least one rate, to replay under")
    known, start = tuple(view.values("tariff")), since or FIRST_DAY
    if instead_of:
        known = (view.tariff(instead_of).id,)
    elif tariff:
        kin = (tariff.id, tariff.on(FIRST_DAY).heading.extends)
        known = next(((name,) for name in kin if name in known), known)
    supposed = tuple(
        build(RateSet, on=start, tariff="what-if", kind=kind, amount=amount)
        for kind, amount in rates.items()
    )
    for rate in supposed:
        invariants.check(rate, History(rate.tariff, supposed))
    return Scenario(
        tariffs=known, since=start, texts=tariff.texts if tariff else (), rates=supposed
    )
