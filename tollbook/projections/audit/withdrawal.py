"""Findings that stood at an earlier moment of knowledge, and the entries that removed them.

The audit is run again just before each transaction that reached back into what was already
recorded. A history that was entered in order, or all at once, has none, and costs nothing more.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import cache, partial
from itertools import pairwise
from operator import attrgetter

from tollbook.domain.account.bills import Bill, PaymentLate
from tollbook.domain.account.entries import PaymentReceived
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.calls.events import CALLS
from tollbook.domain.cards.events import SHELF
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.domain.core.event import TOPICS, Assessment, Event, Voided
from tollbook.domain.core.history import History, business_order
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.domain.service_order.events import OrderCompleted, OrderPlaced
from tollbook.ledger.case import Records
from tollbook.projections.audit.checking import AuditRule, check_account, check_book
from tollbook.projections.audit.finding import Finding, Result, Withdrawn
from tollbook.projections.audit.lateness import is_worked_out

Checks = Callable[[Records, date], Iterable[Result]]
Key = tuple[str, str, date]

_position = attrgetter("position")
_ROUTINE = (Bill, PaymentReceived, Assessment)
"""One of these answers no duty, and can change only the verdict on a later act."""
_ORDERS = (OrderPlaced, OrderCompleted)


def of_an_account(
    records: Records,
    history: History,
    standing: Iterable[Result],
    day: date,
    rules: Sequence[AuditRule] = (),
) -> list[Withdrawn]:
    account = history.subject

    def checks(then: Records, on: date) -> Iterable[Result]:
        case = then.find_case(account)
        return check_account(case, on, rules) if case and case.history.events[0].on <= on else ()

    openings = history.log if history.has_held(Voided) else history.of(AccountOpened)
    tariffs = {event.tariff for event in openings if isinstance(event, AccountOpened)}
    shared = [event for name in tariffs for event in records.tariff(name).facts.log]
    if records.has_any("billed-calls"):
        shared += (e for e in records.history(CALLS, account).log if isinstance(e, Voided))
    later = [event for event in shared if event.position > history.log[0].position]
    revised = set(map(_learned, later))
    moments = [*_reaching_back(history.log, revised), *_beneath(later, history.log)]
    if not moments:
        return []
    return _withdrawn(records, checks, [*history.log, *later], moments, standing, day)


def of_the_book(records: Records, standing: Iterable[Result], day: date) -> list[Withdrawn]:
    """With those of each account whose opening was voided, which no audit reaches any more."""
    voids = list(records.voids())
    logs = [records.tariff(name).facts.log for name in records.values("tariff")]
    logs += (
        records.history(SHELF, card).log for card in {e.subject for e in voids if e.shelf == SHELF}
    )
    moments = [event for log in logs for event in _reaching_back(log)]
    events = [event for log in logs for event in log]
    found = _withdrawn(records, check_book, events, moments, standing, day)
    openings = (e.subject for e in voids if issubclass(TOPICS[e.kind], AccountOpened))
    for account in sorted(set(openings)):
        if records.find_case(account) is None:
            found += of_an_account(records, records.history("account", account), (), day)
    return found


def _reaching_back(log: Sequence[Event], revised: Collection[date] = ()) -> Iterator[Event]:
    """The first event of each transaction, after the first, that may have removed a finding.

    An order can mend only what was wrong, and so not an order or an opening of its own day that
    a command found lawful, unless the facts have changed since, or the tariff was `revised`.
    """
    acted = doubted = FIRST_DAY
    for done, events in pairwise(_transactions(_that_ever_stood(log))):
        acted = max([acted, *(each.on for each in done if not isinstance(each, _ROUTINE))])
        if any(not _was_found_lawful(each) or each.on in revised for each in done):
            doubted = acted
        if any(_reaches_back(each, acted, doubted) for each in events):
            yield events[0]


def _reaches_back(event: Event, acted: date, doubted: date) -> bool:
    if isinstance(event, Voided):
        return True
    if not (isinstance(event, _ROUTINE) or is_worked_out(event)) and event.on < _learned(event):
        return True
    if isinstance(event, _ORDERS) and doubted < event.on == acted:
        return False
    return event.on <= acted and not isinstance(event, PaymentLate)


def _transactions(log: Sequence[Event]) -> list[Sequence[Event]]:
    starts = [n for n in range(1, len(log)) if not _recorded_together(log[n - 1], log[n])]
    return [log[first:end] for first, end in pairwise([0, *starts, len(log)])]


def _was_found_lawful(event: Event) -> bool:
    is_judged = isinstance(event, (*_ORDERS, AccountOpened, CustomerRegistered))
    return is_judged and not (event.override or ":" in event.source or event.on < _learned(event))


def _that_ever_stood(log: Sequence[Event]) -> Sequence[Event]:
    """Without each entry that came in one import with its void. A later import names its file."""
    voids = [e for e in log if isinstance(e, Voided) and ":" in e.source and not e.files]
    if not voids:
        return log
    instants = {event.position: event.recorded_at for event in log}
    pairs = (e for e in voids if instants[e.target] == e.recorded_at)
    gone = {position for void in pairs for position in (void.target, void.position)}
    return [event for event in log if event.position not in gone]


def _beneath(shared: Iterable[Event], log: Sequence[Event]) -> Iterator[Event]:
    """The first, in each transaction, of the rates and texts that were put under a history."""
    last: Event | None = None
    for event in sorted(shared, key=_position):
        is_known = any(e.position < event.position and e.on >= event.on for e in reversed(log))
        if (is_known or event.on < _learned(event)) and not (
            last and _recorded_together(last, event)
        ):
            yield event
            last = event
        elif last and _recorded_together(last, event):
            last = event


def _recorded_together(earlier: Event, event: Event) -> bool:
    """Under a frozen clock transactions share an instant, but each keeps to business order.

    A close puts the calls that each bill carries between the bills, on another shelf.
    """
    is_next = event.position == earlier.position + 1 or event.source == "close-day"
    if not is_next or event.recorded_at != earlier.recorded_at:
        return False
    if not (earlier.source == event.source or (":" in earlier.source and ":" in event.source)):
        return False
    if type(earlier) is Voided or type(event) is Voided:
        return type(earlier) is Voided  # a transaction's voids come first
    return earlier.on < event.on or business_order(earlier) <= business_order(event)


def _learned(event: Event) -> date:
    return event.recorded_at.date() if event.recorded_at else event.on


def _withdrawn(
    records: Records,
    checks: Checks,
    events: Sequence[Event],
    moments: Iterable[Event],
    standing: Iterable[Result],
    day: date,
) -> list[Withdrawn]:
    """A finding stood only if its day had come, so each earlier audit ends on its own today."""

    @cache
    def findings(position: int, on: date) -> list[Finding]:
        results = checks(records.as_known_at(position), on)
        return [each for each in results if isinstance(each, Finding)]

    def is_gone(finding: Finding, stood: list[Finding], entry: Event) -> bool:
        return finding in _missing_from(findings(entry.position, day), stood)

    found: list[Withdrawn] = []
    known = [each for each in standing if isinstance(each, Finding)]
    for moment in sorted(moments, key=_position, reverse=True):
        stood = findings(moment.position - 1, min(day, _learned(moment)))
        for finding in _missing_from(known, stood):
            later = sorted((e for e in events if e.position >= moment.position), key=_position)
            first = bisect_left(
                later, True, hi=len(later) - 1, key=partial(is_gone, finding, stood)
            )
            known.append(finding)
            found.append(_removed_by(finding, later[first], events))
    return found


def _missing_from(known: Iterable[Finding], findings: Iterable[Finding]) -> list[Finding]:
    """A finding is the same one while its account, code and date are. Of twins, the text tells."""
    left, texts = Counter[Key](), set[str]()
    for each in known:
        left[_key(each)] += 1
        texts.add(each.text)
    missing = []
    for each in sorted(findings, key=lambda finding: finding.text not in texts):
        left[_key(each)] -= 1
        if left[_key(each)] < 0:
            missing.append(each)
    return missing


def _key(finding: Finding) -> Key:
    return finding.account, finding.code, finding.date


def _removed_by(finding: Finding, entry: Event, events: Sequence[Event]) -> Withdrawn:
    what = f"{entry.label}, dated {entry.on}"
    if isinstance(entry, Voided):
        struck = next((e.label for e in events if e.position == entry.target), entry.kind)
        what = f"void of {struck}, dated {entry.on}: {entry.reason}"
    return Withdrawn(
        account=finding.account,
        date=finding.date,
        code=finding.code,
        clause=finding.clause,
        text=finding.text,
        amount=finding.amount,
        events=finding.events,
        position=entry.position,
        entry=what,
        by=entry.by,
        recorded_at=entry.recorded_at,
        source=entry.source,
    )
