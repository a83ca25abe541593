"""Where an account stands toward taxes and the E911 fee, and what it is excused from."""

import re
from datetime import date

from attrs import frozen

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.values import (
    Keyword,
    keyword,
)

TAX = "tax"
E911 = "e911"


@frozen(kw_only=True, slots=False)
class ExemptionChanged(AccountEvent):
    """Begins or ends an exemption."""

    kind: Keyword
    """`tax`, `e911`, or a keyword that the tariff's prices excuse, such as `disability`."""
    jurisdiction: Keyword = ""
    """For `tax`: the one jurisdiction concerned, if not all."""

    def check(self) -> None:
        """Only an exemption from tax may name a jurisdiction."""
        if self.jurisdiction and self.kind != TAX:
            problem = "only an exemption from tax has a jurisdiction"
            raise CannotHaveHappened(problem, column="jurisdiction", value=self.jurisdiction)


@frozen(kw_only=True, slots=False)
class ExemptionGranted(ExemptionChanged):
    """The account is exempt from this day on."""

    topic = "account.exemption-granted"
    row = "exemption"


@frozen(kw_only=True, slots=False)
class ExemptionEnded(ExemptionChanged):
    """The exemption no longer holds from this day on."""

    topic = "account.exemption-ended"
    row = "exemption-end"
    rank = 1


def exemptions(history: History, first: date, last: date) -> set[tuple[str, str]]:
    """The kind and jurisdiction of each that held on any of these days."""
    held = set()
    for event in history.of(ExemptionChanged):
        if isinstance(event, ExemptionGranted) and event.on <= last:
            held.add((event.kind, event.jurisdiction))
        elif event.on <= first:
            held.discard((event.kind, event.jurisdiction))
    return held


@frozen(kw_only=True, slots=False)
class JurisdictionsSet(AccountEvent):
    """The taxing jurisdictions that an account is in, besides the nation, state and county."""

    topic = "account.jurisdictions-set"
    row = "jurisdictions"

    jurisdictions: str = ""
    """Separated by semicolons or commas. They replace those given earlier."""

    @property
    def names(self) -> set[str]:
        """Each as a keyword: 'Sample County' is 'sample-county'."""
        words = (word.replace("_", " ") for word in re.split("[;,]", self.jurisdictions))
        return {keyword(word) for word in words if word.strip()}

    def check(self) -> None:
        """Each name must make a keyword."""
        try:
            self.names  # noqa: B018
        except ValueError as error:
            raise CannotHaveHappened(str(error), column="jurisdictions") from None


@frozen(kw_only=True, slots=False)
class E911Choice(AccountEvent):
    """What a customer has written about paying the E911 fee."""


@frozen(kw_only=True, slots=False)
class E911Refused(E911Choice):
    """The customer refused in writing to pay the E911 fee."""

    topic = "account.e911-refused"
    row = "e911-refusal"


@frozen(kw_only=True, slots=False)
class E911Resumed(E911Choice):
    """The customer asked for the E911 fee to be billed again."""

    topic = "account.e911-resumed"
    row = "e911-resume"
    rank = 1


def refusal_in_force(history: History, day: date) -> E911Refused | None:
    """The first of the refusals that stand at the end of a day."""
    first = None
    for choice in history.of(E911Choice):
        if choice.on <= day:
            first = (first or choice) if isinstance(choice, E911Refused) else None
    return first
