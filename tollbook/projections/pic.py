"""Which toll carriers a line was presubscribed to."""

from datetime import date
from typing import get_args

from attrs import frozen

from tollbook.domain.errors import NotFound
from tollbook.domain.event import positions
from tollbook.domain.presubscription import Presubscription, Scope, ScopedEvent
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case


@frozen(kw_only=True)
class Pic:
    account: str
    on: date
    line: str | None
    interlata: str | None
    intralata: str | None
    frozen: tuple[str, ...]
    """The scopes that are frozen."""
    reasons: tuple[Reason, ...]


def pic(case: Case, day: date, line: str = "") -> Pic:
    """Without a line: the account's first."""
    history = case.history.through(day)
    named = (event.line for event in history.of(ScopedEvent))
    lines = [n for n in (*case.services.on(day).numbers, *named, case.opened.line) if n]
    if line and lines and line not in lines:
        raise NotFound(f"{case.id} has no line {line} on {day}")
    line = line or next(iter(lines), "")
    state = Presubscription.of(history)
    carriers: dict[str, str | None] = {}
    reasons = []
    for scope in get_args(Scope):
        choice = state.choice(scope, line)
        carriers[scope] = choice.carrier if choice and choice.carrier != "none" else None
        text = f"chosen on {choice.on} by change {choice.ref}" if choice else "no choice stands"
        reasons.append(Reason(f"{scope}: {text}.", "", events=positions(filter(None, [choice]))))
    return Pic(
        account=case.id,
        on=day,
        line=line or None,
        interlata=carriers["interlata"],
        intralata=carriers["intralata"],
        frozen=tuple(scope for scope in get_args(Scope) if state.freeze(scope, line)),
        reasons=tuple(reasons),
    )
