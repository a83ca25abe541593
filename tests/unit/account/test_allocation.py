"""Which money pays which charge."""

import pytest

from tests.billing import close
from tests.support import load
from tests.unit.billing.accounts import fees, owing
from tollbook import BadInput

OKLAHOMA = "2024-01-01 open A1 tariff=mettel-ok class=business\n"
TWO_BILLS = f"""{OKLAHOMA}
    2024-03-01 bill A1 ref=B1 amount=200
    2024-04-01 bill A1 ref=B2 amount=80
"""
"""B1 draws 3.00 on the 14th of each month from March, and B2 1.20 from April."""


@pytest.mark.clause("mettel-ok", "2.7.3", "2.7.4")
@pytest.mark.parametrize("money", ["payment A1 ref=P", "credit A1 kind=goodwill"])
@pytest.mark.parametrize(
    ("given", "charged"),
    [
        ("amount=80", {"B1": "4.80", "B2": "1.20"}),
        ("amount=80 of=B2", {"B1": "6.00"}),
        ("amount=180 of=B2", {"B1": "4.50"}),
        ("amount=240 of=B1", {"B1": "3.00", "B2": "0.60"}),
    ],
)
def test_money_goes_to_the_bill_that_it_names_and_then_to_the_oldest(book, money, given, charged):
    close(book, "2024-04-14", f"{TWO_BILLS}2024-04-05 {money} {given}")
    assert fees(book) == charged


def test_a_credit_for_service_cannot_pass_the_bill_that_it_names(book):
    with pytest.raises(BadInput, match="more than it is for"):
        load(book, f"{TWO_BILLS}2024-04-05 credit A1 amount=80.01 of=B2")


@pytest.mark.clause("mettel-ok", "2.7.4", "2.13.1")
def test_an_aimed_payment_that_comes_back_leaves_its_own_bill_late(book):
    rows = "2024-04-05 payment A1 ref=P amount=80 of=B2\n2024-04-20 dishonor A1 of=P"
    close(book, "2024-04-20", TWO_BILLS + rows)
    assert fees(book) == {"B1": "6.00", "B2": "1.20", "P": "15.00"}


@pytest.mark.parametrize("row", ["04-05 payment A1 ref=P of=B9", "03-05 credit A1 of=B2"])
def test_money_cannot_name_a_bill_that_does_not_exist_by_then(book, row):
    with pytest.raises(BadInput, match=row[-2:]):
        load(book, f"{TWO_BILLS}2024-{row} amount=5")


@pytest.mark.clause("mettel-ok", "2.7.3")
@pytest.mark.parametrize(
    ("due", "owed"),
    [("2024-05-31", ("200.00", "0.00", "0.00")), ("2024-04-10", ("203.00", "200.00", "3.00"))],
)
def test_a_deferred_bill_waits_its_turn(book, due, owed):
    rows = f"2024-03-10 deferral A1 of=B1 due={due}\n2024-04-05 payment A1 ref=P amount=80"
    close(book, "2024-04-30", TWO_BILLS + rows)
    assert owing(book, "2024-04-30") == owed


@pytest.mark.clause("fibernet-wv", "2.9.3")
@pytest.mark.parametrize(
    ("tariff", "charged"),
    [("fibernet-wv", {"B1": "0.60", "B2": "0.30"}), ("fidelity-mo", {"B2": "0.90"})],
)
def test_west_virginia_pays_every_regulated_part_before_any_other(book, tariff, charged):
    rows = f"""
        2024-01-01 open A1 tariff={tariff} class=business
        2024-03-01 bill A1 ref=B1 amount=100 unregulated=40
        2024-03-05 bill A1 ref=B2 amount=100 unregulated=20
        2024-03-10 payment A1 ref=P amount=140
    """
    close(book, "2024-04-10", rows)
    assert fees(book) == charged


@pytest.mark.clause("mettel-ok", "2.7.3")
@pytest.mark.parametrize(
    ("due", "paid", "charged"),
    [("03-05", "03-13", {}), ("03-05", "03-14", {"B1": "3.00"}), ("03-20", "03-20", {})],
)
def test_a_bills_own_due_date_can_only_lengthen_the_time_to_pay(book, due, paid, charged):
    rows = f"""{OKLAHOMA}
        2024-03-01 bill A1 ref=B1 amount=200 due=2024-{due}
        2024-{paid} payment A1 ref=P amount=200
    """
    close(book, "2024-03-31", rows)
    assert fees(book) == charged


def test_a_refund_that_a_returned_check_makes_a_debt_ages_although_no_bill_carries_it(book):
    rows = f"""{OKLAHOMA}
        2024-03-01 payment A1 ref=P amount=70
        2024-03-04 refund A1 amount=70
        2024-03-08 dishonor A1 of=P reason=bank-error
    """
    close(book, "2024-08-01", rows)
    # As if it had been billed on April 4, with twelve days to pay
    assert owing(book, "2024-04-16") == ("70.00", "0.00", "0.00")
    assert owing(book, "2024-04-17") == ("70.00", "70.00", "0.00")


def test_a_charge_that_no_bill_carries_ages_and_is_not_past_due(book):
    close(book, "2024-08-01", f"{OKLAHOMA}2024-03-04 charge A1 amount=70")
    owed = book.as_of("2024-08-01").owed("A1")
    assert (owed.past_due, owed.aging["current"], sum(owed.aging.values())) == (0, 0, 70)
