"""The transfer of an account to another customer, and sub-accounts."""

from collections.abc import Iterator

from attrs import frozen

from tollbook.domain.customer import CustomerRegistered
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase
from tollbook.domain.history import History
from tollbook.domain.values import Name


@frozen(kw_only=True, slots=False)
class TransferRequested(AccountEvent):
    """The holder asked in writing that the account go to `customer`."""

    topic = "transfer.requested"
    row = "transfer-request"
    phase = Phase.ORDERS

    ref: Name
    customer: Name
    name: str = ""
    address: str = ""
    receiver: bool = False
    """The new holder is a receiver or trustee whom a court appointed."""


@frozen(kw_only=True, slots=False)
class TransferStep(AccountEvent):
    answers = TransferRequested
    answers_once = True

    of: Name


@frozen(kw_only=True, slots=False)
class DebtAssumed(TransferStep):
    """The new customer agreed in writing to take on all that the account owes."""

    topic = "transfer.debt-assumed"
    row = "transfer-assumption"


@frozen(kw_only=True, slots=False)
class TransferAnswered(TransferStep):
    @classmethod
    def family(cls) -> type[Event]:
        return TransferAnswered


@frozen(kw_only=True, slots=False)
class TransferConsented(TransferAnswered):
    """The carrier consented in writing."""

    topic = "transfer.consented"
    row = "transfer-consent"


@frozen(kw_only=True, slots=False)
class TransferRefused(TransferAnswered):
    """The carrier withheld its consent."""

    topic = "transfer.refused"
    row = "transfer-refusal"

    reason: str = ""


@frozen(kw_only=True, slots=False)
class TransferCompleted(TransferStep):
    """The account, with its balance and its deposit, passed to the new customer."""

    topic = "transfer.completed"
    row = "transfer"
    phase = Phase.OUTCOMES

    def implies(self, history: History) -> Iterator[Event]:
        if request := history.find(TransferRequested, self.of):
            yield CustomerRegistered(
                on=self.on,
                account=self.account,
                ref=f"transfer {self.of}",
                customer=request.customer,
                name=request.name,
                address=request.address,
            )

    def check(self, history: History) -> None:
        super().check(history)
        customer = history.answered(self, TransferRequested, self.of).customer
        holders = history.of(CustomerRegistered)
        own = next((n for n, e in enumerate(holders) if e.ref == f"transfer {self.of}"), 0)
        if own and holders[own - 1].customer == customer:
            problem = f"{self.account} is held by customer {customer} already"
            raise CannotHaveHappened(problem, column="of", value=self.of)


@frozen(kw_only=True, slots=False)
class SubAccountAssigned(AccountEvent):
    """The account is billed to `name`, while the customer of `parent` alone is liable for it."""

    topic = "account.sub-account-assigned"
    row = "sub-account"
    phase = Phase.ORDERS

    parent: Name
    name: str = ""
    address: str = ""

    def lookups(self) -> list[tuple[str, str]]:
        return [("parent", self.parent)]

    def check(self, history: History) -> None:
        if self.parent == self.account:
            problem = "an account cannot be its own parent"
            raise CannotHaveHappened(problem, column="parent", value=self.parent)
