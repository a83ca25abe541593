"""Commands on an account's credit: deposits, guarantees and advances."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, TypeVar, Unpack

from tollbook.api.part import AccountPart
from tollbook.application import security
from tollbook.application.commands import Command, Options, run_command
from tollbook.domain import values
from tollbook.domain.credit import (
    DepositRequired,
    DepositReviewed,
    PriorServiceShown,
    ReceiptIssued,
    ReceiptRequested,
    ReturnElected,
    ReviewRequested,
)
from tollbook.domain.dates import DayLike
from tollbook.domain.deposit import (
    DepositCredited,
    DepositReduced,
    GuaranteeGiven,
    GuaranteeReleased,
    InterestPaid,
)
from tollbook.domain.entries import AdvancePaid
from tollbook.domain.event import Event
from tollbook.domain.money import AmountLike
from tollbook.domain.values import ServiceClass
from tollbook.projections.credit.advance import advance_conditions
from tollbook.projections.credit.requirement import taking_conditions

E = TypeVar("E", bound=Event)


class Security(AccountPart):
    """`monthly` and `nonrecurring` are the estimates of charges behind an amount."""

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
        **options: Unpack[Options],
    ) -> PriorServiceShown:
        """The customer's record with an earlier carrier. `disconnections` are for nonpayment."""
        service = {"provider": provider, "service_class": service_class}
        marks = {"late_bills": late_bills, "dishonors": dishonors, "disconnections": disconnections}
        return self._record(
            PriorServiceShown, options, since=since, until=until, **service, **marks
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
        """Asks for this much more. It may be posted in installments, or guaranteed."""
        basis = {"monthly": monthly, "nonrecurring": nonrecurring, "reason": reason}
        return self._record(
            DepositRequired, options, taking_conditions, amount=amount, ref=ref, **basis
        )

    def accept_guarantee(
        self,
        ref: str,
        amount: AmountLike,
        *,
        guarantor: str = "",
        monthly: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> GuaranteeGiven:
        fields = {"ref": ref, "amount": amount, "guarantor": guarantor, "monthly": monthly}
        return self._record(GuaranteeGiven, options, taking_conditions, **fields)

    def release_guarantee(self, guarantee: str, **options: Unpack[Options]) -> GuaranteeReleased:
        return self._record(GuaranteeReleased, options, of=guarantee)

    def request_review(self, ref: str, **options: Unpack[Options]) -> ReviewRequested:
        return self._record(ReviewRequested, options, ref=ref)

    def decide_review(
        self, request: str, amount: AmountLike | None = None, **options: Unpack[Options]
    ) -> DepositReviewed:
        """Pays out `amount`: by default, what the fall in toll requires."""
        of, paid = values.name(request), None if amount is None else values.unsigned_money(amount)
        return self._work_out(
            DepositReviewed,
            options,
            lambda command: security.decide_review(command, self.id, of, paid),
            of=of,
            amount=paid,
        )

    def reduce_deposit(
        self, amount: AmountLike, *, monthly: AmountLike | None = None, **options: Unpack[Options]
    ) -> DepositReduced:
        """Pays out part of it, such as what was taken above the cap. Its interest stays owed."""
        paid = values.positive_money(amount)
        return self._record(DepositReduced, options, amount=paid, monthly=monthly)

    def elect_return(
        self, method: Literal["credit", "check"], **options: Unpack[Options]
    ) -> ReturnElected:
        """The customer's choice for a deposit that comes back in service. The latest counts."""
        return self._record(ReturnElected, options, method=method)

    def credit_deposit(
        self, amount: AmountLike | None = None, **options: Unpack[Options]
    ) -> DepositCredited:
        """Applies it to the account. By default all of it, with its interest."""
        part = _positive(amount)
        return self._work_out(
            DepositCredited,
            options,
            lambda command: security.credit_deposit(command, self.id, part),
            amount=part,
        )

    def pay_interest(
        self,
        amount: AmountLike | None = None,
        *,
        method: Literal["credit", "check"] = "credit",
        **options: Unpack[Options],
    ) -> InterestPaid:
        """By default, all that has accrued."""
        paid = _positive(amount)
        return self._work_out(
            InterestPaid,
            options,
            lambda command: security.pay_interest(command, self.id, paid, method),
            amount=paid,
            method=method,
        )

    def request_receipt(self, **options: Unpack[Options]) -> ReceiptRequested:
        return self._record(ReceiptRequested, options)

    def issue_receipt(self, ref: str = "", **options: Unpack[Options]) -> ReceiptIssued:
        return self._record(ReceiptIssued, options, ref=ref)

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
        fields = {"monthly": monthly, "nonrecurring": nonrecurring, "method": method}
        return self._record(
            AdvancePaid, options, advance_conditions, ref=ref, amount=amount, **fields
        )

    def _work_out(
        self, kind: type[E], options: Options, decide: Callable[[Command], E], **arguments: object
    ) -> E:
        arguments = self._subject() | arguments
        return run_command(self._office, kind.row, arguments, options, kind, decide)


def _positive(amount: AmountLike | None) -> Decimal | None:
    return None if amount is None else values.positive_money(amount)
