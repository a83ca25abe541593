"""Commands that hand an account to another customer, or bill it to someone else."""

from typing import Unpack

from tollbook.api.part import AccountPart
from tollbook.application.commands import Options
from tollbook.domain import values
from tollbook.domain.transfer import (
    DebtAssumed,
    SubAccountAssigned,
    TransferCompleted,
    TransferConsented,
    TransferRefused,
    TransferRequested,
)
from tollbook.projections.transfer import (
    refusal_conditions,
    sub_account_conditions,
    transfer_conditions,
)


class Transfers(AccountPart):
    """`request` is the ref of the request to transfer."""

    def request(
        self,
        ref: str,
        customer: str,
        *,
        name: str = "",
        address: str = "",
        receiver: bool = False,
        **options: Unpack[Options],
    ) -> TransferRequested:
        """`customer` is the id of the new holder; `receiver`, that a court appointed them."""
        who = {"customer": customer, "name": name, "address": address, "receiver": receiver}
        return self._record(TransferRequested, options, ref=ref, **who)

    def assume_debt(self, request: str, **options: Unpack[Options]) -> DebtAssumed:
        return self._record(DebtAssumed, options, of=request)

    def consent(self, request: str, **options: Unpack[Options]) -> TransferConsented:
        return self._record(TransferConsented, options, of=request)

    def refuse(self, request: str, reason: str = "", **options: Unpack[Options]) -> TransferRefused:
        return self._record(TransferRefused, options, refusal_conditions, of=request, reason=reason)

    def complete(self, request: str, **options: Unpack[Options]) -> TransferCompleted:
        return self._record(TransferCompleted, options, transfer_conditions, of=request)

    def make_sub_account(
        self, parent: str, *, name: str = "", address: str = "", **options: Unpack[Options]
    ) -> SubAccountAssigned:
        """Its bills go to `name` at `address`; the customer of `parent` alone is liable."""
        with self._office.reading() as view:
            view.case(values.name(parent))
        billed_to = {"name": name, "address": address}
        return self._record(
            SubAccountAssigned, options, sub_account_conditions, parent=parent, **billed_to
        )
