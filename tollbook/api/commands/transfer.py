"""Commands that hand an account to another customer, or bill it to someone else."""

from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.transfer import (
    DebtAssumed,
    SubAccountAssigned,
    TransferCompleted,
    TransferConsented,
    TransferRefused,
    TransferRequested,
)
from tollbook.domain.core import values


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
        return self._record(Account.request_transfer, options, ref=ref, **who)

    def assume_debt(self, request: str, **options: Unpack[Options]) -> DebtAssumed:
        """The new holder's written agreement to owe the balance, which some tariffs require."""
        return self._record(Account.assume_debt, options, of=request)

    def consent(self, request: str, **options: Unpack[Options]) -> TransferConsented:
        """The carrier's one answer to a request. Nothing passes until `complete`."""
        return self._record(Account.consent_to_transfer, options, of=request)

    def refuse(self, request: str, reason: str = "", **options: Unpack[Options]) -> TransferRefused:
        """The carrier's answer. Where the tariff wants a `reason`, one without it is Forbidden."""
        return self._record(Account.refuse_transfer, options, of=request, reason=reason)

    def complete(self, request: str, **options: Unpack[Options]) -> TransferCompleted:
        """Passes the account, with its balance and deposit. Forbidden unless `can_transfer`."""
        return self._record(Account.complete_transfer, options, of=request)

    def make_sub_account(
        self, parent: str, *, name: str = "", address: str = "", **options: Unpack[Options]
    ) -> SubAccountAssigned:
        """Its bills go to `name` at `address`; the customer of `parent` alone is liable."""
        with self._office.reading() as view:
            view.case(values.name(parent))
        billed_to = {"name": name, "address": address}
        return self._record(Account.make_sub_account, options, parent=parent, **billed_to)
