"""Running a command: once for each idempotency key, and only if the tariff allows it."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import TypedDict, TypeVar, cast

from attrs import evolve

from tollbook.application.admission import admit
from tollbook.application.cross_checks import CROSS_CHECKED, cross_check, unknown_offers
from tollbook.application.office import Office
from tollbook.application.recording import Origin, adopt_on_first_use, append, tariff_named
from tollbook.application.view import View
from tollbook.domain import values
from tollbook.domain.dates import DayLike, as_day
from tollbook.domain.errors import Forbidden, InvalidValue, nearest
from tollbook.domain.event import Event
from tollbook.domain.reasons import Reason, all_met
from tollbook.projections.case import Case

E = TypeVar("E", bound=Event)

Judge = Callable[[Case, E], Iterable[Reason]]
"""The tariff's conditions for an act, given the account as it stood just before."""


class Options(TypedDict, total=False):
    """What every command takes beside its own arguments."""

    on: DayLike | None
    """The business day. Today, if not given."""
    by: str | None
    key: str | None
    """An idempotency key: a repeat of the command records nothing and returns the same."""
    override: str | None
    """Why to go ahead if the tariff forbids it. It is recorded, and shows in the audit."""


class Command:
    """One try of a command, inside its transaction."""

    def __init__(self, view: View, day: date, origin: Origin, override: str) -> None:
        self.view = view
        self.day = day
        self._origin = origin
        self._override = override

    def record(self, event: E, judge: Judge[E] | None = None) -> E:
        """Returns the event as recorded; for a duplicate, the one that the book already had."""
        (recorded,) = self.record_all([event], judge)
        return recorded

    def record_all(self, events: Sequence[E], judge: Judge[E] | None = None) -> list[E]:
        """For events of one history that can stand only together."""
        view = self.view
        for tariff in filter(None, map(tariff_named, events)):
            self.adopt_on_first_use(tariff)
        history = view.history(*events[0].filed)
        admission = admit(history, [events], view.office.clock.today(), as_rows=False)
        for _, refusal in (*admission.refusals, *unknown_offers(view, admission)):
            column = (
                f"{refusal.column}: " if refusal.column not in ("", "of", "ref", "account") else ""
            )
            refusal.args = (f"{column}{refusal}",)
            raise refusal
        new = admission.events
        if judge and (case := view.case_of(admission.history)):
            for index, event in enumerate(new):
                if event in events:
                    act = cast(E, event)
                    new[index] = self.allow(act, judge(case.before(act), act))
        append(view, new, self._origin)
        for _, refusal in cross_check(view, [e for e in new if isinstance(e, CROSS_CHECKED)]):
            raise refusal
        held = [*new, *admission.duplicates]
        return [
            next(each for each in held if each == event and isinstance(each, type(event)))
            for event in events
        ]

    def adopt_on_first_use(self, tariff: str) -> None:
        adopt_on_first_use(self.view, tariff, self._origin)

    def allow(self, event: E, reasons: Iterable[Reason]) -> E:
        """Raises Forbidden unless every condition is met, or the command has an override."""
        reasons = tuple(reasons)
        if all_met(reasons):
            return event
        if self._override:
            return evolve(event, override=self._override)
        unmet = " ".join(str(reason) for reason in reasons if not reason.met)
        what = f"{event.label} for {event.filed[1]} on {event.on}"
        raise Forbidden(f"the tariff forbids {what}: {unmet}", reasons=reasons)


def run_command(
    office: Office,
    name: str,
    arguments: Mapping[str, object],
    options: Options,
    kind: type[E],
    decide: Callable[[Command], E],
) -> E:
    """`decide` records the events, and returns the first of `kind`. It may run more than once."""
    for option in options:
        if option not in Options.__annotations__:
            known = nearest(option, Options.__annotations__)
            raise InvalidValue(f"{name} takes no argument {option!r}{known}")
    given_day = None if (on := options.get("on")) is None else as_day(on)
    key = "" if (given_key := options.get("key")) is None else values.name(given_key)
    request = _digest(name, {**arguments, "on": given_day}) if key else ""
    origin = Origin(values.text(options.get("by") or office.by), name, key, request)
    override = values.text(options.get("override") or "")

    def work(view: View) -> E:
        if key and (earlier := view.log.look_up("command", [key], view.upto)):
            return _repeat(view, [position for _, _, position in earlier], origin, kind)
        return decide(Command(view, given_day or office.clock.today(), origin, override))

    return office.writing(work)


def _digest(name: str, arguments: Mapping[str, object]) -> str:
    """Arguments that were left out do not count, so a later version may add more."""
    given = sorted((k, str(v)) for k, v in arguments.items() if v is not None and v != "")
    return hashlib.sha256(repr((name, given)).encode()).hexdigest()[:16]


def _repeat(view: View, positions: list[int], origin: Origin, kind: type[E]) -> E:
    events = [view.event(position) for position in sorted(positions)]
    main = next((event for event in events if isinstance(event, kind)), None)
    if main is None or main.request != origin.request:
        raise InvalidValue(
            f"the key {origin.key!r} was used for another command, at position {events[0].position}"
        )
    return main
