"""Where bills go, if not where notices do."""

from datetime import date

from attrs import frozen

from tollbook.domain.customer import CustomerRegistered
from tollbook.domain.event import AccountEvent
from tollbook.domain.history import History


@frozen(kw_only=True, slots=False)
class BillingAddressSet(AccountEvent):
    """Bills go to this address from this day on; with none, to the customer's own again."""

    topic = "account.billing-address-set"
    row = "billing-address"

    address: str = ""


def billing_address(history: History, day: date) -> str:
    """It lapses when the account passes to another customer."""
    chosen, holder = history.last(BillingAddressSet, day), history.last(CustomerRegistered, day)
    return chosen.address if chosen and holder and holder.on <= chosen.on else ""
