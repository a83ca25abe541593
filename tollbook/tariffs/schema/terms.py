"""The terms of service that every tariff states: bills, disputes, deposits, disconnection."""

from decimal import Decimal
from typing import Literal, get_args

from attrs import Factory, frozen

from tollbook.domain.account.entries import BANK_ERROR
from tollbook.domain.carrier.tariff import RateKind
from tollbook.domain.core.errors import InvalidKey, InvalidValue, nearest
from tollbook.domain.core.values import Days, Keyword, Months
from tollbook.tariffs.schema.amount import Amount, check_ceiling, needs_a_figure, never_uses
from tollbook.tariffs.schema.condition import Condition
from tollbook.tariffs.schema.disconnection import Ground, Protections
from tollbook.tariffs.schema.period import Period, TimeLimit, counts_from
from tollbook.tariffs.schema.rule import EVERY_CLASS, Rule, Term
from tollbook.tariffs.schema.short_key import ShortKey
from tollbook.tariffs.schema.treasury import TreasuryFormula

DepositRate = Literal["deposit", "deposit-short", "deposit-long"]
Part = Literal["basic", "toll", "regulated", "unregulated"]
"""Regulated is basic and toll together."""


@frozen(kw_only=True)
class Due(Term, Period):
    """From the bill's date to its due date.

    A bill's own due date replaces this one only if it is later. A bill is late if anything that no
    dispute shields is unpaid at the end of its last day to pay. A one-time charge is owed from its
    day, and falls due with the next bill.
    """

    grace: Period | None = None
    """From the due date to the last day to pay. Meanwhile the bill is past due, but neither counts
    as late nor draws a charge."""

    grace_days = ShortKey(Days, "grace.days", 0)

    def __attrs_post_init__(self) -> None:
        Period.__attrs_post_init__(self)
        counts_from(self, "", "bill")
        counts_from(self.grace, "grace", "due")


@frozen(kw_only=True)
class EarlyDemand(Term, Period):
    """Payment may be demanded ahead of the due date, with this much time to pay."""

    when: Condition | None = None
    """What the account must show for that."""

    percent_of_security = ShortKey(
        Decimal, "when.any.bill.at_least.percent", None, {"when.any.bill.at_least.of": "security"}
    )
    disconnected_within_months = ShortKey(Months, "when.any.disconnections.within.months")


@frozen(kw_only=True)
class LateCharge(Term, Amount):
    """The charge on a late bill. Its percent is of what is overdue.

    It starts on the day after the last day to pay and recurs on that day of the month, also after
    disconnection. Fees draw no late charge, and make no bill late.
    """

    monthly: bool = True
    """If false, it is charged once for each bill."""
    per: Literal["bill", "account"] = "bill"
    """For the account, it falls once a month, on all that is overdue."""
    parts: tuple[Part, ...] = ("regulated", "unregulated")
    """The parts of a bill on which it falls. A bill's `toll` and `unregulated` columns give those
    parts, and `basic` is the rest. `regulated` is basic and toll together."""
    grace: Period | None = None
    """A late bill draws no charge until this has run, from `due` (the default), `bill` or
    `next-bill`. `{ counted_from = "next-bill" }` charges what is still unpaid when each later bill
    is made."""

    regulated_only = ShortKey(bool, "parts", False, means=["regulated"])

    def __attrs_post_init__(self) -> None:
        Amount.__attrs_post_init__(self)
        never_uses(self, "months", "of")
        counts_from(self.grace, "grace", "due", "bill", "next-bill")


@frozen(kw_only=True)
class ReturnedCheck(Term, Amount):
    """The charge for a payment that comes back. Its percent is of the payment.

    With no figure, the `returned-check` rate applies. The reason `bank-error` draws no charge, and
    neither does a payment by card.
    """

    except_reasons: tuple[Keyword, ...] = ()
    """The reasons for a return, besides the bank's error, that draw no charge."""
    only_reasons: tuple[Keyword, ...] = ()
    """If any are listed, no other stated reason draws the charge."""

    def __attrs_post_init__(self) -> None:
        Amount.__attrs_post_init__(self)
        never_uses(self, "months", "of")

    def excuses(self, reason: str) -> bool:
        if reason and self.only_reasons and reason not in self.only_reasons:
            return True
        return reason == BANK_ERROR or reason in self.except_reasons


@frozen(kw_only=True)
class Payments(Term):
    """What money that names no bill pays first. The audit holds the carrier to it.

    Money that names a bill goes there first. Without this rule, other money goes to bills in the
    order in which they fall due: to the E911 fee, the regulated part, and then the rest. After the
    bills come charges that are not yet billed, then fees, and last disputed amounts. Any surplus
    waits.
    """

    order: tuple[Literal["basic", "toll", "regulated", "unregulated", "fees"], ...]
    """Each is paid on all bills before the next. What is not listed comes after, bill by bill."""


@frozen(kw_only=True)
class DisputeFallback(Rule):
    """How much of a disputed charge may be asked for when the parties cannot agree."""

    percent: Decimal


