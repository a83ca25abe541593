import pytest

from tests.billing import FLAT_LINE, HOME_CONNECT, close, lines
from tests.support import balance, load
from tollbook.domain.core.errors import InvalidValue


def order(day, ref, details):
    return f"\n{day} order A1 ref={ref} {details}\n{day} order-complete A1 of={ref}\n"


@pytest.mark.clause("sebastian-interstate", "3.8.1", "3.8.3")
def test_a_first_bill_has_the_days_after_the_start_and_the_month_ahead(book):
    close(book, "2024-04-01", f"2024-03-10 {HOME_CONNECT}")
    assert lines(book) == [("Home Connect", "12.25"), ("Home Connect", "17.50")]  # 21/30


@pytest.mark.clause("fibernet-wv", "2.9.2.2", "2.9.2.3")
def test_a_short_month_is_a_month_and_a_long_part_month_is_no_more(book):
    bills = close(book, "2024-03-01", f"2024-01-01 {FLAT_LINE}")
    assert bills == [("2024-02-01", "114.00"), ("2024-03-01", "57.00")]


def test_an_application_is_not_billed_until_its_service_is_installed(book):
    rows = (
        f"2024-01-10 {FLAT_LINE.replace('open', 'apply')}\n2024-01-10 order A1 ref=I kind=install"
    )
    assert close(book, "2024-04-10", rows) == []
    close(book, "2024-05-01", "2024-04-15 order-complete A1 of=I")
    assert [amount for _, amount in lines(book, category="recurring")] == ["28.50", "57.00"]


def test_a_line_added_in_a_long_month_pays_its_days_and_the_first_line_one_month(book):
    rows = f"2024-04-30 {FLAT_LINE}" + order("2024-05-21", "O1", "kind=add-line")
    close(book, "2024-06-01", rows)
    assert [amount for _, amount in lines(book, category="recurring")] == ["19.00", "114.00"]


def test_two_plans_share_a_month_of_thirty_days(book):
    change = order("2024-05-16", "O1", "kind=change-plan plan=home-connect-plus")
    close(book, "2024-06-01", f"2024-04-30 {HOME_CONNECT}{change}")
    assert lines(book, category="recurring") == [
        ("Home Connect, adjusted from $17.50 to $8.75", "-8.75"),
        ("Home Connect Plus", "14.98"),
        ("Home Connect Plus", "29.95"),
    ]


@pytest.mark.clause("sebastian-interstate", "3.7.6")
@pytest.mark.parametrize(("reason", "credit"), [("customer", "-11.67"), ("fraud", "-12.25")])
def test_the_carrier_that_cancels_credits_each_day_left(book, reason, credit):
    rows = f"2024-01-31 {HOME_CONNECT}\n2024-05-10 disconnect A1 reason={reason}"
    assert close(book, "2024-09-01", rows)[-1] == ("2024-05-10", credit)


@pytest.mark.clause("fidelity-mo", "2.7.6.A", "2.8.2", "2.9.6", "3.2")
def test_a_final_bill_gives_back_the_unused_days(book):
    rows = """
        2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0
        2024-03-31 open A1 tariff=fidelity-mo class=residential plan=talk-250 bill_day=1
        2024-04-06 disconnect A1 reason=customer
    """
    assert close(book, "2024-06-01", rows) == [("2024-04-01", "21.50"), ("2024-04-06", "-17.20")]


@pytest.mark.clause("fibernet-wv", "2.6")
@pytest.mark.clause("sebastian-interstate", "3.8.2")
@pytest.mark.parametrize(("opening", "month"), [(FLAT_LINE, "57.00"), (HOME_CONNECT, "17.50")])
def test_service_that_ends_within_the_minimum_period_costs_one_month(book, opening, month):
    close(book, "2024-04-09", f"2024-03-25 {opening}\n2024-04-09 disconnect A1 reason=customer")
    assert balance(book, "2024-04-09") == month


def test_the_final_bill_comes_before_the_deposit_is_applied(book):
    rows = """
        2024-03-31 open A1 tariff=mettel-ok class=business bill_day=1 line=4055550101
        2024-03-31 deposit A1 amount=50
        2024-04-10 disconnect A1 reason=customer
    """
    close(book, "2024-04-10", rows, "c1 4055550101 4055550150 2024-04-10T10:00 150 miles=20")
    deposit = book.as_of("2024-04-10").deposit("A1")
    assert (str(deposit.applied), str(deposit.refunded)) == ("0.57", "49.43")


