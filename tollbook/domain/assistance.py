"""Help for customers with low incomes: a reduced rate, waived charges and toll restriction."""

from datetime import date

from attrs import frozen

from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase
from tollbook.domain.history import History
from tollbook.domain.service_order import OrderPlaced
from tollbook.domain.values import Name


@frozen(kw_only=True, slots=False)
class AssistanceChanged(AccountEvent):
    phase = Phase.ORDERS


@frozen(kw_only=True, slots=False)
class AssistanceCertified(AssistanceChanged):
    """The state certified the customer as eligible, and the assisted service begins."""

    topic = "account.assistance-certified"
    row = "assistance"
    rank = 1

    def check(self, history: History) -> None:
        if earlier := certification(history.before(self), self.on):
            problem = f"{self.account} has been certified since {earlier.on}"
            raise CannotHaveHappened(problem, column="account", value=self.account)


@frozen(kw_only=True, slots=False)
class AssistanceNoticeMailed(AccountEvent):
    """The customer was told that, being no longer eligible, the assisted service will end."""

    topic = "account.assistance-notice-mailed"
    row = "assistance-notice"
    phase = Phase.ORDERS
    rank = 2


@frozen(kw_only=True, slots=False)
class AssistanceEnded(AssistanceChanged):
    """The customer lost the certification, or gave the assisted service up."""

    topic = "account.assistance-ended"
    row = "assistance-end"
    rank = 3

    reason: str = ""
    """`ineligible` says that the certification was lost."""

    def check(self, history: History) -> None:
        if not certification(history.before(self), self.on):
            problem = f"{self.account} is not certified on {self.on}"
            raise CannotHaveHappened(problem, column="account", value=self.account)


@frozen(kw_only=True, slots=False)
class LinkUpCertified(AccountEvent):
    """The customer met the income test, so the charges of the order in `of` are waived."""

    topic = "account.link-up-certified"
    row = "link-up"
    answers = OrderPlaced
    answers_once = True

    of: Name
    dependent: bool = False
    """The customer is someone's dependent for federal income tax."""
    senior: bool = False
    """The customer has reached the age from which a dependent qualifies."""


@frozen(kw_only=True, slots=False)
class TollRestrictionChanged(AccountEvent):
    """Begins or ends the blocking of toll calls."""


@frozen(kw_only=True, slots=False)
class TollRestricted(TollRestrictionChanged):
    """Toll calls are blocked: by the customer's choice, unless `imposed`."""

    topic = "account.toll-restricted"
    row = "toll-restriction"
    rank = -1

    imposed: bool = False


@frozen(kw_only=True, slots=False)
class TollRestrictionLifted(TollRestrictionChanged):
    """Toll calls are no longer blocked."""

    topic = "account.toll-restriction-lifted"
    row = "toll-restriction-end"

    def check(self, history: History) -> None:
        if not isinstance(
            history.before(self).last(TollRestrictionChanged, self.on), TollRestricted
        ):
            problem = f"{self.account} has no toll restriction on {self.on}"
            raise CannotHaveHappened(problem, column="account", value=self.account)


def certification(history: History, day: date) -> AssistanceCertified | None:
    """The one in force at the end of a day."""
    last: Event | None = history.last(AssistanceChanged, day)
    return last if isinstance(last, AssistanceCertified) else None


def toll_restriction(history: History, day: date) -> TollRestricted | None:
    """The one in force at the end of a day. It ends with the assisted service."""
    last, certified = history.last(TollRestrictionChanged, day), certification(history, day)
    if isinstance(last, TollRestricted) and certified and certified.on <= last.on:
        return last
    return None
