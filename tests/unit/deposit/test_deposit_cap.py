from decimal import Decimal

import pytest

from tests.support import findings, load, reports, unmet
from tollbook.domain.core.errors import Forbidden
from tollbook.projections.audit.finding import Finding, Unchecked

OVER = "deposit-over-cap"


def opened(book, tariff, rows="", service_class="residential"):
    load(book, f"2023-01-01 open A1 tariff={tariff} class={service_class}\n{rows}")


def over_cap(book, kind=Finding, day="2023-12-31"):
    found = (r for r in reports(book, day) if isinstance(r, kind) and r.code == OVER)
    return [(str(r.date), str(getattr(r, "amount", ""))) for r in found]


def late_bills(*amounts):
    return "\n".join(
        f"2023-{n:02}-05 bill A1 ref=B{n} amount={amount}" for n, amount in enumerate(amounts, 2)
    )


@pytest.mark.clause("mettel-ok", "2.6.2")
@pytest.mark.clause("sparklight-interstate", "Deposits and Interest 2")
@pytest.mark.clause("sebastian-interstate", "3.5.5.1")
@pytest.mark.clause("fibernet-wv", "2.9.7.1")
@pytest.mark.clause("fidelity-mo", "2.7.3.D.1")
@pytest.mark.parametrize(
    ("tariff", "months"),
    [
        ("mettel-ok", 2),
        ("sparklight-interstate", 2),
        ("sebastian-interstate", 3),
        ("fibernet-wv", 2),
        ("fidelity-mo", 2),
    ],
)
def test_a_deposit_may_reach_the_cap_and_not_a_cent_more(book, tariff, months):
    opened(book, tariff)
    account = book.account("A1")
    account.post_deposit(100 * months, monthly=100, on="2023-01-01")
    assert over_cap(book) == []
    with pytest.raises(Forbidden, match=r"\$0\.01 over"):
        account.post_deposit("0.01", on="2023-01-02")
    account.post_deposit("0.01", on="2023-01-02", override="a test")
    assert over_cap(book) == [("2023-01-02", "0.01")]


def test_installments_add_up_and_each_excess_is_reported_once(book):
    opened(
        book,
        "mettel-ok",
        """2023-01-01 deposit A1 amount=150 monthly=100
           2023-02-01 deposit A1 amount=80
           2023-03-01 deposit A1 amount=20
           2023-04-01 deposit-reduction A1 amount=40""",
    )
    assert over_cap(book) == [("2023-02-01", "30.00"), ("2023-03-01", "20.00")]
    owed = [r.restitution for r in reports(book, "2023-12-31") if r.code == OVER]
    assert owed == [Decimal(250 - 40 - 200), 0]


@pytest.mark.clause("mettel-ok", "2.6")
def test_a_class_with_no_cap_has_no_finding(book):
    opened(book, "mettel-ok", "2023-01-01 deposit A1 amount=900 monthly=10", "business")
    assert over_cap(book) == over_cap(book, Unchecked) == []


def test_a_deposit_with_no_estimate_is_unchecked(book):
    opened(book, "mettel-ok")
    book.account("A1").post_deposit("120.00", on="2023-01-01")
    assert (over_cap(book), over_cap(book, Unchecked)) == ([], [("2023-01-01", "")])


@pytest.mark.clause("fidelity-mo", "2.7.3.D.1")
def test_the_average_bill_binds_where_the_filing_says_so(book):
    opened(book, "fidelity-mo", late_bills(40, 50, 70) + "\n2023-06-01 deposit A1 amount=110")
    assert over_cap(book) == [("2023-06-01", "3.33")]  # 2 x 160 / 3 = 106.67


@pytest.mark.parametrize(
    ("tariff", "rows"),
    [
        ("mettel-ok", late_bills(40, 50, 70)),
        ("fidelity-mo", late_bills(40, 50)),
        ("fidelity-mo", late_bills(40, 50, 70) + "\n2023-01-01 deposit A1 amount=10"),
    ],
)
def test_bills_that_do_not_bind_prove_no_excess(book, tariff, rows):
    opened(book, tariff, f"{rows}\n2023-06-01 deposit A1 amount=500")
    assert over_cap(book) == []
    assert ("2023-06-01", "") in over_cap(book, Unchecked)


@pytest.mark.clause("fibernet-wv", "2.9.7.1")
@pytest.mark.parametrize(
    "rows",
    [
        "2023-01-01 deposit A1 amount=260 monthly=100 nonrecurring=50",
        "2023-01-01 deposit A1 amount=260 monthly=100\n2023-01-09 charge A1 amount=50",
    ],
)
def test_non_recurring_charges_raise_the_cap(book, rows):
    opened(book, "fibernet-wv", rows)
    assert over_cap(book) == [("2023-01-01", "10.00")]


@pytest.mark.parametrize(
    "between",
    [
        "2023-03-01 disconnect A1 reason=customer\n2023-06-01 restore A1",
        "2023-06-01 deposit-refund A1 amount=300 interest=8.69",
    ],
)
def test_a_deposit_that_replaces_another_does_not_add_to_it(book, between):
    deposit = "deposit A1 amount=300 monthly=100"
    opened(book, "sebastian-interstate", f"2023-01-01 {deposit}\n{between}\n2023-06-01 {deposit}")
    assert over_cap(book) == []
    book.close_day("2023-12-31")
    assert over_cap(book) == []


def test_a_requirement_over_the_cap_is_one_finding_however_it_is_paid(book):
    opened(
        book,
        "sebastian-interstate",
        """2023-01-01 deposit-required A1 amount=400 monthly=100
           2023-01-01 deposit A1 amount=350
           2023-02-01 deposit A1 amount=50""",
    )
    assert findings(book, "2023-12-31") == [(OVER, "2023-01-01", "100.00")]


@pytest.mark.clause("fidelity-mo", "2.7.3.B")
def test_a_guarantee_and_cash_share_the_cap(book):
    opened(book, "fidelity-mo", "2023-01-01 guarantee A1 ref=G1 amount=150 monthly=100")
    with pytest.raises(Forbidden) as refusal:
        book.account("A1").post_deposit("50.01", on="2023-01-02")
    assert unmet(refusal.value) == ["2.7.3.D.1"]
