"""What cannot have happened in view of the rest of the book: its tariffs and other accounts."""

from collections.abc import Iterator, Sequence

from tollbook.application.admission import Admission, Refusal
from tollbook.application.view import View, batches
from tollbook.domain.account import AccountOpened
from tollbook.domain.errors import CannotHaveHappened, NotFound, nearest
from tollbook.domain.event import Event, Voided
from tollbook.domain.promotion import Enrolled, PromotionAnnounced
from tollbook.domain.service_order import OPENING_ORDER, OrderCompleted, OrderPlaced
from tollbook.domain.standing import Restored
from tollbook.domain.transfer import SubAccountAssigned
from tollbook.projections.calls.tenures import tenures
from tollbook.projections.case import Case

CROSS_CHECKED = (AccountOpened, OrderCompleted, Restored, Voided, SubAccountAssigned, Enrolled)


def unknown_offers(view: View, admission: Admission) -> Iterator[Refusal]:
    """New events that name a plan or an item which the account's tariff does not have."""
    for event in admission.events:
        if isinstance(event, AccountOpened | OrderPlaced) and (
            event.plan or getattr(event, "item", "")
        ):
            from tollbook.tariffs.prices import Prices

            try:
                case = view.case_of(admission.history)
            except NotFound:
                return
            prices = case.tariff.on(event.on).part(Prices) if case else Prices()
            for column, known in (("plan", prices.plans), ("item", prices.items | prices.plans)):
                if case and (name := getattr(event, column, "")) and name not in known:
                    problem = f"{case.tariff.id} has no {column} {name!r}{nearest(name, known)}"
                    yield event, CannotHaveHappened(problem, column=column, value=name)


def cross_check(view: View, events: Sequence[Event]) -> Iterator[Refusal]:
    """For events that the view's transaction has already appended."""
    claims: dict[str, list[Event]] = {}
    for event in events:
        if isinstance(event, SubAccountAssigned | Enrolled):
            if refusal := _missing_target(view, event):
                yield event, refusal
        elif event.filed[0] == "account" and getattr(event, "of", "") != OPENING_ORDER:
            claims.setdefault(event.filed[1], []).append(event)
    for batch in batches(claims):
        numbers = _numbers(view, {account: claims[account] for account in batch})
        holders: dict[str, set[str]] = {}
        for number, account, _ in view.log.look_up("line", sorted(numbers), view.upto):
            holders.setdefault(number, set()).add(account)
        for number, accounts in holders.items():
            if len(accounts) > 1:
                cases = list(filter(None, map(view.find_case, sorted(accounts))))
                for case in (each for each in cases if each.id in batch):
                    others = [other for other in cases if other is not case]
                    if refusal := _shared_number(number, case, others):
                        yield claims[case.id][-1], refusal


def _missing_target(view: View, event: SubAccountAssigned | Enrolled) -> CannotHaveHappened | None:
    if isinstance(event, SubAccountAssigned):
        if view.find_case(event.parent):
            return None
        problem = f"there is no account {event.parent}"
        return CannotHaveHappened(problem, column="parent", value=event.parent)
    tariff = view.case(event.account).tariff
    if tariff.facts.find(PromotionAnnounced, event.promotion):
        return None
    known = nearest(event.promotion, [each.ref for each in tariff.facts.of(PromotionAnnounced)])
    problem = f"{tariff.id} has no promotion {event.promotion}{known}"
    return CannotHaveHappened(problem, column="promotion", value=event.promotion)


def _numbers(view: View, claims: dict[str, list[Event]]) -> set[str]:
    """Those that these accounts may hold. One that was opened just now need not be read."""
    numbers, changed = set[str](), []
    for account, events in claims.items():
        if len(events) == 1 and isinstance(events[0], AccountOpened):
            numbers.add(events[0].line)
        else:
            changed.append(account)
    for case in filter(None, map(view.case_of, view.histories("account", changed))):
        numbers.update(n for _, service in case.services.changes for n in service.numbers)
    return numbers - {""}


def _shared_number(number: str, case: Case, others: list[Case]) -> CannotHaveHappened | None:
    for since, until in tenures(case, number):
        for other in others:
            for other_since, other_until in tenures(other, number):
                if (first := max(since, other_since)) < min(until, other_until):
                    problem = f"on {first} the number {number} belongs to account {other.id}"
                    return CannotHaveHappened(problem, column="line", value=number)
    return None
