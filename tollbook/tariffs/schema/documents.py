"""The `[documents]` table: what a filing requires on its papers, and what the carrier adds."""

from typing import ClassVar

from attrs import Factory, asdict, evolve, frozen

from tollbook.tariffs.schema.rule import Rule


@frozen(kw_only=True)
class Details:
    """Text that is printed as it stands. Where the filing lacks it, the carrier supplies it."""

    phone: str = ""
    """The toll-free number for questions and disputes. Without it, the first toll-free number in
    `carrier.phones` is used."""
    payment_address: str = ""
    """Where payments are mailed. Without it, `carrier.address` is used if it ends in a ZIP code."""
    payment_places: str = ""
    """Where else one can pay. Without it, a notice says how to ask for the list."""
    reconnection: str = ""
    """The charges and the procedure for having service reconnected."""

    def over(self, other: "Details") -> "Details":
        """These details, and the other's where these are empty."""
        return evolve(other, **{name: text for name, text in asdict(self).items() if text})


@frozen(kw_only=True)
class BillRules:
    local_service: bool = False
    """Whether the carrier provides local service, which nonpayment could then cut off."""
    commission: Rule | None = None
    """The customer may take an unresolved dispute to the commission."""


@frozen(kw_only=True)
class NoticeRules:
    """Every notice has a heading, the reason, the day and the amount. Each rule adds an item."""

    customer: Rule | None = None
    """It must show the customer's name, address and telephone number."""
    phone: Rule | None = None
    """It must show the carrier's toll-free number."""
    reconnection: Rule | None = None
    """A notice of disconnection must show the terms of reconnection."""
    commission: Rule | None = None
    """It names the commission, in smaller print, and says to contact the carrier first."""
    non_deniable: Rule | None = None
    """It says that the total may hold charges for which local service cannot be cut off."""
    payment_elsewhere: Rule | None = None
    """It says to report a payment made away from the carrier's office, on the day of payment."""


@frozen(kw_only=True)
class Documents:
    """What the filing requires on bills and notices, and what the carrier adds."""

    table: ClassVar[str] = "documents"

    details: Details = Factory(Details)
    bill: BillRules = Factory(BillRules)
    notice: NoticeRules = Factory(NoticeRules)
    grounds: dict[str, str] = Factory(dict)
    """The carrier's own words for a ground of disconnection, by its key."""
