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
    """Handing an account to another customer. `request` is the ref of the request to transfer."""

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
        """Records the request. `customer` is the new holder; a `receiver` is court-appointed."""
        who = {"customer": customer, "name": name, "address": address, "receiver": receiver}
        return self._record(Account.request_transfer, options, ref=ref, **who)

    def assume_debt(self, request: str, **options: Unpack[Options]) -> DebtAssumed:
        """The new holder's written agreement to owe the balance, which some tariffs require."""
        return self._record(Account.assume_debt, options, of=request)

    def consent(self, request: str, **options: Unpack[Options]) -> TransferConsented:
        """Records the carrier's consent. Nothing passes until `complete`."""
        return self._record(Account.consent_to_transfer, options, of=request)

    def refuse(self, request: str, reason: str = "", **options: Unpack[Options]) -> TransferRefused:
        """Withholds consent. Where the tariff wants a `reason`, it is Forbidden without one."""
        return self._record(Account.refuse_transfer, options, of=request, reason=reason)

    def complete(self, request: str, **options: Unpack[Options]) -> TransferCompleted:
        """Passes the account, with its id, number, balance and deposit, if `can_transfer` allows.

        The new holder is an applicant for a deposit, and does not inherit the old holder's record.
        """
        return self._record(Account.complete_transfer, options, of=request)

    def make_sub_account(
        self, parent: str, *, name: str = "", address: str = "", **options: Unpack[Options]
    ) -> SubAccountAssigned:
        """Sends the bills to `name` at `address`, while the customer of `parent` alone is liable.

        The parent must be under the same tariff, and not itself a sub-account. A transfer of the
        sub-account ends the arrangement.
        """
        with self._office.reading() as view:
            view.case(values.name(parent))
        billed_to = {"name": name, "address": address}
        return self._record(Account.make_sub_account, options, parent=parent, **billed_to)
