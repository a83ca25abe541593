"""Questions. None of them changes the book. All but `owed` load their rules when first asked."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from tollbook import domain
from tollbook.api.questions.account import AccountQuestions
from tollbook.api.questions.audit import AuditQuestions
from tollbook.api.questions.bank import BankQuestions
from tollbook.api.questions.billing import BillQuestions
from tollbook.api.questions.cards import CardQuestions
from tollbook.api.questions.carrier import CarrierQuestions
from tollbook.api.questions.deposit import DepositQuestions
from tollbook.api.questions.dispute import DisputeQuestions
from tollbook.api.questions.presubscription import PresubscriptionQuestions
from tollbook.api.questions.service_order import ServiceQuestions
from tollbook.application.questions.sources import source_files
from tollbook.application.view import View
from tollbook.domain.core import values
from tollbook.domain.core.aggregate import Aggregate
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import exactly, from_cents
from tollbook.projections.audit.source_file import SourceFile
from tollbook.projections.balance.balances import Balance, Balances
from tollbook.projections.balance.owed import Owed, owed

if TYPE_CHECKING:
    from tollbook.api.questions.documents import Documents


A = TypeVar("A", bound=Aggregate)


class AsOf(
    AccountQuestions,
    AuditQuestions,
    BankQuestions,
    BillQuestions,
    CardQuestions,
    CarrierQuestions,
    DepositQuestions,
    DisputeQuestions,
    PresubscriptionQuestions,
    ServiceQuestions,
):
    """The questions that `Book.as_of` gives. A figure is that of the end of the day."""

    def owed(self, account: str) -> Owed:
        """An account's balance, with what is past due and how old it is.

        It shows what is posted: a fee that the tariff requires appears once `close_day` has run.
        `past_due` counts service charges only, and leaves out what a dispute shields.

        A debt that no bill has carried within a month ages as if one had then. It draws no late
        charge and is no ground for disconnection. It counts in `past_due` unless it is a one-time
        charge, which has no due date until it is billed.
        """
        return self._ask(account, owed)

    def owed_by_all(self) -> Iterator[Owed]:
        """Each account that was open by the day, in order, replayed from the log. It streams."""
        cases = View(self._office, self._upto()).cases()
        answers, advance = (owed(case, self.on) for case in cases), exactly(next)
        # One at a time: a batch of them, each with its history, keeps the garbage collector busy.
        while answer := advance(answers, None):
            if answer.is_open or answer.balance:
                yield answer

    def balances(self) -> Balances:
        """Every balance at once, from the postings table."""
        with self._view() as view:
            found = view.log.balances(self.on, view.upto)
        accounts = tuple(Balance(account, from_cents(cents)) for account, cents in found)
        return Balances(on=self.on, total=from_cents(sum(c for _, c in found)), accounts=accounts)

    def sources(self) -> Sequence[SourceFile]:
        """The imported files and their digests, in the order of recording, whatever the day."""
        with self._view() as view:
            return source_files(view)

    def customer(self, customer: str) -> "domain.Customer":
        """A customer's name, address, class and accounts."""
        return self.aggregate(domain.Customer, customer)

    def aggregate(self, kind: type[A], subject: str, ref: str = "") -> A:
        """One of `tollbook.aggregates`, by its account's id or, for a Customer, its own.

        A Dispute and a ServiceOrder need their `ref` too. It raises NotFound if the aggregate had
        not begun; a Deposit and a Presubscription begin, empty, with their account. An aggregate's
        own commands check its invariants and return events, and record nothing.
        """
        if not (isinstance(kind, type) and Aggregate in kind.__mro__[1:]):
            raise InvalidValue(f"{kind!r} is not one of the classes in tollbook.aggregates")
        if bool(ref) != kind.has_ref:
            raise InvalidValue(f"a {kind.__name__} {'needs its' if kind.has_ref else 'has no'} ref")
        with self._view() as view:
            return view.aggregate(kind, values.name(subject), ref and values.name(ref), self.on)

    @property
    def documents(self) -> "Documents":
        """Bills, notices, letters and the journal, for the same day and moment of knowledge."""
        from tollbook.api.questions.documents import Documents

        return Documents(self._office, self.on, self.known_at)
