"""The terms of service that every tariff states: bills, disputes, deposits, disconnection."""

from decimal import Decimal
from typing import Literal, get_args

from attrs import Factory, frozen

from tollbook.domain.account.entries import BANK_ERROR
from tollbook.domain.carrier.tariff import RateKind
from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.values import Days, Keyword, Money, Months, ServiceClass
from tollbook.tariffs.schema.rule import Rule
from tollbook.tariffs.schema.treasury import TreasuryFormula

DepositRate = Literal["deposit", "deposit-short", "deposit-long"]

EVERY_CLASS: tuple[ServiceClass, ...] = ("residential", "business")


@frozen(kw_only=True)
class Due(Rule):
    days: Days
    """From the bill's date to its due date."""
    grace_days: Days = 0
    """From the due date to the last day on which it can be paid without being late."""


@frozen(kw_only=True)
class EarlyDemand(Rule):
    """When payment may be demanded ahead of the due date."""

    days: Days
    percent_of_security: Decimal
    disconnected_within_months: Months


@frozen(kw_only=True)
class LateCharge(Rule):
    percent: Decimal
    monthly: bool = True
    """False: once a bill."""
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    regulated_only: bool = False


@frozen(kw_only=True)
class ReturnedCheck(Rule):
    amount: Money | None = None
    """Where none is filed, the carrier supplies the `returned-check` rate."""
    except_reasons: tuple[Keyword, ...] = ()
    """The reasons for a return, besides the bank's error, that draw no charge."""
    only_reasons: tuple[Keyword, ...] = ()
    """If any are listed, no other stated reason draws the charge."""

    def excuses(self, reason: str) -> bool:
        if reason and self.only_reasons and reason not in self.only_reasons:
            return True
        return reason == BANK_ERROR or reason in self.except_reasons


@frozen(kw_only=True)
class UndisputedPart(Rule):
    """A dispute stops protecting service unless the rest of the bill is paid in time."""

    working_days: Days


@frozen(kw_only=True)
class DisputeFallback(Rule):
    """How much of a disputed charge may be asked for when the parties cannot agree."""

    percent: Decimal


@frozen(kw_only=True)
class Disputes(Rule):
    window_days: Days | None = None
    """A dispute shields only if opened this soon after the bill."""
    in_writing: bool = False
    dated_from_documentation: Rule | None = None
    protects_service_only_by_due_date: Rule | None = None
    undisputed_part: UndisputedPart | None = None
    fallback: DisputeFallback | None = None
    waived_by_not_cooperating: Rule | None = None
    repeat_is_determined: Rule | None = None
    record_time_and_place: Rule | None = None
    repay_excess: Rule | None = None
    escalation: Rule | None = None


@frozen(kw_only=True)
class DepositCap(Rule):
    months: Months
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    plus_nonrecurring: bool = False


@frozen(kw_only=True)
class Interest(Rule):
    percent: Decimal | None = None
    rate: DepositRate | None = None
    """The kind of supplied rate, where the filing gives no percent."""
    rate_after_a_year: DepositRate | None = None
    """The kind that replaces it, for all its days, once a deposit is held over a year."""
    free_days: Days = 0
    ends_at_disconnection: bool = False
    credited_yearly: Rule | None = None
    formula: TreasuryFormula | None = None
    """How the supplied rates can be estimated from Treasury yields."""

    def __attrs_post_init__(self) -> None:
        if (self.percent is None) == (not self.rate):
            raise InvalidValue("give either percent or rate")


@frozen(kw_only=True)
class RefundInService(Rule):
    """When a deposit must be returned although service goes on. An absent limit is no limit."""

    months: Months
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    most_late_bills: int | None = None
    most_dishonors: int | None = None
    most_disconnections: int | None = None
    most_notices: int | None = None
    nothing_past_due: bool = False
    term_agreement: bool = False
    audit_allows_days: Days = 30


@frozen(kw_only=True)
class Settlement(Rule):
    """After disconnection the deposit pays the balance, and the rest goes back."""

    days: Days
    counted_from: Literal["disconnection", "final-bill"] = "disconnection"
    awaits_final_bill_days: Days = 0
    """The payout waits for the final bill, or so many days if none comes."""


@frozen(kw_only=True)
class Deposits:
    settlement: Settlement
    cap: DepositCap | None = None
    interest: Interest | None = None
    refund: RefundInService | None = None
    early_return: Rule | None = None
    """The deposit may be refunded or credited at any time, by choice."""
    held_by_dispute: Rule | None = None


@frozen(kw_only=True)
class Ground(Rule):
    """One ground for suspension or disconnection."""

    notice_days: Days | None = None
    """None: no notice is needed. 0: a notice, with no wait after it."""
    mail_days: Days = 0
    """From the mailing of a notice until it counts as given."""
    days_after_bill: Days = 0
    contact: Rule | None = None
    """An attempt to reach the customer must follow the notice and precede the day."""
    reaches_other_accounts: Rule | None = None
    reaches_unregulated: Rule | None = None
    """An unregulated charge that is past due is a ground too."""


@frozen(kw_only=True)
class Contact:
    """A carrier or commission, as documents and referrals name it."""

    name: str
    address: str = ""
    phones: tuple[str, ...] = ()
    hours: str = ""


@frozen(kw_only=True)
class Terms:
    due: Due
    disputes: Disputes
    deposit: Deposits
    disconnection: dict[str, Ground]
    late_charge: LateCharge | None = None
    returned_check: ReturnedCheck | None = None
    regulated_paid_first: Rule | None = None
    """Money goes to the regulated parts of all bills before any unregulated part."""
    deferral: Rule | None = None
    early_demand: EarlyDemand | None = None
    rates: dict[str, Decimal] = Factory(dict)
    """Figures that the filing lacks and the carrier supplies. `rate` rows override them."""

    def __attrs_post_init__(self) -> None:
        for kind in self.rates:
            if kind not in (kinds := get_args(RateKind)):
                raise InvalidValue(f"rates.{kind} is not a kind of rate{nearest(kind, kinds)}")
