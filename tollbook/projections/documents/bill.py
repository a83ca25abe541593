"""The monthly bill, laid out as 47 CFR 64.2401 asks."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bills import LEVIES, Bill, BillIssued, BillLine
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.deposit.events import DepositRefunded
from tollbook.ledger.account.refusal import REFUSAL
from tollbook.ledger.account.shield import last_day_to_object
from tollbook.ledger.case import Case
from tollbook.projections.balance.owed import owed
from tollbook.projections.calls.billed import BilledCall, billed_calls
from tollbook.projections.documents.carried import Cut, activity
from tollbook.projections.documents.parties import Paper, billed_party, missing_detail, sender
from tollbook.projections.documents.wording import Entry
from tollbook.tariffs.schema.documents import Details, Documents
from tollbook.tariffs.schema.terms import Contact

_TAXES_AND_FEES = (*LEVIES, "e911")


@frozen(kw_only=True)
class Charge:
    """A line of a printed bill."""

    text: str
    amount: Decimal
    category: str
    first_day: date | None
    last_day: date | None
    quantity: int
    base: Decimal | None
    deniable: bool
    """Whether service may be cut off for not paying it."""


@frozen(kw_only=True)
class ProviderCharges:
    """The part of a printed bill that holds one provider's charges."""

    provider: str
    new: bool
    """The provider had no charge on the previous bill."""
    charges: tuple[Charge, ...]
    total: Decimal


@frozen(kw_only=True)
class BillDocument(Paper):
    """All that is printed on one of the book's bills, as it was known when that was issued."""

    due: date
    final: bool
    previous_balance: Decimal
    payments: tuple[Entry, ...]
    fees: tuple[Entry, ...]
    adjustments: tuple[Entry, ...]
    providers: tuple[ProviderCharges, ...]
    taxes: tuple[Charge, ...]
    new_charges: Decimal
    total_due: Decimal
    past_due: Decimal
    disputed: Decimal
    deposit_refunded: Decimal
    """Paid out on the bill's day, with interest. It is no part of the balance."""
    non_deniable: Decimal
    """Of this bill's charges and fees."""
    local_service: bool
    late_percent: Decimal | None
    late_terms: str = ""
    """The late charge in words, where it is no plain percent."""
    late_monthly: bool
    late_after: date
    dispute_days: int | None
    dispute_in_writing: bool
    commission: Contact | None
    calls: tuple[BilledCall, ...]


def bill_document(
    case: Case, bill: BillIssued, given: Details, recorded_through: Callable[[Event], int]
) -> BillDocument:
    """`case` is as known when the bill was recorded."""
    case, edition = case.through(bill.on), case.tariff.on(bill.on)
    carrier, terms, rules = sender(edition, given), edition.terms, edition.part(Documents).bill
    if not carrier.phone:
        why = "a bill must show a toll-free number for disputes (47 CFR 64.2401(d))"
        raise missing_detail(case, "phone", why)
    previous = _previous(case, bill)
    cut = _cut(previous, recorded_through(previous if isinstance(previous, BillIssued) else bill))
    since, now = activity(case.history, bill, cut), owed(case, bill.on)
    due, first_late_day = case.due_dates(bill.on, bill.due)
    late = case.empowered(terms.late_charge, bill.on)
    limits = [rule for rule in late if rule.has_a_figure]
    is_a_percent = all(rule.amount is None and not rule.members for rule in limits)
    free = (
        case.tariff.end(grace, bill.on if grace.counted_from == "bill" else due)
        for rule in late
        if (grace := rule.grace)
    )
    refunds = (each for each in case.history.of(DepositRefunded) if each.on == bill.on)
    safe = total(line.unregulated if _is_deniable(line) else line.amount for line in bill.lines)
    return BillDocument(
        kind="bill",
        number=bill.ref,
        account=case.id,
        date=bill.on,
        carrier=carrier,
        customer=billed_party(case, bill.on),
        due=due,
        final=bill.final,
        previous_balance=total(event.effect for event in case.history.log if cut.holds(event)),
        payments=since.payments,
        fees=since.fees,
        adjustments=since.adjustments,
        providers=tuple(_by_provider(bill, previous, carrier.name)),
        taxes=_charges(line for line in bill.lines if line.category in _TAXES_AND_FEES),
        new_charges=bill.new_charges,
        total_due=now.balance,
        past_due=now.past_due,
        disputed=now.disputed,
        deposit_refunded=total(each.amount + each.interest for each in refunds),
        non_deniable=max(safe + total(fee.amount for fee in since.fees), ZERO),
        local_service=rules.local_service,
        late_percent=min(
            (r.percent for r in limits if is_a_percent and r.percent is not None), default=None
        ),
        late_terms=""
        if is_a_percent
        else ", but no more than ".join(r.in_words("what is unpaid") for r in limits),
        late_monthly=bool(late) and all(rule.monthly for rule in late),
        late_after=max([first_late_day - ONE_DAY, *free]),
        dispute_days=_dispute_days(case, bill),
        dispute_in_writing=all(r.in_writing for r in case.under(terms.disputes, bill.on)),
        commission=edition.heading.commission if rules.commission else None,
        calls=tuple(billed_calls(case, bill.ref)),
    )


def _dispute_days(case: Case, bill: BillIssued) -> int | None:
    rules = case.under(case.tariff.terms(bill.on).disputes, bill.on)
    ends = [last_day_to_object(case, bill, each) for each in rules]
    return None if None in ends else (max(filter(None, ends)) - bill.on).days


def _previous(case: Case, bill: BillIssued) -> Bill | None:
    """The book's last; else the last of the system from which it took over."""
    earlier = [each for each in case.history.of(Bill) if each.on < bill.on]
    own = [each for each in earlier if isinstance(each, BillIssued)]
    return next(reversed(own or earlier), None)


def _cut(previous: Bill | None, position: int) -> Cut:
    return Cut(previous.on, position) if previous else Cut(date.min, 0)


def _by_provider(
    bill: BillIssued, previous: Bill | None, carrier: str
) -> Iterator[ProviderCharges]:
    lines = [line for line in bill.lines if line.category not in _TAXES_AND_FEES]
    known = {line.provider for line in previous.lines} if isinstance(previous, BillIssued) else ()
    for provider in sorted({line.provider for line in lines}):
        charges = _charges(line for line in lines if line.provider == provider)
        yield ProviderCharges(
            provider=provider or carrier,
            new=provider not in known if provider else previous is None,
            charges=charges,
            total=total(charge.amount for charge in charges),
        )


def _charges(lines: Iterable[BillLine]) -> tuple[Charge, ...]:
    return tuple(
        Charge(
            text=line.text,
            amount=line.amount,
            category=line.category,
            first_day=line.first_day,
            last_day=line.last_day,
            quantity=line.quantity,
            base=line.base,
            deniable=_is_deniable(line),
        )
        for line in lines
    )


def _is_deniable(line: BillLine) -> bool:
    """As the ledger has it: only what is regulated, and never the E911 fee."""
    is_e911 = line.category == "e911" or line.code.startswith(REFUSAL)
    return line.regulated and not is_e911
