"""Commands that follow a payout once it is ordered."""

from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.payouts import PayoutReturned, PayoutSent


class Payouts(AccountPart):
    """What becomes of a refund once it is ordered. `payout` is an id that `AsOf.payouts` lists.

    `ref` is the check's number. It names one sending, so leave it out when the same check is mailed
    again. Sent and returned alternate, though a return needs no earlier sending. A backdated entry
    or a void that would change what a recorded step did to the balance is refused, as is a void of
    the payout itself.
    """

    def send(self, payout: str, *, ref: str = "", **options: Unpack[Options]) -> PayoutSent:
        """Marks it sent. After a return, it takes the credit back.

        Once any of a returned payout has gone to charges it cannot be sent again, and
        `refund_credit` orders what is left.
        """
        return self._record(Account.send_payout, options, of=payout, ref=ref)

    def record_return(
        self, payout: str, *, ref: str = "", **options: Unpack[Options]
    ) -> PayoutReturned:
        """Marks it returned, and credits all of it to the account. A deposit stays returned."""
        return self._record(Account.return_payout, options, of=payout, ref=ref)
