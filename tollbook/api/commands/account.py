"""Commands on one account. Each takes `on=`, `by=`, `key=` and `override=`."""

from functools import partial
from typing import Unpack

from tollbook.api.commands.assistance import Assistance
from tollbook.api.commands.billing import Billing
from tollbook.api.commands.deposit import Security
from tollbook.api.commands.dispute import Disputes
from tollbook.api.commands.part import AccountPart
from tollbook.api.commands.payouts import Payouts
from tollbook.api.commands.presubscription import Presubscriptions
from tollbook.api.commands.protections import Protections
from tollbook.api.commands.service_order import Orders
from tollbook.api.commands.transfer import Transfers
from tollbook.application.commands.account import refund_credit
from tollbook.application.commands.deposit import refund_deposit
from tollbook.application.commands.running import run_command
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.bad_debt import WrittenOff
from tollbook.domain.account.bills import Bill
from tollbook.domain.account.entries import (
    ChargePosted,
    CreditKind,
    CreditPosted,
    FeeCharged,
    FeeKind,
    FeeWaived,
    OverpaymentRefunded,
    Part,
    PaymentDishonored,
    PaymentReceived,
)
from tollbook.domain.account.opening import BroughtForward
from tollbook.domain.account.standing import (
    NONPAYMENT,
    Blockable,
    ContactAttempted,
    Disconnected,
    NoticeMailed,
    Restored,
    ServiceBlocked,
    ServiceUnblocked,
    Suspended,
)
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike
from tollbook.domain.customer.aggregate import Customer
from tollbook.domain.customer.events import DetailsChanged
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositPosted, DepositReturned


