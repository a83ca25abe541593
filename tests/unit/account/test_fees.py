"""Which returns draw a charge, what a late charge falls on, and credits that give a fee up."""

import pytest

from tests.billing import OKLAHOMA, close
from tests.support import load
from tests.unit.billing.accounts import fees, owing, won
from tollbook import BadInput

BILL = "2024-01-01 open A1 tariff=mettel-ok class=business\n2024-03-01 bill A1 ref=B1 amount=200\n"
"""It draws 3.00 on the 14th of each month."""
BY_CARD = f"{BILL}2024-03-05 payment A1 ref=P amount=200 method=card\n"


@pytest.mark.clause("mettel-ok", "2.13.1")
@pytest.mark.parametrize(
    ("method", "charged"), [("card", {}), ("debit-card", {}), ("check", {"P": "15.00"})]
)
def test_only_a_check_draws_the_returned_check_charge(book, method, charged):
    close(book, "2024-03-10", BY_CARD.replace("card", method) + "2024-03-10 dishonor A1 of=P")
    assert fees(book) == charged


@pytest.mark.clause("mettel-ok", "2.7.4")
def test_each_partial_chargeback_makes_its_own_part_late(book):
    close(book, "2024-04-20", BY_CARD + "2024-04-20 dishonor A1 of=P amount=60")
    assert owing(book, "2024-04-20") == ("61.80", "60.00", "1.80")
    close(book, "2024-04-25", "2024-04-25 dishonor A1 of=P amount=40")
    assert owing(book, "2024-04-25") == ("103.00", "100.00", "3.00")
    with pytest.raises(BadInput, match="together they pass"):
        load(book, "2024-04-26 dishonor A1 of=P amount=100.01")


@pytest.mark.clause("fidelity-mo", "2.8.5")
@pytest.mark.parametrize(
    ("reason", "is_charged"),
    [("", True), ("NSF", True), ("R01", True), ("R02", False), ("stop-payment", False)],
)
def test_missouri_charges_only_for_lack_of_funds(book, reason, is_charged):
    rows = BY_CARD.replace("card", "check").replace("mettel-ok", "fidelity-mo")
    close(book, "2024-03-10", f"{rows}2024-03-10 dishonor A1 of=P reason={reason}")
    assert fees(book) == ({"P": "15.00"} if is_charged else {})


@pytest.mark.clause("mettel-ok", "2.7.4", "2.13.1")
@pytest.mark.parametrize(
    ("credit", "owed"),
    [
        ("amount=3 kind=late", ("215.00", "200.00", "15.00")),
        ("amount=15 kind=returned-check of=P", ("203.00", "200.00", "3.00")),
        ("amount=3", ("215.00", "197.00", "18.00")),
        ("amount=3 kind=goodwill", ("215.00", "197.00", "18.00")),
    ],
)
def test_a_credit_of_a_fee_clears_the_fee_and_any_other_the_service(book, credit, owed):
    rows = BY_CARD.replace("card", "check") + "2024-03-20 dishonor A1 of=P"
    close(book, "2024-03-25", f"{rows}\n2024-03-25 credit A1 {credit}")
    assert owing(book, "2024-03-25") == owed


@pytest.mark.parametrize(
    "removal",
    [
        "2024-03-05 payment A1 ref=P amount=200",
        "2024-04-01 dispute A1 ref=D of=B1 amount=200\n2024-04-02 resolution A1 of=D amount=200",
        "2024-04-01 waiver A1 kind=late of=B1\n2024-04-01 payment A1 ref=P amount=200",
    ],
    ids=["payment-found", "dispute-won", "waiver"],
)
@pytest.mark.parametrize("amount", [3, 1])
def test_a_fee_that_was_credited_and_is_then_removed_goes_back_once(book, removal, amount):
    close(book, "2024-03-25", f"{BILL}2024-03-25 credit A1 amount={amount} kind=late")
    close(book, "2024-04-30", removal)
    assert owing(book, "2024-04-30") == ("0.00", "0.00", "0.00")


@pytest.mark.parametrize(("named", "owed"), [("", "203.00"), ("of=B2", "206.00")])
def test_a_credit_that_names_no_fee_passes_to_another_when_one_is_removed(book, named, owed):
    rows = f"2024-04-01 bill A1 ref=B2 amount=200\n2024-04-20 credit A1 amount=3 kind=late {named}"
    close(book, "2024-04-25", BILL + rows + won("2024-04-25", "B2", 200))
    assert owing(book, "2024-04-25")[0] == owed


def test_a_credit_for_a_fee_that_was_paid_is_the_customers_money(book):
    rows = "2024-03-20 payment A1 ref=P amount=203\n2024-03-25 credit A1 amount=3 kind=late"
    close(book, "2024-04-30", BILL + rows)
    assert owing(book, "2024-04-30") == ("-3.00", "0.00", "0.00")


@pytest.mark.clause("mettel-ok", "1", "2.7.4")
def test_oklahomas_late_charge_falls_on_the_tax_of_regulated_service_alone(book):
    rows = f"""{OKLAHOMA}
        2024-01-01 tax tariff=mettel-ok jurisdiction=ok name=Sales kind=sales percent=8
        2024-04-10 charge A1 amount=250
        2024-04-10 charge A1 amount=100 part=unregulated
    """
    assert close(book, "2024-05-14", rows)[-1] == ("2024-05-01", "379.00")
    assert fees(book) == {"B20240501": "4.07"}  # 1.5% of 250.00, 20.00 of tax and 1.00 for the fund


@pytest.mark.clause("sparklight-interstate", "Section 1 - Terms and Abbreviations")
def test_the_unpaid_tax_on_a_regulated_service_is_a_ground_for_disconnection(book, examples):
    book.tariffs.adopt(examples / "sparklight-prices.toml")
    rows = """
        2024-01-01 rate tariff=example-cable kind=federal-usf amount=0
        2024-01-01 tax tariff=example-cable jurisdiction=federal name=Sales kind=sales percent=10
        2024-03-31 open A1 tariff=example-cable class=business bill_day=1
        2024-04-05 payment A1 ref=P amount=2
        2024-04-17 notice A1
    """
    assert close(book, "2024-04-30", rows) == [("2024-04-01", "2.20")]
    assert book.as_of("2024-04-30").can_disconnect("A1").eligible
