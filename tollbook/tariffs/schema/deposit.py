"""The `[credit]` table: of whom security may be required, and what follows from taking it."""

from decimal import Decimal
from typing import ClassVar

from attrs import frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.values import Days, Keyword, Months, ServiceClass
from tollbook.tariffs.schema.rule import Rule
from tollbook.tariffs.schema.terms import EVERY_CLASS


@frozen(kw_only=True)
class GoodRecord(Rule):
    """No deposit may be required of an applicant who has had service and paid for it well."""

    months: Months
    within_months: Months
    most_late_bills: int
    classes: tuple[ServiceClass, ...] = EVERY_CLASS


@frozen(kw_only=True)
class PresentCustomer(Rule):
    """A deposit may be required of a present customer only on one of these grounds."""

    late_bills: int
    months: Months
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    disconnected_for: tuple[Keyword, ...] = ()
    """Empty: on any ground but the customer's own request."""
    disconnected_within_months: Months | None = None
    dishonor: bool = False
    unposted_deposit: bool = False


@frozen(kw_only=True)
class Discrimination(Rule):
    """No security may be required for any of these reasons."""

    reasons: tuple[Keyword, ...]


@frozen(kw_only=True)
class AverageBill(Rule):
    """Where no estimate is given, the account's own bills stand for a month's charges."""

    months: Months
    fewest_bills: int
    toll_only: bool = False
    binding: bool = False
    """It outranks any estimate. Otherwise a deposit above the average proves nothing."""

    def __attrs_post_init__(self) -> None:
        if not self.fewest_bills:
            raise InvalidValue("fewest_bills must be at least 1")


@frozen(kw_only=True)
class Review(Rule):
    """On request, a deposit is looked at again once toll has fallen by this much for so long."""

    months: Months
    percent: Decimal
    audit_allows_days: Days = 30

    def __attrs_post_init__(self) -> None:
        if not self.months:
            raise InvalidValue("months must be at least 1")


@frozen(kw_only=True)
class Receipts(Rule):
    with_each_deposit: bool = False
    days_after_request: Days | None = None


@frozen(kw_only=True)
class DepositRecords(Rule):
    months: Months | None = None
    """From the last refund or application of the deposit or its interest."""


@frozen(kw_only=True)
class Advance(Rule):
    months: Decimal
    """Of recurring charges. The non-recurring charges are added."""


@frozen(kw_only=True)
class Backbilling(Rule):
    months: Months
    """How far before its detection toll fraud may be billed."""


@frozen(kw_only=True)
class Credit:
    table: ClassVar[str] = "credit"

    collection_days: Days = 60
    """How long after service starts, or a ground lapses, a deposit may still answer to it."""
    deposit: Rule | None = None
    """The clause under which a deposit may be required at all."""
    good_record: GoodRecord | None = None
    present_customer: PresentCustomer | None = None
    discrimination: Discrimination | None = None
    average_bill: AverageBill | None = None
    review: Review | None = None
    guarantee: Rule | None = None
    election: Rule | None = None
    """The customer chooses whether a deposit returned in service is paid out or credited."""
    receipts: Receipts | None = None
    records: DepositRecords | None = None
    advance: Advance | None = None
    backbilling: Backbilling | None = None
    collection_costs: Rule | None = None
    """What it cost to collect a debt may be charged to the customer."""