class AccountHandle(AccountPart):
    """The commands on one account. Each returns the event that it recorded."""

    @property
    def state(self) -> Account:
        """The aggregate as it is now known."""
        with self._office.reading() as view:
            return view.aggregate(Account, self.id)

    def change_details(
        self, *, name: str = "", address: str = "", **options: Unpack[Options]
    ) -> DetailsChanged:
        """Changes the name or address of that day's holder. What is not given stays as it was."""
        return self._record(Customer.change_details, options, name=name, address=address)

    def bring_forward(
        self,
        amount: AmountLike,
        *,
        interest_since: DayLike | None = None,
        **options: Unpack[Options],
    ) -> BroughtForward:
        """Begins the records on this day, with that morning's balance. Nothing before is billed."""
        return self._record(
            Account.bring_forward, options, amount=amount, interest_since=interest_since
        )

    def record_bill(
        self,
        ref: str,
        amount: AmountLike,
        *,
        due: DayLike | None = None,
        unregulated: AmountLike | None = None,
        e911: AmountLike | None = None,
        toll: AmountLike | None = None,
        monthly: AmountLike | None = None,
        interstate: AmountLike | None = None,
        federal_usf: AmountLike | None = None,
        served: DayLike | None = None,
        **options: Unpack[Options],
    ) -> Bill:
        """Records a bill that another system issued. `amount` is its new charges only.

        `unregulated`, `e911`, `toll`, `monthly`, `interstate` and `federal_usf` are parts of that
        amount. `due` replaces the tariff's due date only if it is later.
        """
        parts = {"unregulated": unregulated, "e911": e911, "toll": toll, "monthly": monthly}
        parts |= {"interstate": interstate, "federal_usf": federal_usf}
        return self._record(
            Account.record_bill, options, ref=ref, amount=amount, due=due, served=served, **parts
        )

    def receive_payment(
        self,
        ref: str,
        amount: AmountLike,
        *,
        method: str = "",
        trace: str = "",
        of: str = "",
        **options: Unpack[Options],
    ) -> PaymentReceived:
        """Records a payment. It pays the bill in `of`, and otherwise the charges as they fall due.

        Give an ACH payment its `trace`, so that the bank's return of it can be matched.
        """
        details = {"method": method, "trace": trace, "of": of}
        return self._record(Account.receive_payment, options, ref=ref, amount=amount, **details)

    def dishonor(
        self,
        payment: str = "",
        *,
        reason: str = "",
        amount: AmountLike | None = None,
        ref: str = "",
        **options: Unpack[Options],
    ) -> PaymentDishonored:
        """Records that a payment or a deposit came back. From that day it counts as never made.

        `payment` is its ref; without one, it is the one payment that `amount` fits.
        `reason="bank-error"` waives the returned-check charge. A card payment (one whose `method`
        has the word `card`) draws none.

        A card payment or a deposit may come back in several parts. A deposit that comes back earns
        no interest. If it was already applied or paid out, the customer owes it from that day.
        """
        details = {"reason": reason, "amount": amount, "ref": ref}
        return self._record(Account.dishonor, options, of=payment, **details)

    def record_fee(
        self, kind: FeeKind, of: str, amount: AmountLike, **options: Unpack[Options]
    ) -> FeeCharged:
        """Records a fee that another system charged on a bill or a returned payment.

        With `of=""`, a late fee is on the whole account, and another on the one return that fits.
        """
        return self._record(Account.record_fee, options, kind=kind, of=of, amount=amount)

    def waive_fee(
        self, kind: FeeKind, of: str, *, reason: str = "", **options: Unpack[Options]
    ) -> FeeWaived:
        """Gives up one kind of fee on a bill or a payment, for good.

        The next close takes back those that were charged, and charges no more.
        """
        return self._record(Account.waive_fee, options, kind=kind, of=of, reason=reason)

    def credit(
        self,
        amount: AmountLike,
        *,
        ref: str = "",
        reason: str = "",
        of: str = "",
        kind: CreditKind | None = None,
        **options: Unpack[Options],
    ) -> CreditPosted:
        """Lowers the balance on its day. `kind` says what it reduces.

        - `service`, the default: the latest service charges or, with `of`, that bill and no more
          than it is for. The next bill returns the tax, which never passes what was levied. No tax
          goes back for another system's bill, whose taxes the book does not know.
        - `late` or `returned-check`: the fees of that kind, those of `of` first.
        - `goodwill`: the balance, or the bill in `of`. No tax goes back.

        The late charges that the amount drew stay. A credit that names nothing is never charged
        again, and what no charge can bear of it returns no tax. A credit for service pays a bill as
        cash does, so it clears an E911 fee first.
        """
        details = {"ref": ref, "reason": reason, "of": of, "kind": kind}
        return self._record(Account.credit, options, amount=amount, **details)

    def charge(
        self,
        amount: AmountLike,
        *,
        ref: str = "",
        reason: str = "",
        part: Part = "regulated",
        kind: str = "",
        of: str = "",
        **options: Unpack[Options],
    ) -> ChargePosted:
        """Posts a one-time charge. It enters the balance at once, and falls due with the next bill.

        With a `kind`, it stands in place of the tariff's own charges for that act. A close then
        posts none, and takes back any that it had posted.

        - `order` is for the order in `of`, or else the account's only one; `of="open"` is the
          opening. It covers connection, installation, changes and cancellation, but not labor.
        - `restoral` is for the restoral after the latest cut-off, also if charged ahead of it.
        """
        what = {"reason": reason, "part": part, "kind": kind, "of": of}
        return self._record(Account.charge, options, amount=amount, ref=ref, **what)

    def refund_credit(
        self,
        amount: AmountLike | None = None,
        *,
        ref: str = "",
        reason: str = "",
        **options: Unpack[Options],
    ) -> OverpaymentRefunded:
        """Orders a credit balance paid back: all of it, unless an `amount` is given.

        A payout that came back is no part of it: `payouts.send` sends that again.
        """
        if amount is not None:
            return self._record(
                Account.refund_credit, options, amount=amount, ref=ref, reason=reason
            )
        ref, reason = ref and values.name(ref), values.text(reason)
        arguments = {"account": self.id, "ref": ref, "reason": reason}
        decide = partial(refund_credit, account=self.id, ref=ref, reason=reason)
        return run_command(self._office, "refund", arguments, options, OverpaymentRefunded, decide)

    def write_off(
        self,
        amount: AmountLike | None = None,
        *,
        ref: str = "",
        reason: str = "",
        **options: Unpack[Options],
    ) -> WrittenOff:
        """Takes all that is owed at the end of the day off the balance, or no more than `amount`.

        It stops late charges, returns no tax, collects no E911 fee and releases no guarantor.
        Whatever is later paid beyond what is then owed recovers it, also by a new holder of the
        account. Both show in the balance at once, and the close corrects them for what it adds or
        takes back. A charge that a late fact removes afterwards lowers the bad debt (`taken-back`),
        and pays for nothing else.
        """
        return self._record(Account.write_off, options, amount=amount, ref=ref, reason=reason)

    def post_deposit(
        self,
        amount: AmountLike,
        *,
        ref: str = "",
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> DepositPosted:
        """Records a deposit, or one installment. `monthly` is the estimate behind it.

        It is Forbidden where no deposit may be required, or above the cap. One that adds to
        security already held or required is an installment and needs no ground, unless it goes
        beyond a recorded demand. One with no recorded demand may answer a demand made up to
        `credit.collection_days` (60) earlier, so a ground that lapsed in that time still counts.
        """
        estimates = {"monthly": monthly, "nonrecurring": nonrecurring}
        return self._record(Deposit.post, options, amount=amount, ref=ref, **estimates)

    def refund_deposit(self, **options: Unpack[Options]) -> DepositReturned:
        """Pays back the deposit with its interest. After a disconnection it pays the balance first.

        It must be due, unless the tariff lets the carrier return it early. Where only one of
        several separate deposits is due, it returns that one. It pays nothing out before a final
        bill that the book itself will issue.
        """
        return run_command(
            self._office,
            "deposit-refund",
            self._subject(),
            options,
            DepositReturned,
            lambda command: refund_deposit(command, self.id),
        )

    def mail_notice(self, reason: str = NONPAYMENT, **options: Unpack[Options]) -> NoticeMailed:
        """Starts the tariff's wait before a cut-off for `reason`. `documents.notice` prints it."""
        return self._record(Account.mail_notice, options, reason=reason)

    def attempt_contact(self, **options: Unpack[Options]) -> ContactAttempted:
        """The try at reaching the customer that some tariffs require before a cut-off."""
        return self._record(Account.attempt_contact, options)

    def suspend(self, reason: str = NONPAYMENT, **options: Unpack[Options]) -> Suspended:
        """Stops service, which is still billed. Forbidden unless the tariff allows a cut-off."""
        return self._record(Account.suspend, options, reason=reason)

    def disconnect(self, reason: str = NONPAYMENT, **options: Unpack[Options]) -> Disconnected:
        """Forbidden unless the tariff allows a cut-off for `reason`.

        The close then issues any final bill of the book's own, and settles the deposit.
        """
        return self._record(Account.disconnect, options, reason=reason)

    def restore(self, **options: Unpack[Options]) -> Restored:
        """Ends a suspension or a disconnection. The next close posts any charge for restoral."""
        return self._record(Account.restore, options)

    def block(
        self, service: Blockable, reason: str = NONPAYMENT, **options: Unpack[Options]
    ) -> ServiceBlocked:
        """Stops toll or unregulated service alone. Forbidden unless the tariff allows it."""
        return self._record(Account.block, options, service=service, reason=reason)

    def unblock(self, service: Blockable, **options: Unpack[Options]) -> ServiceUnblocked:
        """Ends a block."""
        return self._record(Account.unblock, options, service=service)

    @property
    def assistance(self) -> Assistance:
        """Commands for a low income: the reduced rate, Link Up and toll restriction."""
        return Assistance(self._office, self.id)

    @property
    def billing(self) -> Billing:
        """Commands for outages, exemptions, due dates and the other things that shape a bill."""
        return Billing(self._office, self.id)

    @property
    def disputes(self) -> Disputes:
        """Commands that take a dispute from its opening to its end."""
        return Disputes(self._office, self.id)

    @property
    def orders(self) -> Orders:
        """Commands for service orders, visits, equipment and packages."""
        return Orders(self._office, self.id)

    @property
    def payouts(self) -> Payouts:
        """Commands that record a refund's check as sent, or as returned."""
        return Payouts(self._office, self.id)

    @property
    def presubscription(self) -> Presubscriptions:
        """Commands that choose, change and freeze the toll carriers of its lines."""
        return Presubscriptions(self._office, self.id)

    @property
    def protections(self) -> Protections:
        """Commands for payment plans, medical certificates and certified statuses."""
        return Protections(self._office, self.id)

    @property
    def security(self) -> Security:
        """Commands for deposits, guarantees and advances, besides `post_deposit`."""
        return Security(self._office, self.id)

    @property
    def transfer(self) -> Transfers:
        """Commands that hand it to another customer, or make it a sub-account."""
        return Transfers(self._office, self.id)
