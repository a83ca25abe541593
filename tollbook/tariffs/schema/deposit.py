"""The `[credit]` table: of whom security may be required, and what follows from taking it."""

from decimal import Decimal
from typing import ClassVar

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidKey, InvalidValue
from tollbook.domain.core.values import Days, Keyword, Months
from tollbook.tariffs.schema.amount import Amount, check_ceiling, never_uses
from tollbook.tariffs.schema.condition import Condition
from tollbook.tariffs.schema.period import Period
from tollbook.tariffs.schema.rule import Rule, Term
from tollbook.tariffs.schema.short_key import ShortKey


@frozen(kw_only=True)
class GoodRecord(Term):
    """No deposit may be required of an applicant who had `months` of service, here or elsewhere,
    within the last `within_months`, and paid for it well."""

    months: Months
    within_months: Months
    last_months: bool = False
    """They must be the last months of that service. Only its end need then be so recent."""
    when: Condition | None = None
    """What those months must show."""
    unless: Condition | None = None
    """The record is not good if all of `within_months` shows this."""

    most_late_bills = ShortKey(
        int,
        "when.late_bills.at_most",
        None,
        {"when.returned_checks.at_most": 0, "unless.disconnections.reasons": ["nonpayment"]},
    )


@frozen(kw_only=True)
class Exemption(Term):
    """No deposit may be required of an applicant or a customer who meets this condition."""

    when: Condition


@frozen(kw_only=True)
class Applicant(Term):
    """A deposit may be required of an applicant only on this condition. A customer who comes back
    after a disconnection is an applicant, so a ground that rests on one belongs here as well as
    under `present_customer`."""

    when: Condition


@frozen(kw_only=True)
class PresentCustomer(Term):
    """A deposit may be required of a present customer only on this condition."""

    when: Condition = Factory(Condition)

    late_bills = ShortKey(
        int, "when.any.late_bills.at_least", None, {"when.any.disconnections": {}}
    )
    months = ShortKey(Months, "when.any.late_bills.within.months")
    disconnected_for = ShortKey(tuple[Keyword, ...], "when.any.disconnections.reasons", ())
    disconnected_within_months = ShortKey(Months | None, "when.any.disconnections.within.months")
    dishonor = ShortKey(bool, "when.any.returned_checks", False, means={})
    unposted_deposit = ShortKey(
        bool,
        "when.any.notices",
        False,
        {"when.any.cut_offs": {"reasons": ["deposit"]}},
        means={"reasons": ["deposit"]},
    )

    def __attrs_post_init__(self) -> None:
        if self.when == Condition():
            raise InvalidKey("is missing", key="when")


@frozen(kw_only=True)
class DepositNotice(Term, Period):
    """From the demand for a deposit to the day on which it, or its first installment, is due."""

    when: Condition | None = None
    """Only on this condition."""


@frozen(kw_only=True)
class Installments(Term):
    """A deposit that is required may be posted bit by bit. The question `security` gives the
    schedule as a reason."""

    at: tuple[Period, ...]
    """When each is due, from the day on which the deposit is. The last is all that is left."""
    each: Amount | None = None
    """Its percent is of the deposit. Without it, they are equal."""

    def __attrs_post_init__(self) -> None:
        never_uses(self.each, "months", "of")
        if not self.at:
            raise InvalidKey("lists no period", key="at")


@frozen(kw_only=True)
class Discrimination(Rule):
    """No security may be required for any of these reasons."""

    reasons: tuple[Keyword, ...]


@frozen(kw_only=True)
class AverageBill(Rule):
    """Where no estimate is given, the average of the account's bills in the last `months` stands
    for a month's charges, if there are `fewest_bills` or more."""

    months: Months
    fewest_bills: int
    toll_only: bool = False
    """Only their toll charges count."""
    binding: bool = False
    """It outranks any estimate. Otherwise a deposit above the average proves nothing."""

    def __attrs_post_init__(self) -> None:
        if not self.fewest_bills:
            raise InvalidValue("fewest_bills must be at least 1")


@frozen(kw_only=True)
class Review(Rule):
    """On request, a deposit is looked at again once toll has fallen by `percent` for `months`."""

    months: Months
    percent: Decimal
    audit_allows_days: Days = 30

    def __attrs_post_init__(self) -> None:
        if not self.months:
            raise InvalidValue("months must be at least 1")


@frozen(kw_only=True)
class Receipts(Rule):
    """The carrier gives a receipt with each deposit, so soon after a request, or both."""

    with_each_deposit: bool = False
    days_after_request: Days | None = None


@frozen(kw_only=True)
class DepositRecords(Rule):
    """The carrier keeps a record of each deposit."""

    months: Months | None = None
    """From the last refund or application of the deposit or its interest."""


@frozen(kw_only=True)
class Advance(Term, Amount):
    """The most that may be asked in advance, besides the non-recurring charges. Its percent is of a
    month's charges."""

    months: Decimal | None = None
    """Of recurring charges."""

    def __attrs_post_init__(self) -> None:
        check_ceiling(self)


@frozen(kw_only=True)
class Backbilling(Rule):
    months: Months
    """How far before its detection toll fraud may be billed. For other late billing, see a ground's
    `billed_within`."""


@frozen(kw_only=True)
class Credit:
    """Of whom security may be required, and what follows from taking it."""

    table: ClassVar[str] = "credit"

    collection_days: Days = 60
    """How long after service starts, or a ground lapses, a deposit may still answer to it."""
    deposit: Rule | None = None
    """The clause under which a deposit may be required at all."""
    good_record: GoodRecord | None = None
    exemption: Exemption | None = None
    applicant: Applicant | None = None
    present_customer: PresentCustomer | None = None
    notice: DepositNotice | None = None
    installments: Installments | None = None
    discrimination: Discrimination | None = None
    average_bill: AverageBill | None = None
    review: Review | None = None
    guarantee: Rule | None = None
    """A written guarantee may stand for a deposit."""
    election: Rule | None = None
    """The customer chooses whether a deposit that is returned in service is paid out or credited,
    and the close follows the choice."""
    receipts: Receipts | None = None
    records: DepositRecords | None = None
    advance: Advance | None = None
    backbilling: Backbilling | None = None
    collection_costs: Rule | None = None
    """What it cost to collect a debt may be charged to the customer."""