def test_a_restoral_resumes_billing(book):
    rows = f"""
        2024-01-31 {FLAT_LINE}
        2024-04-15 disconnect A1 reason=customer
        2024-06-20 restore A1
    """
    assert close(book, "2024-07-01", rows)[-2:] == [
        ("2024-04-15", "-28.50"),
        ("2024-07-01", "76.00"),
    ]


def test_a_backdated_disconnection_and_its_void_are_squared_on_later_bills(book):
    issued = close(book, "2024-05-01", f"2024-01-31 {FLAT_LINE}")
    bills = close(book, "2024-06-15", "2024-04-15 disconnect A1 reason=customer ref=D")
    assert bills == [*issued, ("2024-06-01", "-85.50")]
    bills = close(book, "2024-07-01", "2024-06-20 void A1 kind=disconnect of=D reason=mistake")
    assert bills[-1] == ("2024-07-01", "199.50")  # 85.50, June and July


def test_a_voided_bill_is_issued_again_under_another_ref(book):
    close(book, "2024-04-01", f"2024-03-31 {HOME_CONNECT}")
    book.void(book.as_of().bills("A1").bills[0].position, "wrong address")
    assert close(book, "2024-04-01") == [("2024-04-01", "17.50")]
    assert book.as_of().bills("A1").bills[0].ref == "B20240401-2"


@pytest.mark.clause("fibernet-wv", "5.1.7.A")
def test_a_term_keeps_its_price_when_the_tariff_raises_it(book, tmp_path):
    load(book, f"2024-03-31 {FLAT_LINE} term=12\n2024-03-31 {FLAT_LINE.replace('A1', 'A2')}")
    revision = tmp_path / "revision.toml"
    revision.write_text(
        'id = "fibernet-wv"\nextends = "fibernet-wv"\n'
        "[prices.plans.business-flat]\nmonthly = 60\nterms = { 12 = 58 }"
    )
    book.tariffs.adopt(revision, on="2024-05-01")
    assert close(book, "2024-05-01")[-1] == ("2024-05-01", "54.00")
    assert close(book, "2024-05-01", account="A2")[-1] == ("2024-05-01", "60.00")


def test_one_time_charges_are_shown_once_and_a_correction_on_the_next_bill(book):
    rows = f"""
        2024-03-31 {HOME_CONNECT}
        2024-04-05 charge A1 ref=C amount=10 reason=Jack
        2024-04-06 credit A1 amount=3
    """
    assert close(book, "2024-05-01", rows)[-1] == ("2024-05-01", "24.50")
    assert balance(book, "2024-05-01") == "42.00"
    close(book, "2024-06-01", "2024-05-05 void A1 kind=charge of=C reason=mistake")
    assert lines(book, category="one-time") == [("Jack, adjusted from $10.00 to $0.00", "-10.00")]


def test_a_charge_after_the_final_bill_falls_due_with_a_further_one(book):
    rows = f"""
        2024-01-31 {FLAT_LINE}
        2024-04-15 disconnect A1 reason=customer
        2024-08-05 charge A1 amount=10
    """
    assert close(book, "2024-12-01", rows)[-2:] == [
        ("2024-04-15", "-28.50"),
        ("2024-09-01", "10.00"),
    ]


def test_the_book_takes_over_after_another_systems_last_bill(book):
    rows = f"2020-01-10 {HOME_CONNECT}\n2024-03-01 bill A1 ref=L9 amount=20"
    calls = """
        old 5595550101 9075550150 2024-02-10T10:00 60000
        new 5595550101 2125550150 2024-03-10T10:00 15060
    """
    assert close(book, "2024-04-01", rows, calls) == [
        ("2024-03-01", "20.00"),
        ("2024-04-01", "17.60"),
    ]


def test_an_account_with_no_plan_is_reported_and_stops_no_other(book):
    load(
        book,
        f"2024-03-31 {FLAT_LINE}\n2024-03-31 open A0 tariff=fibernet-wv class=business bill_day=1",
    )
    (trouble,) = book.close_day("2024-04-01").troubles
    assert (trouble.account, balance(book, "2024-04-01")) == ("A0", "57.00")
    assert "no default plan" in trouble.text


def test_a_preview_is_the_bill_to_come_and_records_nothing(book):
    load(book, f"2024-03-10 {HOME_CONNECT}\n2024-03-10 open A2 tariff=mettel-ok class=business")
    (preview,) = book.as_of("2024-03-20").preview_bills("A1").bills
    assert book.as_of().bills("A1").bills == ()
    close(book, "2024-04-01")
    assert book.as_of().bills("A1").bills[0].lines == preview.lines
    with pytest.raises(InvalidValue, match="no bill day"):
        book.as_of().preview_bills("A2")
