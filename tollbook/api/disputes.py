"""Commands on an account's disputes. Each step names the dispute by its ref."""

from typing import Literal, Unpack

from tollbook.api.part import AccountPart
from tollbook.application.commands import Options
from tollbook.application.office import KnownAt
from tollbook.domain import values
from tollbook.domain.dates import DayLike
from tollbook.domain.dispute import (
    Channel,
    CooperationRefused,
    DisputeDocumented,
    DisputeEscalated,
    DisputeOpened,
    DisputeResolved,
    DisputeWithdrawn,
    UndisputedPartSet,
)
from tollbook.domain.entries import OverpaymentRefunded
from tollbook.domain.errors import NotFound
from tollbook.domain.money import AmountLike
from tollbook.projections.disputes import rules as dispute_rules
from tollbook.projections.disputes.status import DisputeReport


class Disputes(AccountPart):
    def status(self, on: DayLike | None = None, known_at: KnownAt = None) -> DisputeReport:
        return self._as_of(on, known_at).disputes(self.id)

    def open(
        self,
        ref: str,
        bill: str,
        amount: AmountLike,
        *,
        reason: str = "",
        channel: Channel | None = None,
        time: str = "",
        place: str = "",
        documented: bool = True,
        repeats: str = "",
        **options: Unpack[Options],
    ) -> DisputeOpened:
        """`repeats` names an earlier dispute on the same facts."""
        return self._record(
            DisputeOpened,
            options,
            dispute_rules.opening_conditions,
            ref=ref,
            of=bill,
            amount=amount,
            reason=reason,
            channel=channel,
            time=time,
            place=place,
            documented=documented,
            repeats=repeats,
        )

    def document(self, dispute: str, **options: Unpack[Options]) -> DisputeDocumented:
        return self._record(DisputeDocumented, options, dispute_rules.still_open, of=dispute)

    def set_undisputed(
        self,
        dispute: str,
        amount: AmountLike,
        *,
        basis: Literal["share", "like-period"] | None = None,
        **options: Unpack[Options],
    ) -> UndisputedPartSet:
        """Asks for part of the disputed charge now: a limited share, or a like period's usage."""
        judge = dispute_rules.fallback_conditions
        return self._record(
            UndisputedPartSet, options, judge, of=dispute, amount=amount, basis=basis
        )

    def note_noncooperation(self, dispute: str, **options: Unpack[Options]) -> CooperationRefused:
        return self._record(CooperationRefused, options, dispute_rules.still_open, of=dispute)

    def escalate(self, dispute: str, **options: Unpack[Options]) -> DisputeEscalated:
        """Records that the customer was told of the commission, whose details `status` gives."""
        return self._record(DisputeEscalated, options, of=dispute)

    def withdraw(self, dispute: str, **options: Unpack[Options]) -> DisputeWithdrawn:
        return self._record(DisputeWithdrawn, options, of=dispute)

    def resolve(
        self,
        dispute: str,
        credit: AmountLike,
        *,
        satisfied: bool = True,
        due: DayLike | None = None,
        **options: Unpack[Options],
    ) -> DisputeResolved:
        """`due` is the day by which the carrier undertakes to repay any excess."""
        return self._record(
            DisputeResolved, options, of=dispute, amount=credit, satisfied=satisfied, due=due
        )

    def repay(
        self, dispute: str, amount: AmountLike, *, ref: str = "", **options: Unpack[Options]
    ) -> OverpaymentRefunded:
        """Pays back what was overpaid: at most the account's credit balance."""
        name = values.name(dispute)
        with self._office.reading() as view:
            if view.case(self.id).history.find(DisputeOpened, name) is None:
                raise NotFound(f"{self.id} has no dispute {name}")
        judge, reason = dispute_rules.repayment_conditions, f"Overpaid in dispute {name}"
        return self._record(
            OverpaymentRefunded, options, judge, ref=ref, amount=amount, reason=reason
        )
