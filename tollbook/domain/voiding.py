"""Finding the entry that a void strikes out."""

from attrs import frozen

from tollbook.domain.carrier.locks import PeriodLocked
from tollbook.domain.consequences import implied
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Event, Voided
from tollbook.domain.core.history import History
from tollbook.domain.core.values import Keyword, Name


@frozen(kw_only=True, slots=False)
class VoidRow(AccountEvent):
    """Asks for a void: `kind` is the mistaken row's type, and `of` its ref."""

    row = "void"

    kind: Keyword
    """The `type` of the mistaken row."""
    of: Name = ""
    """Its `ref` or, if it has none, its own `of`. With neither, this row must bear its date."""
    reason: str

    @property
    def identity(self) -> str:
        """Kept as the void's ref, so that importing the row again strikes nothing more."""
        return self.ref or f"{self.on} {self.kind} {self.of}".strip()

    def target(self, history: History) -> Event:
        found = [event for event in history if event.row == self.kind and self._names(event)]
        if len(set(found)) > 1:
            found = [event for event in found if event.on == self.on] or found
        if len(set(found)) == 1:
            return found[-1]
        what = f"{self.kind} {self.of}" if self.of else f"{self.kind} of {self.on}"
        problem = (
            f"{self.account} has several of {what}; void one by its position in the log"
            if found
            else f"the book holds no {what} for {self.account}"
        )
        raise CannotHaveHappened(problem, column="of", value=self.of)

    def _names(self, event: Event) -> bool:
        return (
            self.of == (event.ref or getattr(event, "of", "")) if self.of else event.on == self.on
        )


def voids(entry: Event, reason: str, history: History, ref: str = "") -> list[Voided]:
    """The voids of an entry and of what was recorded with it."""
    if isinstance(entry, PeriodLocked):
        raise CannotHaveHappened(
            f"a lock cannot be voided: the journal through {entry.on} is final"
        )
    brought = list(implied(entry, history))
    companions = (event for event in history if event in brought)
    return [Voided.striking(entry, reason, ref), *(Voided.striking(e, reason) for e in companions)]
