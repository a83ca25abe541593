"""What cannot have happened in view of the rest of the book: its tariffs and other accounts."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from functools import cache

from attrs import fields_dict
from msgspec import msgpack

from tollbook.application.view import View, batches
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.standing import Restored
from tollbook.domain.account.tariff_plans import TariffPlanTaken
from tollbook.domain.account.transfer import SubAccountAssigned
from tollbook.domain.admission import Admission
from tollbook.domain.carrier.promotions import PromotionAnnounced
from tollbook.domain.core.errors import CannotHaveHappened, NotFound, nearest
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.originals import Refusal
from tollbook.domain.service_order.events import (
    OPENING_ORDER,
    OrderCompleted,
    OrderExtended,
    OrderItem,
)
from tollbook.ledger.case import Case
from tollbook.ledger.service.tenures import tenures

_CROSS_CHECKED = AccountOpened, OrderCompleted, OrderExtended, Restored, Voided, SubAccountAssigned

Claim = tuple[int, str | None]
"""The position of an account's last event that may claim a number, and the line that it opens
with. That is None unless the opening is its only such event."""


def unknown_offers(view: View, admission: Admission) -> Iterator[Refusal]:
    """New events that name a plan, item or promotion which the account's tariff does not have."""
    for event in admission.events:
        if isinstance(event, TariffPlanTaken):
            yield from _unknown_plan(view, event)
        for column in _naming_columns(type(event)):  # type: ignore[arg-type]
            if not (name := getattr(event, column)):
                continue
            try:
                case = view.case_of(admission.history)
            except NotFound:
                return
            if case and name not in (known := _offers(case, column, event.on)):
                problem = f"{case.tariff.id} has no {column} {name!r}{nearest(name, known)}"
                yield event, CannotHaveHappened(problem, column=column, value=name)


@cache
def _naming_columns(kind: type) -> list[str]:
    columns = ("plan", "item") if issubclass(kind, AccountOpened | OrderItem) else ("promotion",)
    return [column for column in columns if column in fields_dict(kind)]


def _unknown_plan(view: View, taken: TariffPlanTaken) -> Iterator[Refusal]:
    from tollbook.tariffs.prices import Prices  # heavy: most facts name no plan

    try:
        prices = view.tariff(taken.tariff).on(taken.on).part(Prices)
    except NotFound:
        return
    if (taken.plan or prices.default_plan) not in prices.plans:
        what = f"plan {taken.plan!r}" if taken.plan else "default plan"
        problem = f"{taken.tariff} has no {what}{nearest(taken.plan, prices.plans)}"
        yield taken, CannotHaveHappened(problem, column="plan", value=taken.plan)
    if taken.item and taken.item not in prices.items:
        problem = f"{taken.tariff} has no item {taken.item!r}{nearest(taken.item, prices.items)}"
        yield taken, CannotHaveHappened(problem, column="item", value=taken.item)


def _offers(case: Case, column: str, day: date) -> Collection[str]:
    from tollbook.tariffs.prices import Prices  # heavy: most facts name no plan

    if column == "promotion":
        return [each.ref for each in case.tariff.facts.of(PromotionAnnounced)]
    prices = case.tariff.on(day).part(Prices)
    return prices.plans if column == "plan" else prices.items | prices.plans


class CrossCheck:
    """For events that the view's transaction has already appended."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._assigned: list[SubAccountAssigned] = []
        self._claims: list[bytes] = []
        """Packed, since an import may open millions of accounts."""

    def note(self, events: Iterable[Event]) -> None:
        """All those of an account must come at once."""
        claims: dict[str, Claim] = {}
        for event in [each for each in events if isinstance(each, _CROSS_CHECKED)]:
            shelf, account = event.filed
            if isinstance(event, SubAccountAssigned):
                self._assigned.append(event)
            elif isinstance(event, AccountOpened) and account not in claims:
                claims[account] = event.position, event.line
            elif shelf == "account" and getattr(event, "of", "") != OPENING_ORDER:
                claims[account] = event.position, None
        self._claims.append(msgpack.encode(claims))

    def refusals(self) -> Iterator[Refusal]:
        view = self._view
        for event in self._assigned:
            if not view.find_case(event.parent):
                problem = f"there is no account {event.parent}"
                yield event, CannotHaveHappened(problem, column="parent", value=event.parent)
        claims = (claim for packed in self._claims for claim in msgpack.decode(packed).items())
        for batch in map(dict, batches(claims)):
            holders: dict[str, set[str]] = {}
            for number, account, _ in view.log.look_up("line", _numbers(view, batch), view.upto):
                holders.setdefault(number, set()).add(account)
            for number, accounts in holders.items():
                if len(accounts) > 1:
                    cases = list(filter(None, map(view.find_case, sorted(accounts))))
                    for case in (each for each in cases if each.id in batch):
                        others = [other for other in cases if other is not case]
                        if refusal := _shared_number(number, case, others):
                            yield view.event(batch[case.id][0]), refusal


def _numbers(view: View, claims: dict[str, Claim]) -> list[str]:
    """Those that these accounts may hold. One that was opened just now need not be read."""
    numbers = {line for _, line in claims.values() if line}
    changed = [account for account, (_, line) in claims.items() if line is None]
    for case in filter(None, map(view.case_of, view.histories("account", changed))):
        numbers.update(case.services.held)
    return sorted(numbers)


def _shared_number(number: str, case: Case, others: list[Case]) -> CannotHaveHappened | None:
    for since, until in tenures(case, number):
        for other in others:
            for other_since, other_until in tenures(other, number):
                if (first := max(since, other_since)) < min(until, other_until):
                    problem = f"on {first} the number {number} belongs to account {other.id}"
                    return CannotHaveHappened(problem, column="line", value=number)
    return None
