"""Every error that Tollbook raises on purpose.

Each takes its message as the only positional argument, so that it survives pickling on its way
back from a worker process.
"""

from collections.abc import Iterable, Sequence
from typing import Self

from attrs import frozen

from tollbook.domain.core.reasons import Reason, count

FAULTS_LISTED = 50


class TollbookError(Exception):
    """The base of them all."""


class InvalidValue(TollbookError, ValueError):
    """A value that is not what its place calls for."""


class InvalidKey(InvalidValue):
    """A table's check blames one of its keys. The reader turns it into a fault."""

    def __init__(self, message: str, *, key: str = "") -> None:
        super().__init__(message)
        self.key = key


class NotFound(TollbookError, LookupError):
    """An account, tariff, bill or other named thing that does not exist."""


class CannotHaveHappened(TollbookError):
    """A fact that contradicts the book, such as a dishonor before its payment."""

    def __init__(self, message: str, *, column: str = "", value: object = "") -> None:
        super().__init__(message)
        self.column = column
        self.value = str(value)

    def naming_its_column(self) -> Self:
        """As a command reports it, with no row to point to."""
        if self.column not in ("", "of", "ref", "account"):
            self.args = (f"{self.column}: {self}",)
        return self


class Forbidden(TollbookError):
    """A command that the tariff does not allow, with its conditions as `reasons`.

    `override=` records it all the same.
    """

    def __init__(self, message: str, *, reasons: Sequence[Reason] = ()) -> None:
        super().__init__(message)
        self.reasons = tuple(reasons)


class MissingFigure(TollbookError):
    """A rate or price that the filing requires and the carrier has not supplied."""

    def __init__(self, message: str, *, kind: str = "") -> None:
        super().__init__(message)
        self.kind = kind


class StoreError(TollbookError):
    """The database cannot be reached, read or written, or holds no book."""


class Conflict(StoreError):
    """Other writers held the book through every try. Nothing was recorded."""


@frozen
class Fault:
    """One thing wrong with a file. In a tariff file, `column` is the dotted key."""

    problem: str
    file: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""

    def __str__(self) -> str:
        shown = self.value if len(self.value) <= 60 else f"{self.value[:57]}..."
        place = (
            self.file,
            f"row {self.row}" if self.row is not None else "",
            f"column {self.column}" if self.column and self.row is not None else self.column,
            f"value {shown!r}" if shown else "",
        )
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.problem}" if where else self.problem


class BadInput(TollbookError):
    """A file with faults. Nothing of it was recorded."""

    def __init__(self, message: str, *, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)

    @classmethod
    def of(cls, *faults: Fault, total: int = 0) -> Self:
        """`total` counts all faults, where the caller kept only the first few."""
        total, listed = max(total, len(faults)), faults[:FAULTS_LISTED]
        if total == 1:
            return cls(str(listed[0]), faults=listed)
        lines = [f"{count(total, 'fault')}:", *(f"  {fault}" for fault in listed)]
        if total > len(listed):
            lines.append(f"  and {total - len(listed)} more")
        return cls("\n".join(lines), faults=listed)


class BadTariff(BadInput):
    """A tariff file with faults."""


class Faults:
    """Gathers the faults of a file, keeping the first few and counting the rest."""

    def __init__(self) -> None:
        self.listed: list[Fault] = []
        self.total = 0

    def add(self, fault: Fault) -> None:
        self.total += 1
        if len(self.listed) < FAULTS_LISTED:
            self.listed.append(fault)

    def raise_any(self) -> None:
        if self.total:
            in_order = sorted(self.listed, key=lambda fault: (fault.file, fault.row or 0))
            raise BadInput.of(*in_order, total=self.total)


def nearest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likeliest one meant, or the choices."""
    from difflib import get_close_matches

    names = sorted(known)
    if close := get_close_matches(word.lower()[:100], names, n=1):
        return f"; did you mean {close[0]!r}?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 20 else ""
