"""Questions about an account as a whole, and who answers for it."""

from functools import partial

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.account.standing import NONPAYMENT
from tollbook.domain.core import values


class AccountQuestions(Moment):
    def history(self, account: str) -> "projections.Chronicle":
        return self._ask(account, projections.chronicle)

    def can_disconnect(self, account: str, reason: str = NONPAYMENT) -> "projections.Eligibility":
        return self._ask(
            account, partial(projections.can_disconnect, ground=values.keyword(reason))
        )

    def can_transfer(self, account: str, request: str) -> "projections.Eligibility":
        return self._ask(account, partial(projections.can_transfer, ref=values.name(request)))

    def liability(self, account: str) -> "projections.Liability":
        return self._ask(account, projections.liability)

    def liability_of(self, customer: str) -> "projections.CustomerLiability":
        """Over the accounts that the customer holds or has held, and their sub-accounts."""
        with self._view() as view:
            return projections.customer_liability(view, values.name(customer), self.on)
