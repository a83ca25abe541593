"""Commands that follow a payout once it is ordered."""

from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.payouts import PayoutReturned, PayoutSent


class Payouts(AccountPart):
    """`payout` is an id, as `AsOf.payouts` lists it, and `ref` is the check's number."""

    def send(self, payout: str, *, ref: str = "", **options: Unpack[Options]) -> PayoutSent:
        """After a return it is sent again, which is forbidden if it has since gone to charges."""
        return self._record(Account.send_payout, options, of=payout, ref=ref)

    def record_return(
        self, payout: str, *, ref: str = "", **options: Unpack[Options]
    ) -> PayoutReturned:
        """It came back undelivered, and all of it is credited to the account."""
        return self._record(Account.return_payout, options, of=payout, ref=ref)