@frozen(kw_only=True)
class Disputes(Term):
    """How a dispute shields a customer from late charges and from a cut-off.

    A dispute covers the regulated part of a bill first. What it wins counts as never billed, so
    late charges on that are taken back. What it loses draws late charges only from then on.
    """

    window: Period | None = None
    """A dispute shields only if it is opened this soon after the `bill` (the default) or its `due`
    date."""
    in_writing: bool = False
    """Only a written dispute shields."""
    dated_from_documentation: Rule | None = None
    """It shields from the day on which it is documented."""
    protects_service_only_by_due_date: Rule | None = None
    """One that is opened later stops late charges, but not a cut-off."""
    undisputed_part: TimeLimit | None = None
    """A dispute stops protecting service unless the rest of the bill is paid this soon."""
    fallback: DisputeFallback | None = None
    waived_by_not_cooperating: Rule | None = None
    """A customer who will not help loses the protection of service."""
    repeat_is_determined: Rule | None = None
    """A repeat of a dispute that has ended shields nothing."""
    record_time_and_place: Rule | None = None
    """The carrier must record the time and place of each inquiry."""
    repay_excess: Rule | None = None
    """The carrier must repay what the customer overpaid."""
    escalation: Rule | None = None
    """The carrier must refer a dissatisfied customer to the commission."""

    window_days = ShortKey(Days | None, "window.days")

    def __attrs_post_init__(self) -> None:
        counts_from(self.window, "window", "bill", "due")


@frozen(kw_only=True)
class DepositCap(Term, Amount):
    """The most that may be held. Its percent is of a year's estimated charges, or `of` the
    season's."""

    plus_nonrecurring: bool = False
    """The non-recurring charges are added to it."""

    def __attrs_post_init__(self) -> None:
        check_ceiling(self, "season")


@frozen(kw_only=True)
class Yearly(Rule):
    """Interest is credited to the account on each anniversary."""

    on_request: bool = False
    """Only once the customer has asked for that."""


@frozen(kw_only=True)
class Interest(Term):
    """What a deposit earns. Give either `percent`, which is for a year, or `rate`."""

    percent: Decimal | None = None
    rate: DepositRate | None = None
    """The kind of supplied rate, where the filing gives no percent."""
    rate_after_a_year: DepositRate | None = None
    """The kind that replaces it, for all its days, once a deposit is held over a year."""
    rate_is_fixed: bool = False
    """Each installment keeps the rate of the day on which it was posted."""
    free_days: Days = 0
    """A deposit that is returned this soon earns nothing. One held longer earns from the start."""
    starts_after: Period | None = None
    """These first days of an installment never earn."""
    ends_at_disconnection: bool = False
    """Nothing is earned after service ends."""
    credited_yearly: Yearly | None = None
    formula: TreasuryFormula | None = None
    """Published rates rule over its estimates."""

    def __attrs_post_init__(self) -> None:
        counts_from(self.starts_after, "starts_after")
        if (self.percent is None) == (not self.rate):
            raise InvalidValue("give either percent or rate")


@frozen(kw_only=True)
class RefundInService(Term, Period):
    """A deposit that has been held so long must be returned although service goes on."""

    when: Condition | None = None
    """It looks back over the same period."""
    audit_allows_days: Days = 30
    """The audit allows so long to return it, from the first day on which the customer qualified."""

    most_late_bills = ShortKey(int | None, "when.late_bills.at_most")
    most_dishonors = ShortKey(
        int | None,
        "when.returned_checks.at_most",
        None,
        {"when.returned_checks.except_reasons": []},
    )
    most_disconnections = ShortKey(
        int | None, "when.disconnections.at_most", None, {"when.disconnections.except_reasons": []}
    )
    most_notices = ShortKey(
        int | None, "when.notices.at_most", None, {"when.notices.except_reasons": []}
    )
    nothing_past_due = ShortKey(bool, "when.past_due", False, means={"at_most": 0})
    term_agreement = ShortKey(bool, "when.term_agreement", False, means=True)

    @property
    def set_days(self) -> set[str]:
        """The days of the year that its condition names."""
        return {day for each in (self.when.each() if self.when else ()) for day in each.on_days}


@frozen(kw_only=True)
class Settlement(Term, Period):
    """After disconnection the deposit pays the balance, and the rest goes back this soon."""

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
    """An open dispute puts off its return."""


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
    payments: Payments | None = None
    protections: Protections = Factory(Protections)
    deferral: Rule | None = None
    """The carrier may agree to a later due date."""
    early_demand: EarlyDemand | None = None
    rates: dict[str, Decimal] = Factory(dict)
    """Figures that the filing lacks and the carrier supplies, for all days, as in
    `rates.returned-check = 20.00`. The names are the kinds of the `rate` row, and such a row
    outranks the figure from its own day on."""

    def __attrs_post_init__(self) -> None:
        for kind in self.rates:
            if kind not in (kinds := get_args(RateKind)):
                raise InvalidValue(f"rates.{kind} is not a kind of rate{nearest(kind, kinds)}")
        needs_a_figure(self.late_charge, "late_charge.percent")
        for key, rule in (
            ("due", self.due),
            ("disputes", self.disputes),
            ("deposit.settlement", self.deposit.settlement),
        ):
            if set(rule.classes) != set(EVERY_CLASS):
                problem = "must be every class; put the rule for one class under `also`"
                raise InvalidKey(problem, key=f"{key}.classes")
