"""The slamming case that follows a denied change. Every step's `of` is the change."""

from collections.abc import Iterator, Sequence
from typing import Literal, Self

from attrs import frozen

from tollbook.domain.entries import ChargePosted, CreditPosted
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import Event
from tollbook.domain.history import History
from tollbook.domain.money import ZERO
from tollbook.domain.presubscription import ChangeDenied, PicChanged, PicEvent
from tollbook.domain.values import Money, Name, PositiveMoney

Outcome = Literal["authorized", "unauthorized"]
ProofMethod = Literal["loa", "electronic", "tpv"]
RefundMethod = Literal["credit", "payment"]


@frozen(kw_only=True, slots=False)
class SlamStep(PicEvent):
    rank = 5
    answers = PicChanged
    answers_once = True

    of: Name

    def check(self, history: History) -> None:
        super().check(history)
        denied = history.answer_to(ChangeDenied, self.of)
        if denied is None or denied.on > self.on:
            problem = f"by {self.on} no slam row says that the customer denies pic {self.of}"
            raise CannotHaveHappened(problem, column="of", value=self.of)


@frozen(kw_only=True, slots=False)
class SlamChargesStated(SlamStep):
    """What the accused carrier charged the customer after the change."""

    topic = "presubscription.slam-charges-stated"
    row = "slam-charges"

    unpaid: Money = ZERO
    """For service in the days of absolution."""
    paid: Money = ZERO
    """All that the customer has paid to it."""
    elsewhere: bool = False
    """The unpaid charges are on another company's bill, so this account is not credited."""


@frozen(kw_only=True, slots=False)
class SlamChallenged(SlamStep):
    """The accused carrier contests the allegation, and told the customer to file a complaint."""

    topic = "presubscription.slam-challenged"
    row = "slam-challenge"


@frozen(kw_only=True, slots=False)
class SlamComplaintFiled(SlamStep):
    """The customer complained to a commission, which notified the accused carrier."""

    topic = "presubscription.slam-complaint-filed"
    row = "slam-complaint"


@frozen(kw_only=True, slots=False)
class SlamProofShown(SlamStep):
    """The accused carrier produced its verification of the change."""

    topic = "presubscription.slam-proof-shown"
    row = "slam-proof"

    method: ProofMethod


@frozen(kw_only=True, slots=False)
class SlamDecided(SlamStep):
    """The commission found the change authorized or unauthorized."""

    topic = "presubscription.slam-decided"
    row = "slam-finding"

    outcome: Outcome


@frozen(kw_only=True, slots=False)
class SlamMoney(SlamStep):
    rank = 6
    answers_once = False

    ref: Name
    amount: PositiveMoney


@frozen(kw_only=True, slots=False)
class SlamRebilled(SlamMoney):
    """Charges that were removed from this account are billed again."""

    topic = "presubscription.slam-rebilled"
    row = "slam-rebill"

    def implies(self, history: History) -> Iterator[Event]:
        reason = f"Toll charges after PIC change {self.of}, billed again"
        yield ChargePosted(
            on=self.on, account=self.account, ref=self.label, amount=self.amount, reason=reason
        )


@frozen(kw_only=True, slots=False)
class SlamRemedyReceived(SlamMoney):
    """The authorized carrier received money from the unauthorized one."""

    topic = "presubscription.slam-remedy-received"
    row = "slam-remedy"


@frozen(kw_only=True, slots=False)
class SlamRefunded(SlamMoney):
    """The customer's share of the remedy was credited to this account, or paid outside it."""

    topic = "presubscription.slam-refunded"
    row = "slam-refund"
    rank = 7

    method: RefundMethod = "credit"

    def implies(self, history: History) -> Iterator[Event]:
        if self.method == "credit":
            reason = f"Refund for unauthorized PIC change {self.of}"
            yield CreditPosted(
                on=self.on, account=self.account, ref=self.label, amount=self.amount, reason=reason
            )


@frozen(kw_only=True)
class Slam:
    change: PicChanged
    denied: ChangeDenied
    charges: SlamChargesStated | None
    challenge: SlamChallenged | None
    complaint: SlamComplaintFiled | None
    proof: SlamProofShown | None
    finding: SlamDecided | None
    rebills: Sequence[SlamRebilled]
    remedies: Sequence[SlamRemedyReceived]
    refunds: Sequence[SlamRefunded]

    @classmethod
    def of(cls, history: History, denied: ChangeDenied) -> Self:
        ref = denied.of
        return cls(
            change=history.answered(denied, PicChanged, ref),
            denied=denied,
            charges=history.answer_to(SlamChargesStated, ref),
            challenge=history.answer_to(SlamChallenged, ref),
            complaint=history.answer_to(SlamComplaintFiled, ref),
            proof=history.answer_to(SlamProofShown, ref),
            finding=history.answer_to(SlamDecided, ref),
            rebills=history.answers_to(SlamRebilled, ref),
            remedies=history.answers_to(SlamRemedyReceived, ref),
            refunds=history.answers_to(SlamRefunded, ref),
        )
