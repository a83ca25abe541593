"""The `[coverage]` table: what became of each section of the filing."""

from typing import ClassVar, Literal

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidValue

Status = Literal["implemented", "needs-data", "no-effect", "missing"]


@frozen(kw_only=True)
class Clause:
    status: Status
    """An `implemented` clause is carried out. For one that `needs-data`, the note says what the
    carrier must supply. One with `no-effect` leaves nothing to record or compute."""
    note: str
    """Of a missing clause, what is not done. Any part that is left undone makes it missing."""
    rule: str = ""
    """What carries it out: keys of the tariff, row types, verbs or audit codes. An implemented
    clause must have this."""

    def __attrs_post_init__(self) -> None:
        if self.status == "implemented" and not self.rule:
            raise InvalidValue("an implemented clause must name its rule")


@frozen(kw_only=True)
class Coverage:
    """What became of each section of the filing. It changes no answer."""

    table: ClassVar[str] = "coverage"

    clauses: dict[str, Clause] = Factory(dict)
    """By the section's number, in the filing's order."""
