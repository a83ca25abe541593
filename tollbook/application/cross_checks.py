"""What cannot have happened in view of the rest of the book: its tariffs and other accounts."""

from collections.abc import Iterator, Sequence

from tollbook.application.admission import Admission, Refusal
from tollbook.application.view import View, batches
from tollbook.domain.account import AccountOpened
from tollbook.domain.errors import CannotHaveHappened, NotFound, nearest
from tollbook.domain.event import Event, Voided
from tollbook.domain.service_order import OrderCompleted, OrderPlaced
from tollbook.domain.standing import Restored
from tollbook.projections.calls.tenures import tenures
from tollbook.projections.case import Case
from tollbook.tariffs.prices import Prices

CROSS_CHECKED = (AccountOpened, OrderCompleted, Restored, Voided)


def unknown_offers(view: View, admission: Admission) -> Iterator[Refusal]:
    """New events that name a plan or an item which the account's tariff does not have."""
    for event in admission.events:
        if isinstance(event, AccountOpened | OrderPlaced) and (
            event.plan or getattr(event, "item", "")
        ):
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
    latest = {e.filed[1]: e for e in events if e.filed[0] == "account"}
    for batch in batches(latest):
        cases = list(filter(None, map(view.case_of, view.histories("account", batch))))
        numbers = {
            n for case in cases for _, service in case.services.changes for n in service.numbers
        }
        holders: dict[str, set[str]] = {}
        for number, account, _ in view.log.look_up("line", sorted(numbers), view.upto):
            holders.setdefault(number, set()).add(account)
        for case in cases:
            for number, accounts in holders.items():
                if len(accounts) > 1 and case.id in accounts:
                    others = filter(None, map(view.find_case, sorted(accounts - {case.id})))
                    if refusal := _shared_number(number, case, list(others)):
                        yield latest[case.id], refusal


def _shared_number(number: str, case: Case, others: list[Case]) -> CannotHaveHappened | None:
    for since, until in tenures(case, number):
        for other in others:
            for other_since, other_until in tenures(other, number):
                if (first := max(since, other_since)) < min(until, other_until):
                    problem = f"on {first} the number {number} belongs to account {other.id}"
                    return CannotHaveHappened(problem, column="line", value=number)
    return None
