"""What an account has been excused from."""

from datetime import date

from attrs import frozen

from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent
from tollbook.domain.history import History
from tollbook.domain.values import Keyword

TAX = "tax"
E911 = "e911"


@frozen(kw_only=True, slots=False)
class ExemptionChanged(AccountEvent):
    kind: Keyword
    """`tax`, `e911`, or a keyword that the tariff's prices excuse, such as `disability`."""
    jurisdiction: Keyword = ""
    """For `tax`: the one jurisdiction concerned, if not all."""

    def check(self, history: History) -> None:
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

    def check(self, history: History) -> None:
        if (self.kind, self.jurisdiction) not in exemptions(history, date.min, self.on):
            problem = f"{self.account} has had no such exemption"
            raise CannotHaveHappened(problem, column="kind", value=self.kind)


def exemptions(history: History, first: date, last: date) -> set[tuple[str, str]]:
    """The kind and jurisdiction of each that held on any of these days."""
    held = set()
    for event in history.of(ExemptionChanged):
        if isinstance(event, ExemptionGranted) and event.on <= last:
            held.add((event.kind, event.jurisdiction))
        elif event.on <= first:
            held.discard((event.kind, event.jurisdiction))
    return held
