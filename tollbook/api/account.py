"""Commands on one account. Each takes `on=`, `by=`, `key=` and `override=`."""

from typing import TYPE_CHECKING, Unpack

from tollbook.api.part import AccountPart
from tollbook.application.commands import Options, run_command
from tollbook.application.refunding import refund_deposit
from tollbook.domain.account import Account
from tollbook.domain.bill import Bill
from tollbook.domain.customer import DetailsChanged
from tollbook.domain.dates import DayLike
from tollbook.domain.deposit import DepositPosted, DepositReturned
from tollbook.domain.entries import (
    ChargePosted,
    CreditPosted,
    FeeCharged,
    FeeKind,
    FeeWaived,
    Part,
    PaymentDishonored,
    PaymentReceived,
)
from tollbook.domain.money import AmountLike
from tollbook.domain.standing import (
    NONPAYMENT,
    ContactAttempted,
    Disconnected,
    NoticeMailed,
    Restored,
    Suspended,
)
from tollbook.projections.credit.requirement import taking_conditions
from tollbook.projections.disconnection import cut_off_conditions

if TYPE_CHECKING:
    from tollbook.api.assistance import Assistance
    from tollbook.api.billing import Billing
    from tollbook.api.disputes import Disputes
    from tollbook.api.orders import Orders
    from tollbook.api.presubscription import Presubscriptions
    from tollbook.api.security import Security
    from tollbook.api.transfer import Transfers


class AccountHandle(AccountPart):
    """Each command returns the event that it recorded."""

    @property
    def state(self) -> Account:
        """The aggregate as it is now known."""
        return self._office.load(f"account:{self.id}", Account.project)

    def change_details(
        self, *, name: str = "", address: str = "", **options: Unpack[Options]
    ) -> DetailsChanged:
        return self._record(DetailsChanged, options, name=name, address=address)

    def record_bill(
        self,
        ref: str,
        amount: AmountLike,
        *,
        due: DayLike | None = None,
        unregulated: AmountLike | None = None,
        e911: AmountLike | None = None,
        toll: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> Bill:
        """A bill that another system issued. `amount` is its new charges only."""
        parts = {"unregulated": unregulated, "e911": e911, "toll": toll}
        return self._record(Bill, options, ref=ref, amount=amount, due=due, **parts)

    def receive_payment(
        self,
        ref: str,
        amount: AmountLike,
        *,
        method: str = "",
        trace: str = "",
        **options: Unpack[Options],
    ) -> PaymentReceived:
        return self._record(
            PaymentReceived, options, ref=ref, amount=amount, method=method, trace=trace
        )

    def dishonor(
        self, payment: str, *, reason: str = "", **options: Unpack[Options]
    ) -> PaymentDishonored:
        """`reason="bank-error"` waives the returned-check charge."""
        return self._record(PaymentDishonored, options, of=payment, reason=reason)

    def record_fee(
        self, kind: FeeKind, of: str, amount: AmountLike, **options: Unpack[Options]
    ) -> FeeCharged:
        """A fee that another system charged on a bill or a returned payment."""
        return self._record(FeeCharged, options, kind=kind, of=of, amount=amount)

    def waive_fee(
        self, kind: FeeKind, of: str, *, reason: str = "", **options: Unpack[Options]
    ) -> FeeWaived:
        """The next close takes back such fees on that bill or payment, and charges no more."""
        return self._record(FeeWaived, options, kind=kind, of=of, reason=reason)

    def credit(
        self, amount: AmountLike, *, ref: str = "", reason: str = "", **options: Unpack[Options]
    ) -> CreditPosted:
        return self._record(CreditPosted, options, amount=amount, ref=ref, reason=reason)

    def charge(
        self,
        amount: AmountLike,
        *,
        ref: str = "",
        reason: str = "",
        part: Part = "regulated",
        **options: Unpack[Options],
    ) -> ChargePosted:
        return self._record(ChargePosted, options, amount=amount, ref=ref, reason=reason, part=part)

    def post_deposit(
        self,
        amount: AmountLike,
        *,
        ref: str = "",
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> DepositPosted:
        """A deposit, or one installment. `monthly` is the estimate behind it."""
        estimates = {"monthly": monthly, "nonrecurring": nonrecurring}
        return self._record(
            DepositPosted, options, taking_conditions, amount=amount, ref=ref, **estimates
        )

    def refund_deposit(self, **options: Unpack[Options]) -> DepositReturned:
        """All of it, with its interest. After a disconnection it pays the balance first."""
        return run_command(
            self._office,
            "deposit-refund",
            self._subject(),
            options,
            DepositReturned,
            lambda command: refund_deposit(command, self.id),
        )

    def mail_notice(self, reason: str = NONPAYMENT, **options: Unpack[Options]) -> NoticeMailed:
        return self._record(NoticeMailed, options, reason=reason)

    def attempt_contact(self, **options: Unpack[Options]) -> ContactAttempted:
        return self._record(ContactAttempted, options)

    def suspend(self, reason: str = NONPAYMENT, **options: Unpack[Options]) -> Suspended:
        return self._record(Suspended, options, cut_off_conditions, reason=reason)

    def disconnect(self, reason: str = NONPAYMENT, **options: Unpack[Options]) -> Disconnected:
        return self._record(Disconnected, options, cut_off_conditions, reason=reason)

    def restore(self, **options: Unpack[Options]) -> Restored:
        return self._record(Restored, options)

    @property
    def assistance(self) -> "Assistance":
        from tollbook.api.assistance import Assistance

        return Assistance(self._office, self.id)

    @property
    def billing(self) -> "Billing":
        from tollbook.api.billing import Billing

        return Billing(self._office, self.id)

    @property
    def disputes(self) -> "Disputes":
        from tollbook.api.disputes import Disputes

        return Disputes(self._office, self.id)

    @property
    def orders(self) -> "Orders":
        from tollbook.api.orders import Orders

        return Orders(self._office, self.id)

    @property
    def presubscription(self) -> "Presubscriptions":
        from tollbook.api.presubscription import Presubscriptions

        return Presubscriptions(self._office, self.id)

    @property
    def security(self) -> "Security":
        from tollbook.api.security import Security

        return Security(self._office, self.id)

    @property
    def transfer(self) -> "Transfers":
        from tollbook.api.transfer import Transfers

        return Transfers(self._office, self.id)
