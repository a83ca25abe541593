"""Questions about toll carriers, and changes that a customer denies."""

from functools import partial

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.core import values


class PresubscriptionQuestions(Moment):
    """The questions of `AsOf` about who carries an account's toll calls."""

    def pic(self, account: str, line: str | None = None) -> "projections.Pic":
        """The toll carriers, freezes and waiting orders of a line: without `line`, of the first.

        It also gives the day until which a verification must be kept.
        """
        return self._ask(account, partial(projections.pic, line=values.phone(line) if line else ""))

    def slams(self, account: str) -> "projections.Slams":
        """A case for each change that the customer has denied, with its deadlines and amounts."""
        return self._ask(account, projections.slams)

    def withdrawal_charges(self, carrier: str) -> "list[projections.WithdrawalCharge]":
        """What a toll carrier that withdrew owes for its customers' changes, by account."""
        code = values.carrier_code(carrier)
        with self._view() as view:
            cases = filter(None, map(view.find_case, view.subjects("toll-carrier", code)))
            return [
                c
                for case in cases
                for c in projections.withdrawal_charges(case.through(self.on), code)
            ]
