"""Which toll carriers a line was presubscribed to."""

from collections.abc import Iterator
from datetime import date
from typing import get_args

from attrs import frozen

from tollbook.domain.core.event import positions
from tollbook.domain.core.reasons import Reason
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.presubscription.events import (
    FreezeEvent,
    PicChanged,
    PicFrozen,
    Scope,
    waiting_orders,
)
from tollbook.ledger.case import Case
from tollbook.ledger.judges.presubscription import METHODS
from tollbook.ledger.presubscription.carriers import verification_kept, withdrawal_of


@frozen(kw_only=True)
class Pic:
    """The toll carriers of one line on a day, as four-digit codes. None is no carrier."""

    account: str
    on: date
    line: str | None
    interlata: str | None
    intralata: str | None
    frozen: tuple[str, ...]
    """The scopes that are frozen."""
    waiting: tuple[str, ...]
    """The orders that are neither carried out nor rejected."""
    reasons: tuple[Reason, ...]


def pic(case: Case, day: date, line: str = "") -> Pic:
    """Without a line: the account's first."""
    case = case.through(day)
    state = Presubscription.of(case.history)
    state.check_line(line, day)
    line = line or state.lines[0]
    carriers: dict[str, str | None] = {}
    frozen_scopes, reasons = [], list[Reason]()
    for scope in get_args(Scope):
        choice = state.latest(PicChanged, scope, line)
        carriers[scope] = choice.carrier if choice and choice.carrier != "none" else None
        reasons += _explain(case, scope, choice, day)
        if isinstance(freeze := state.latest(FreezeEvent, scope, line), PicFrozen):
            frozen_scopes.append(scope)
            text = f"{scope}: frozen since {freeze.on}."
            reasons.append(Reason(text, "", events=positions([freeze])))
    return Pic(
        account=case.id,
        on=day,
        line=line or (None if case.services.on(day).started else case.opened.line or None),
        interlata=carriers["interlata"],
        intralata=carriers["intralata"],
        frozen=tuple(frozen_scopes),
        waiting=tuple(
            o.ref for o in waiting_orders(case.history) if state.line_of(o) in ("", line)
        ),
        reasons=tuple(reasons),
    )


def _explain(case: Case, scope: str, choice: PicChanged | None, day: date) -> Iterator[Reason]:
    if choice is None:
        yield Reason(f"{scope}: no choice stands.", "")
        return
    text = f"{scope}: chosen on {choice.on} by change {choice.ref}, on {METHODS[choice.method]}."
    if kept := verification_kept(case, choice):
        rule, until = kept
        yield rule.reason(True, f"{text} Its record must be kept until {until}.", [choice])
    else:
        yield Reason(text, "", events=positions([choice]))
    yield from withdrawal_of(case, choice.carrier, day)
