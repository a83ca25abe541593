"""One try of a command, inside its transaction."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import TypeVar

from attrs import evolve

from tollbook.application.recording.appending import (
    Origin,
    adopt_on_first_use,
    append,
    tariff_named,
)
from tollbook.application.recording.cross_checks import CrossCheck, unknown_offers
from tollbook.application.view import View
from tollbook.domain.admission import admit
from tollbook.domain.core.errors import Forbidden
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.personal import alike
from tollbook.domain.core.reasons import Reason, all_met

E = TypeVar("E", bound=Event)

Judge = Callable[[View, History, Event], Iterable[Reason]]
"""The tariff's conditions for an act, given a history that includes it."""


class Attempt:
    def __init__(self, view: View, day: date, origin: Origin, override: str) -> None:
        self.view = view
        self.day = day
        self._origin = origin
        self._override = override

    def record(self, event: E, judge: Judge | None = None, history: History | None = None) -> E:
        """Returns the event as recorded; for a duplicate, the one that the book already had.

        `history` is the one that it is filed in, where that has just been read.
        """
        held = self.record_all([event], judge, history)
        return next(each for each in held if isinstance(each, type(event)) and alike(each, event))

    def record_all(
        self, events: Sequence[Event], judge: Judge | None = None, history: History | None = None
    ) -> list[Event]:
        """For events of one history that can stand only together. Returns the new ones first."""
        view = self.view
        for tariff in filter(None, map(tariff_named, events)):
            self.adopt_on_first_use(tariff)
        if history is None:
            history = view.history(*events[0].filed)
        admission = admit(history, [events], view.office.clock.today(), as_rows=False)
        for _, refusal in (*admission.refusals, *unknown_offers(view, admission)):
            raise refusal.naming_its_column()
        new = admission.events
        for index, event in enumerate(new):
            if judge and event in events:
                new[index] = self.allow(event, judge(view, admission.history, event))
        append(view, new, self._origin)
        cross_check = CrossCheck(view)
        cross_check.note(new)
        for _, refusal in cross_check.refusals():
            raise refusal
        return [*new, *admission.duplicates]

    def post(self, events: Sequence[Event]) -> None:
        """For what the book has worked out, as a close does. It needs no admission."""
        append(
            self.view,
            events,
            Origin(self._origin.by, "close-day", self._origin.key, self._origin.request),
        )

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
