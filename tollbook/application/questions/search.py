"""Finding accounts. Only those that the lookups or the names in the log point to are read."""

from collections.abc import Iterable, Iterator
from datetime import date

from tollbook.application.view import View, batches
from tollbook.domain.account.transfer import SubAccountAssigned
from tollbook.domain.customer.events import CustomerRegistered, DetailsChanged
from tollbook.projections.account.matches import Matches, Query, best_matches

PAGE = 2000
"""How many events that give a name are read at once."""

_Naming = CustomerRegistered | DetailsChanged | SubAccountAssigned
_TOPICS = CustomerRegistered.topic, DetailsChanged.topic, SubAccountAssigned.topic


def find_accounts(view: View, text: str, day: date) -> Matches:
    """A candidate may rest on an entry that is voided or dated later, so its history decides."""
    query = Query(text)
    histories = view.histories("account", sorted(_candidates(view, query)))
    return best_matches(filter(None, map(view.case_of, histories)), query, day)


def _candidates(view: View, query: Query) -> set[str]:
    accounts = set(filter(query.fit_of_id, view.values("account")))
    customers = set(filter(query.fit_of_id, view.values("customer")))
    if query.digits:
        accounts.update(_subjects(view, "line", filter(query.fit_of_number, view.values("line"))))
    for event in _namings(view):
        if not query.fit_of_name(event.name):
            continue
        if isinstance(event, SubAccountAssigned):
            accounts.add(event.account)
        else:
            customers.add(event.customer)
    return accounts.union(_subjects(view, "customer", customers))


def _subjects(view: View, kind: str, values: Iterable[str]) -> Iterator[str]:
    for batch in batches(values):
        yield from (subject for _, subject, _ in view.log.look_up(kind, batch, view.upto))


def _namings(view: View) -> Iterator[_Naming]:
    start = 1
    while page := view.log.select_notifications(start, PAGE, view.upto, _TOPICS):
        events = map(view.office.mapper.to_domain_event, page)
        yield from (event for event in events if isinstance(event, _Naming))
        start = page[-1].id + 1
