"""Which of the facts offered for one history are new, and whether they can have happened."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from attrs import Factory, define

from tollbook.domain.account.bad_debt import WrittenOff, squaring
from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.account.payouts import PayoutStep
from tollbook.domain.carrier.tariff import TariffAdopted
from tollbook.domain.catalogue import INVARIANTS
from tollbook.domain.consequences import implied
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event, Voided, stamp
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import ref_is_taken
from tollbook.domain.ordering import canonical
from tollbook.domain.voiding import VoidRow, voids

_VOIDING = (Voided, VoidRow)

Refusal = tuple[Event, CannotHaveHappened]


@define
class Admission:
    history: History
    """With the new events in it."""
    events: list[Event] = Factory(list)
    """To be recorded: voids, new facts and what they imply."""
    recorded: int = 0
    duplicates: list[Event] = Factory(list)
    refusals: list[Refusal] = Factory(list)


def admit(
    history: History, files: Sequence[Sequence[Event]], today: date, *, as_rows: bool
) -> Admission:
    """A fact whose ref and content the book has is a duplicate.

    With `as_rows`, so is one without a ref, as often as the book (or an earlier file) has it, and
    so is one that has been voided. A command that gives no ref always means a new fact.
    """
    result = Admission(history)
    struck = _voids(result, [e for file in files for e in file if isinstance(e, _VOIDING)])
    history = history.plus(struck) if struck else history
    files = _with_amounts(history, files)
    facts = _new_facts(result, history, files, as_rows)
    result.recorded += len(facts)
    if not facts and not struck:
        return result

    offered = history.plus(facts)
    if brought := [_sourced(each, fact) for fact in facts for each in implied(fact, offered)]:
        offered = offered.plus(brought)
    facts = canonical([INVARIANTS.completed(fact, offered) for fact in (*facts, *brought)])
    facts = _with_payouts_named(history, facts)
    result.events, result.history = [*struck, *facts], history.plus(facts)
    refused: set[str] = set()  # one fault a row, although a row may imply several events
    for fact in facts:
        if (refusal := _refusal(fact, result.history, today)) and fact.source not in refused:
            result.refusals.append((fact, refusal))
            refused.add(fact.source)
    if struck:
        _check_what_remains(result, struck[0], today)
    if not result.refusals and result.history.has_held(WrittenOff):
        result.events += squaring(result.history, min(event.on for event in result.events))
    return result


def _with_amounts(history: History, files: Sequence[Sequence[Event]]) -> Sequence[Sequence[Event]]:
    """A dishonor that gives no amount is the same fact as one that gives the whole."""
    if PaymentDishonored not in {kind for file in files for kind in map(type, file)}:
        return files
    offered = History(
        history.subject,
        [*history.standing, *(e for f in files for e in f if not isinstance(e, _VOIDING))],
    )
    return [
        [INVARIANTS.completed(e, offered) if isinstance(e, PaymentDishonored) else e for e in file]
        for file in files
    ]


def _with_payouts_named(history: History, facts: list[Event]) -> list[Event]:
    """A payout's id may depend on the order of recording, which is settled only now."""
    if not any(isinstance(fact, PayoutStep) for fact in facts):
        return facts
    ordered = history.plus(facts)
    return [INVARIANTS.completed(e, ordered) if isinstance(e, PayoutStep) else e for e in facts]


def _voids(result: Admission, offered: Iterable[Event]) -> list[Voided]:
    struck: list[Voided] = []
    for event in offered:
        if isinstance(event, Voided):
            struck.append(event)
        elif isinstance(event, VoidRow):
            history = result.history.plus(struck)
            if any(isinstance(e, Voided) and e.ref == event.identity for e in history.log):
                result.duplicates.append(event)
                continue
            try:
                found = voids(event.target(history), event.reason, history, event.identity)
            except CannotHaveHappened as refusal:
                result.refusals.append((event, refusal))
                continue
            for void in found:
                stamp(void, source=event.source)
            struck += found
            result.recorded += 1
    return struck


def _new_facts(
    result: Admission, history: History, files: Sequence[Sequence[Event]], as_rows: bool
) -> list[Event]:
    by_ref = {(event.family(), event.ref): event for event in history.standing if event.ref}
    had_voids = as_rows and len(history.log) > len(history.standing)
    ever_held = set(history.log) if had_voids else set()
    new: list[Event] = []
    for file in files:
        unnamed = Counter(e for e in (*history.log, *new) if not e.ref) if as_rows else Counter()
        for event in file:
            if isinstance(event, _VOIDING):
                continue
            if not event.ref:
                if unnamed[event] > 0:
                    unnamed[event] -= 1
                    result.duplicates.append(event)
                else:
                    new.append(event)
            elif ever_held and event in ever_held:
                result.duplicates.append(event)
            elif (other := by_ref.setdefault((event.family(), event.ref), event)) is event:
                new.append(event)
            elif other == event:
                result.duplicates.append(other)
            else:
                result.refusals.append((event, ref_is_taken(other, history)))
    return new


def _sourced(brought: Event, fact: Event) -> Event:
    stamp(brought, source=fact.source)
    return brought


def _refusal(event: Event, history: History, today: date) -> CannotHaveHappened | None:
    if event.on > today and not event.may_be_future and not event.position:
        problem = f"{event.on} is in the future; today is {today}"
        return CannotHaveHappened(problem, column="date", value=event.on)
    try:
        INVARIANTS.check(event, history)
    except CannotHaveHappened as refusal:
        return refusal
    return None


def _check_what_remains(result: Admission, void: Voided, today: date) -> None:
    if void.shelf == "tariff" and not result.history.of(TariffAdopted):
        problem = f"{void.subject} would be left with no text; adopt another instead"
        result.refusals.append((void, CannotHaveHappened(problem)))
    for event in result.history:
        if event.position and (refusal := _refusal(event, result.history, today)):
            problem = f"{event.label} (position {event.position}) could then not stand: {refusal}"
            result.refusals.append((void, CannotHaveHappened(problem)))
            return
