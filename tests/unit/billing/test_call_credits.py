"""A call is credited at what was really charged for it, and then counts as never billed."""

import pytest

from tests.billing import HOME_CONNECT, OKLAHOMA, close
from tests.orders import RESIDENCE, revise
from tests.support import balance
from tests.unit.billing.accounts import amounts, fees, issued, won
from tollbook import BadInput, CannotHaveHappened, InvalidValue, events

pytestmark = pytest.mark.clause("mettel-ok", "3.2.1", "5.2.2", "5.2.6")

CARD = "c1 4055550101 9185550150 2024-04-09T10:00 2340 kind=travel-card"  # 0.51 + 39 x 0.50
PROMOTION = f"""{OKLAHOMA}
    2024-03-31 enrollment A1 promotion=P
    2024-03-01 promotion tariff=mettel-ok ref=P kind=usage first_day=2024-03-31 last_day=2024-04-30\
"""


def credit(book, call="c1", on="2024-05-03"):
    return str(book.account("A1").billing.credit_call(call, "cut off", on=on).amount)


def test_a_credited_call_loses_its_late_charges_and_its_fund_fee(book):
    close(book, "2024-06-20", OKLAHOMA, CARD)
    assert fees(book) == {"B20240501": "0.60"}  # twice 1.5% of 20.09
    assert credit(book, on="2024-06-20") == "20.01"
    close(book, "2024-07-01")
    assert (amounts(book, category="usf"), fees(book)) == (["-0.08"], {})
    assert balance(book, "2024-07-01") == "0.00"


@pytest.mark.parametrize(("off", "given"), [("percent=40", "12.01"), ("amount=5", "15.01")])
def test_a_call_under_a_promotion_is_credited_at_its_reduced_price(book, off, given):
    close(book, "2024-05-01", f"{PROMOTION} {off}", CARD)
    assert credit(book) == given
    close(book, "2024-06-01")
    assert balance(book, "2024-06-01") == "0.00"


def test_a_call_that_a_promotion_made_free_cannot_be_credited(book):
    close(book, "2024-05-01", PROMOTION, CARD)
    with pytest.raises(InvalidValue, match="charged nothing for call c1"):
        credit(book)


def test_two_calls_that_shared_a_discount_give_back_what_was_charged_for_both(book):
    close(book, "2024-05-01", f"{PROMOTION} amount=5", f"{CARD}\n{CARD.replace('c1', 'c2')}")
    assert [credit(book), credit(book, "c2"), credit(book, "c2")] == ["20.01", "15.01", "15.01"]


@pytest.mark.clause("fibernet-wv", "2.18.8")
def test_what_the_tel_assistance_allowance_paid_is_not_credited(book, tmp_path):
    revise(book, tmp_path, "fibernet-wv", "[assistance.service]\nmonthly = 8.95")
    rows = f"2024-03-31 open A1 {RESIDENCE} bill_day=1\n2024-03-31 assistance A1"
    close(book, "2024-05-01", rows, "c1 3045550101 2125550150 2024-04-09T10:00 4800")
    assert credit(book) == "2.80"  # 80 x 0.06, less 2.00


@pytest.mark.clause("sebastian-interstate", "5.1.3.a")
def test_only_the_minutes_beyond_a_bundle_are_credited(book):
    calls = """
        c1 5595550101 2125550150 2024-04-05T10:00 14400
        c2 5595550101 2125550150 2024-04-06T10:00 2400
    """
    close(book, "2024-05-01", f"2024-03-31 {HOME_CONNECT}", calls)
    assert credit(book, "c2") == "3.00"  # 30 of its 40 minutes
    with pytest.raises(InvalidValue, match="charged nothing"):
        credit(book, "c1")


@pytest.mark.parametrize("voided", ["2024-05-10", "2024-06-10"])
def test_a_credited_call_that_is_then_voided_goes_back_once(book, voided):
    close(book, "2024-05-01", OKLAHOMA, CARD)
    credit(book)
    close(book, voided)
    book.void(next(e for e in book.follow() if isinstance(e, events.CallsRecorded)), "not theirs")
    close(book, "2024-08-01")
    assert balance(book, "2024-08-01") == "0.00"


def test_a_call_that_was_credited_cannot_also_be_won(book):
    close(book, "2024-05-01", OKLAHOMA, CARD)
    credit(book)
    with pytest.raises(BadInput, match=r"would come to 40\.02"):
        close(book, "2024-08-01", won("2024-05-06", "B20240501", "20.01"))


def test_a_call_is_not_credited_once_its_whole_bill_was_won(book):
    close(book, "2024-05-01", OKLAHOMA, CARD)
    close(book, "2024-05-06", won("2024-05-06", "B20240501", "20.09"))
    with pytest.raises(CannotHaveHappened, match="the credits on bill B20240501"):
        credit(book, on="2024-05-20")


@pytest.mark.clause("sebastian-interstate", "5.1.3.a")
def test_a_call_is_credited_on_a_final_bill_that_nets_to_less(book):
    rows = f"2024-03-31 {HOME_CONNECT}\n2024-05-05 disconnect A1 reason=customer"
    close(book, "2024-05-05", rows, "c1 5595550101 2125550150 2024-05-02T10:00 16800")
    assert issued(book, "B20240505").amount < 0
    assert credit(book, on="2024-05-06") == "3.00"  # 30 minutes beyond the bundle


def test_a_call_is_not_credited_again_because_its_bill_came_again(book):
    close(book, "2024-05-01", OKLAHOMA, CARD)
    credit(book)
    book.void(issued(book, "B20240501"), "wrong address")
    close(book, "2024-05-03")
    with pytest.raises(CannotHaveHappened, match="c1 was credited on 2024-05-03"):
        credit(book)
    close(book, "2024-08-01")
    assert balance(book, "2024-08-01") == "0.00"


def test_a_credit_follows_its_call_into_another_period(book):
    close(book, "2024-06-01", OKLAHOMA, CARD.replace("04-09", "05-20"))
    credit(book, on="2024-06-03")
    close(book, "2024-08-01", "2024-04-10 bill-day A1 bill_day=16")
    assert balance(book, "2024-08-01") == "0.00"


@pytest.mark.parametrize("voided", ["c1", "c2"])
def test_a_credit_is_not_lost_or_doubled_when_one_of_two_calls_is_voided(book, voided):
    close(book, "2024-04-30", OKLAHOMA, CARD)
    close(book, "2024-05-01", calls=CARD.replace("c1", "c2"))
    credit(book)
    batches = (e for e in book.follow() if isinstance(e, events.CallsRecorded))
    book.void(next(e for e in batches if e.calls[0][0] == voided), "not theirs")
    close(book, "2024-06-01", "2024-05-05 payment A1 ref=P amount=20.09")
    assert balance(book, "2024-06-01") == {"c1": "0.00", "c2": "-20.09"}[voided]
