from datetime import date

import pytest

from tests.support import balance, findings, load, reports, unmet
from tollbook.domain.core.errors import CannotHaveHappened, Forbidden


def opened(book, tariff, rows=""):
    load(book, f"2023-01-01 open A1 tariff={tariff} class=business customer=C1\n{rows}")
    return book.account("A1")


@pytest.mark.clause("fibernet-wv", "2.9.6")
def test_an_advance_is_capped_and_pays_the_first_bill(book):
    security = opened(book, "fibernet-wv").security
    security.receive_advance("V1", "190.00", monthly=100, nonrecurring=40, on="2022-12-20")
    with pytest.raises(Forbidden) as refusal:
        security.receive_advance("V2", "0.01", on="2022-12-21")
    assert unmet(refusal.value) == ["2.9.6"]
    load(book, "2022-12-21 advance A1 ref=V2 amount=5\n2023-01-05 bill A1 ref=B1 amount=240")
    assert balance(book, "2023-01-05") == "45.00"
    assert findings(book, "2023-01-06") == [("advance-over-cap", "2022-12-21", "5.00")]


@pytest.mark.parametrize(
    ("tariff", "rows"), [("fibernet-wv", "2023-01-05 bill A1 ref=B1 amount=9"), ("mettel-ok", "")]
)
def test_an_advance_needs_a_new_customer_and_a_tariff_that_allows_it(book, tariff, rows):
    opened(book, tariff, f"{rows}\n2023-01-06 advance A1 ref=V1 amount=50 monthly=10")
    assert findings(book, "2023-01-06") == [("advance-not-allowed", "2023-01-06", "50.00")]


def test_an_advance_with_no_estimate_is_unchecked(book):
    opened(book, "fibernet-wv").security.receive_advance("V1", "900.00", on="2023-01-01")
    assert findings(book, "2023-01-06") == []
    assert "advance-over-cap" in [each.code for each in reports(book, "2023-01-06")]


@pytest.mark.clause("fidelity-mo", "2.7.6.A.2", "2.7.6.A.3")
@pytest.mark.parametrize("held", ["deposit A1", "guarantee A1 ref=G1"])
def test_a_bill_of_four_times_the_security_may_be_demanded_in_ten_days(book, held):
    account = opened(
        book,
        "fidelity-mo",
        f"""2023-01-01 {held} amount=100
            2023-02-01 bill A1 ref=B1 amount=399.99
            2023-02-01 bill A1 ref=B2 amount=400.00""",
    )
    with pytest.raises(Forbidden):
        account.billing.demand_payment("B1", on="2023-02-02")
    account.billing.demand_payment("B2", on="2023-02-02")
    load(book, "2023-02-02 demand A1 of=B1")
    assert book.as_of("2023-02-12").owed("A1").past_due == 0
    assert book.as_of("2023-02-13").owed("A1").past_due == 400
    assert findings(book, "2023-02-13") == [("demand-unlawful", "2023-02-02", None)]


@pytest.mark.clause("fidelity-mo", "2.7.6.A.2")
def test_only_a_disconnection_by_the_carrier_in_the_last_year_allows_a_demand(book):
    account = opened(
        book,
        "fidelity-mo",
        """2023-02-01 disconnect A1
           2023-02-05 restore A1
           2023-09-01 disconnect A1 reason=customer
           2023-09-05 restore A1
           2024-01-30 bill A1 ref=B1 amount=10""",
    )
    with pytest.raises(Forbidden):
        account.billing.demand_payment("B1", on="2024-02-01")
    assert not account.billing.demand_payment("B1", on="2024-01-31").override


@pytest.mark.clause("mettel-ok", "2.7.3")
@pytest.mark.clause("sparklight-interstate", "Billing and Billing Disputes")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate"])
def test_a_deferred_bill_is_past_due_only_after_the_agreed_date(book, tariff):
    account = opened(book, tariff, "2023-02-01 bill A1 ref=B1 amount=100")
    with pytest.raises(Forbidden):
        account.billing.defer_payment("B1", "2023-02-10", on="2023-02-05")
    account.billing.defer_payment("B1", "2023-03-01", on="2023-02-05")
    book.close_day("2023-03-02")
    assert (balance(book, "2023-03-01"), balance(book, "2023-03-02")) == ("100.00", "101.50")
    assert findings(book, "2023-03-02") == []


def test_a_deferral_that_the_tariff_lacks_is_a_finding(book):
    rows = "2023-02-01 bill A1 ref=B1 amount=100\n2023-02-05 deferral A1 of=B1 due=2023-04-01"
    opened(book, "fibernet-wv", rows)
    assert findings(book, "2023-02-06") == [("deferral-unlawful", "2023-02-05", None)]


@pytest.mark.clause("sebastian-interstate", "3.5.9")
def test_fraud_is_billed_back_eighteen_months_and_no_further(book):
    account = opened(book, "sebastian-interstate")
    when = {"detected": "2024-08-15", "on": "2024-09-01"}
    account.billing.backbill_fraud("300.00", since="2023-02-15", **when)
    with pytest.raises(Forbidden) as refusal:
        account.billing.backbill_fraud("20.00", since="2023-02-14", **when)
    assert unmet(refusal.value) == ["3.5.9"]
    with pytest.raises(CannotHaveHappened, match="detected"):
        account.billing.backbill_fraud("20.00", since="2024-08-16", **when)
    load(book, "2024-09-02 backbill A1 amount=20 since=2023-02-14 detected=2024-08-15")
    assert balance(book, "2024-09-02") == "320.00"
    assert findings(book, "2024-09-02") == [("backbill-too-old", "2024-09-02", None)]


@pytest.mark.clause("sebastian-interstate", "3.7.1")
@pytest.mark.parametrize(
    ("tariff", "customer", "earliest"),
    [
        ("sebastian-interstate", "C1", date(2023, 3, 11)),
        ("sebastian-interstate", "C2", None),
        ("fibernet-wv", "C1", None),
    ],
)
def test_a_debt_reaches_the_customers_other_account_where_filed(book, tariff, customer, earliest):
    opened(
        book,
        tariff,
        f"""2023-01-01 open A2 tariff={tariff} class=business customer={customer}
            2023-01-10 bill A2 ref=B1 amount=100
            2023-03-01 notice A1""",
    )
    assert book.as_of("2023-03-10").can_disconnect("A1").earliest == earliest
