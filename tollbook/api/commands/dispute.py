"""Commands on an account's disputes. Each step names the dispute by its ref."""

from typing import Literal, Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.office import KnownAt
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.entries import OverpaymentRefunded
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.errors import NotFound
from tollbook.domain.core.money import AmountLike
from tollbook.domain.dispute.aggregate import Dispute
from tollbook.domain.dispute.events import (
    Channel,
    CooperationRefused,
    DisputeDocumented,
    DisputeEscalated,
    DisputeOpened,
    DisputeResolved,
    DisputeWithdrawn,
    UndisputedPartSet,
)
from tollbook.projections.dispute.status import DisputeReport


class Disputes(AccountPart):
    """One account's disputes. `dispute` is the ref that `open` was given."""

    def status(self, on: DayLike | None = None, known_at: KnownAt = None) -> DisputeReport:
        """The same as `book.as_of(on, known_at).disputes(account)`."""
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
        """Records an objection to part of a bill. It covers the regulated part first.

        A late or oral dispute is recorded too, and `status` says why it shields nothing. No
        `channel` counts as written. `repeats` names an earlier dispute on the same facts.
        """
        return self._record(
            Dispute.open,
            options,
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
        """The papers came, for one opened with `documented=False`. Forbidden once it has ended."""
        return self._record(Dispute.document, options, of=dispute)

    def set_undisputed(
        self,
        dispute: str,
        amount: AmountLike,
        *,
        basis: Literal["share", "like-period"] | None = None,
        **options: Unpack[Options],
    ) -> UndisputedPartSet:
        """Asks for part of the disputed charge now, where the parties cannot agree.

        It may be the tariff's share, rounded down, or with `basis="like-period"` what a like
        period's usage suggests. The days to pay it run from this day. If more is asked than the
        tariff allows, only the lawful part loses its shield.
        """
        return self._record(Dispute.set_undisputed, options, of=dispute, amount=amount, basis=basis)

    def note_noncooperation(self, dispute: str, **options: Unpack[Options]) -> CooperationRefused:
        """The customer would not help. Under some tariffs it then no longer protects service."""
        return self._record(Dispute.note_noncooperation, options, of=dispute)

    def escalate(self, dispute: str, **options: Unpack[Options]) -> DisputeEscalated:
        """Records that the customer was told of the commission, whose details `status` gives.

        Where the filing does not print them, supply `address` and `phones` under `[commission]`.
        """
        return self._record(Dispute.escalate, options, of=dispute)

    def withdraw(self, dispute: str, **options: Unpack[Options]) -> DisputeWithdrawn:
        """Ends it with no credit. What it shielded can draw late charges again."""
        return self._record(Dispute.withdraw, options, of=dispute)

    def resolve(
        self,
        dispute: str,
        credit: AmountLike,
        *,
        satisfied: bool = True,
        due: DayLike | None = None,
        **options: Unpack[Options],
    ) -> DisputeResolved:
        """Ends it with a credit, which counts as never billed: its tax and late charges go back.

        What is not credited draws late charges again from the next monthly day. `due` is the day by
        which the carrier undertakes to repay any excess.
        """
        return self._record(
            Dispute.resolve, options, of=dispute, amount=credit, satisfied=satisfied, due=due
        )

    def repay(
        self, dispute: str, amount: AmountLike, *, ref: str = "", **options: Unpack[Options]
    ) -> OverpaymentRefunded:
        """Pays back what was overpaid: at most the account's credit balance."""
        name = values.name(dispute)
        with self._office.reading() as view:
            if view.case(self.id).history.find(DisputeOpened, name) is None:
                raise NotFound(f"{self.id} has no dispute {name}")
        reason = f"Overpaid in dispute {name}"
        return self._record(Account.refund_credit, options, ref=ref, amount=amount, reason=reason)
