"""Which of the facts offered for one history are new, and whether they can have happened."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import chain

from attrs import Factory, define, evolve

from tollbook.domain.account.bad_debt import WrittenOff, squaring
from tollbook.domain.account.entries import FeeCharged, PaymentDishonored
from tollbook.domain.account.matching import lacks_its_original
from tollbook.domain.account.payouts import PayoutStep
from tollbook.domain.account.routine import Abridged, Omission, at_hand, unrelated_to
from tollbook.domain.carrier.tariff import TariffAdopted
from tollbook.domain.catalogue import INVARIANTS
from tollbook.domain.consequences import implied
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event, Voided, stamp
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import ref_is_taken
from tollbook.domain.core.personal import alike, residues, was_erased
from tollbook.domain.ordering import canonical
from tollbook.domain.originals import Originals, Refusal
from tollbook.domain.voiding import VoidRow, told_apart

_VOIDING = (Voided, VoidRow)
_MATCHED = frozenset({PaymentDishonored, FeeCharged})


@define
class Admission:
    history: History
    """With the new events in it."""
    events: list[Event] = Factory(list)
    """To be recorded: voids, new facts and what they imply."""
    reversed: list[tuple[Event, VoidRow]] = Factory(list)
    """New facts that a row voids at once. `history` and `events` leave them out."""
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
    kinds = {kind for file in files for kind in map(type, file)}
    struck, waiting = _voids(result, files) if kinds.intersection(_VOIDING) else ([], [])
    history = history.plus(struck)
    files = _with_amounts(history, files) if PaymentDishonored in kinds else files
    held = history
    if isinstance(history, Abridged):
        held = at_hand(history, Omission(kinds=unrelated_to(kinds)))
    files = [_as_erased(held, file, as_rows) for file in files] if held.log else files
    facts = _new_facts(result, held, files, as_rows)
    result.recorded += len(facts)
    if waiting or (kinds & _MATCHED and any(map(lacks_its_original, chain(*files)))):
        originals = Originals(history, facts)
        originals.settle(files, waiting, as_rows)
        facts = _with_originals(result, originals, today)
        struck, history = [*struck, *originals.struck], history.plus(originals.struck)
    if not facts and not struck:
        return result

    offered = history.plus(facts)
    brought = [_sourced(each, fact) for fact in facts for each in implied(fact, offered)]
    offered = offered.plus(brought)
    facts = canonical([INVARIANTS.completed(fact, offered) for fact in (*facts, *brought)])
    if offered.of(PayoutStep):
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
    offered = History(
        history.subject,
        [*history.standing, *(e for f in files for e in f if not isinstance(e, _VOIDING))],
    )
    return [
        [INVARIANTS.completed(e, offered) if isinstance(e, PaymentDishonored) else e for e in file]
        for file in files
    ]


def _as_erased(history: History, file: Sequence[Event], as_rows: bool) -> Sequence[Event]:
    """A fact that the book has erased stands for the same one offered again."""
    private = [n for n, event in enumerate(file) if (as_rows or event.ref) and residues(event)]
    held = history.log if as_rows else history.standing
    if not private or not (erased := list(filter(was_erased, held))):
        return file
    offered, whole = list(file), Counter(held)
    for n in private:
        event = file[n]
        if whole[event] > 0:
            whole[event] -= not event.ref
        elif twin := next((each for each in erased if alike(each, event)), None):
            offered[n] = evolve(twin, source=event.source)
            if not event.ref:
                erased.remove(twin)
    return offered


def _with_payouts_named(history: History, facts: list[Event]) -> list[Event]:
    """A payout's id may depend on the order of recording, which is settled only now."""
    ordered = history.plus(facts)
    return [INVARIANTS.completed(e, ordered) if isinstance(e, PayoutStep) else e for e in facts]


def _voids(
    result: Admission, files: Sequence[Sequence[Event]]
) -> tuple[list[Voided], list[VoidRow]]:
    """The book's entries come first, since the file may hold a replacement under the same ref.

    Also returns the rows that name none of them.
    """
    struck: list[Voided] = []
    waiting: dict[str, VoidRow] = {}
    for event in (void for file in files for void in told_apart(file)):
        if isinstance(event, Voided):
            struck.append(event)
            continue
        history = result.history.plus(struck)
        if event.ref and (other := waiting.get(event.identity, event)) != event:
            result.refusals.append((event, ref_is_taken(other, history)))
            continue
        if event.identity in waiting or event.outcome(history):
            result.duplicates.append(event)
            continue
        try:
            struck += event.striking(event.named(history), history)
            result.recorded += 1
        except CannotHaveHappened:
            waiting[event.identity] = event
    return struck, list(waiting.values())


def _with_originals(result: Admission, originals: Originals, today: date) -> list[Event]:
    """Takes over what was settled, and returns the facts that stand."""
    result.recorded += originals.settled
    result.duplicates += originals.duplicates
    result.refusals += originals.refusals
    for entry, row in originals.reversed:
        others = (each for each, _ in originals.reversed if each is not entry)
        before = originals.recorded.plus([*originals.facts, *others])
        whole = INVARIANTS.completed(entry, before.plus([entry]))
        if refusal := _refusal(whole, before.plus([whole]), today):
            result.refusals.append((entry, refusal))
        result.reversed.append((whole, row))
    return originals.facts


def _new_facts(
    result: Admission, history: History, files: Sequence[Sequence[Event]], as_rows: bool
) -> list[Event]:
    by_ref = {(event.family(), event.ref): event for event in history.standing if event.ref}
    had_voids = as_rows and len(history.log) > len(history.standing)
    ever_held = set(history.log) if had_voids else set()
    new: list[Event] = []
    for file in files:
        held = [e for e in (*history.log, *new) if not e.ref] if as_rows else ()
        unnamed = Counter(held) if held else {}
        for event in file:
            if isinstance(event, _VOIDING) or (
                type(event) in _MATCHED and lacks_its_original(event)
            ):
                continue
            if not event.ref:
                if unnamed and unnamed[event] > 0:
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
