"""Commands on an account's credit: deposits, guarantees and advances."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, TypeVar, Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.commands import deposit
from tollbook.application.commands.running import run_command
from tollbook.application.options import Options
from tollbook.application.recording.attempt import Attempt
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.entries import AdvancePaid
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import AmountLike
from tollbook.domain.core.values import ServiceClass
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import (
    DepositCredited,
    DepositReduced,
    DepositRefunded,
    GuaranteeGiven,
    GuaranteeReleased,
    InterestPaid,
    RequestKind,
)
from tollbook.domain.deposit.requests import (
    DepositRequired,
    DepositReviewed,
    PayoutRequested,
    PriorServiceShown,
    ReceiptIssued,
    ReceiptRequested,
    ReturnElected,
    ReviewRequested,
)

E = TypeVar("E", bound=Event)


class Security(AccountPart):
    """Deposits, guarantees and advances.

    `monthly` and `nonrecurring` are the carrier's estimates of the charges behind an amount.
    """

    def show_prior_service(
        self,
        since: DayLike,
        until: DayLike,
        *,
        provider: str = "",
        service_class: ServiceClass | None = None,
        late_bills: int = 0,
        dishonors: int = 0,
        disconnections: int = 0,
        monthly: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> PriorServiceShown:
        """Records service with an earlier carrier. `disconnections` are for nonpayment."""
        service = {"provider": provider, "service_class": service_class, "monthly": monthly}
        marks = {"late_bills": late_bills, "dishonors": dishonors, "disconnections": disconnections}
        return self._record(
            Deposit.show_prior_service, options, since=since, until=until, **service, **marks
        )

    def require_deposit(
        self,
        amount: AmountLike,
        *,
        ref: str = "",
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
        reason: str = "",
        **options: Unpack[Options],
    ) -> DepositRequired:
        """Asks for this much more. It may be posted in installments, or guaranteed.

        It is always judged, and the tariff may bar some values of `reason`, such as `race`. What is
        then posted is a separate deposit, with its own age for rates, anniversaries and refund.
        """
        basis = {"monthly": monthly, "nonrecurring": nonrecurring, "reason": reason}
        return self._record(Deposit.require, options, amount=amount, ref=ref, **basis)

    def accept_guarantee(
        self,
        ref: str,
        amount: AmountLike,
        *,
        guarantor: str = "",
        monthly: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> GuaranteeGiven:
        """A written guarantee in place of cash. It is judged, and capped, as a deposit is."""
        fields = {"ref": ref, "amount": amount, "guarantor": guarantor, "monthly": monthly}
        return self._record(Deposit.accept_guarantee, options, **fields)

    def release_guarantee(self, guarantee: str, **options: Unpack[Options]) -> GuaranteeReleased:
        """Frees the guarantor now.

        The close does so by itself on the conditions of a refund. After a disconnection it waits
        until the balance is paid.
        """
        return self._record(Deposit.release_guarantee, options, of=guarantee)

    def request_review(self, ref: str, **options: Unpack[Options]) -> ReviewRequested:
        """The customer's written request to re-evaluate a deposit. `decide_review` answers it."""
        return self._record(Deposit.request_review, options, ref=ref)

    def decide_review(
        self, request: str, amount: AmountLike | None = None, **options: Unpack[Options]
    ) -> DepositReviewed:
        """Answers a request for a review, and pays out `amount`.

        By default that is what the deposit exceeds the cap by, at the new average of toll.
        """
        of, paid = values.name(request), None if amount is None else values.unsigned_money(amount)
        return self._work_out(
            DepositReviewed,
            options,
            lambda attempt: deposit.decide_review(attempt, self.id, of, paid),
            of=of,
            amount=paid,
        )

    def reduce_deposit(
        self, amount: AmountLike, *, monthly: AmountLike | None = None, **options: Unpack[Options]
    ) -> DepositReduced:
        """Pays out part of it, such as what was taken above the cap. Its interest stays owed."""
        paid = values.positive_money(amount)
        return self._record(Deposit.reduce, options, amount=paid, monthly=monthly)

    def elect_return(
        self, method: Literal["credit", "check"], **options: Unpack[Options]
    ) -> ReturnElected:
        """Records whether the customer wants a deposit that comes back in service credited or paid.

        The latest choice counts, and the close follows it. It lapses at disconnection, at a
        transfer, and once the deposit is back.
        """
        return self._record(Deposit.elect_return, options, method=method)

    def request_payout(self, kind: RequestKind, **options: Unpack[Options]) -> PayoutRequested:
        """Records a request for the deposit or its yearly interest, if the tariff needs one."""
        return self._record(Deposit.request_payout, options, kind=kind)

    def credit_deposit(
        self, amount: AmountLike | None = None, **options: Unpack[Options]
    ) -> DepositCredited:
        """Applies the deposit to the account: by default all of it, with its interest.

        A refund must be due, unless the tariff lets the carrier return a deposit early. Where only
        one of several separate deposits is due, it applies that one.
        """
        part = _positive(amount)
        return self._work_out(
            DepositCredited,
            options,
            lambda attempt: deposit.credit_deposit(attempt, self.id, part),
            amount=part,
        )

    def pay_interest(
        self,
        amount: AmountLike | None = None,
        *,
        method: Literal["credit", "check"] = "credit",
        **options: Unpack[Options],
    ) -> InterestPaid:
        """Credits interest, or pays it by check: by default, all that has accrued.

        If interest that the close credited is also paid by check, the next close takes the credit
        back.
        """
        paid = _positive(amount)
        return self._work_out(
            InterestPaid,
            options,
            lambda attempt: deposit.pay_interest(attempt, self.id, paid, method),
            amount=paid,
            method=method,
        )

    def record_refund(
        self,
        amount: AmountLike,
        *,
        interest: AmountLike | None = None,
        ref: str = "",
        **options: Unpack[Options],
    ) -> DepositRefunded:
        """A payout whose figures were worked out elsewhere. `refund_deposit` works them out."""
        return self._record(Deposit.refund, options, amount=amount, interest=interest, ref=ref)

    def request_receipt(self, **options: Unpack[Options]) -> ReceiptRequested:
        """Starts the tariff's time for a receipt. Refused if no deposit had been posted."""
        return self._record(Deposit.request_receipt, options)

    def issue_receipt(self, ref: str = "", **options: Unpack[Options]) -> ReceiptIssued:
        """Records a receipt for all that was deposited so far. `documents.receipt` prints one."""
        return self._record(Deposit.issue_receipt, options, ref=ref)

    def receive_advance(
        self,
        ref: str,
        amount: AmountLike,
        *,
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
        method: str = "",
        **options: Unpack[Options],
    ) -> AdvancePaid:
        """A payment that waits for the first bill. Forbidden after a bill, or above the cap."""
        fields = {"monthly": monthly, "nonrecurring": nonrecurring, "method": method}
        return self._record(Account.receive_advance, options, ref=ref, amount=amount, **fields)

    def _work_out(
        self, kind: type[E], options: Options, decide: Callable[[Attempt], E], **arguments: object
    ) -> E:
        arguments = self._subject() | arguments
        return run_command(self._office, kind.row, arguments, options, kind, decide)


def _positive(amount: AmountLike | None) -> Decimal | None:
    return None if amount is None else values.positive_money(amount)
