import pytest

from tests.billing import HOME_CONNECT, close, lines
from tests.support import balance, findings, load, unmet
from tollbook.domain.core.errors import CannotHaveHappened, Forbidden, InvalidValue

END = "2024-12-31"
OPEN = "2024-01-01 open A1 tariff=sebastian-interstate class=business\n"
DEPOSIT = f"{OPEN}2024-01-01 deposit A1 amount=365 monthly=200\n"
"""It earns 7 cents a day."""
SAVER = "2024-03-31 " + HOME_CONNECT.replace("home-connect", "simple-saver")
PAID = "2024-01-31 deposit-refund A1 amount=365 interest=2.10"
CREDITED = "2024-01-31 deposit-credit A1 amount=365 interest=2.10"


@pytest.mark.clause("sebastian-interstate", "3.5.5.3")
def test_a_deposit_is_credited_only_if_the_customer_has_not_chosen_payment(book):
    load(book, DEPOSIT)
    security = book.account("A1").security
    security.elect_return("check", on="2024-01-10")
    with pytest.raises(Forbidden) as refused:
        security.credit_deposit(on="2024-01-10")
    assert unmet(refused.value) == ["3.5.5.3"]
    security.elect_return("credit", on="2024-01-20")
    security.credit_deposit(on="2024-01-31")
    assert (balance(book, "2024-01-31"), findings(book, END)) == ("-367.10", [])


@pytest.mark.clause("sebastian-interstate", "3.5.5.3")
@pytest.mark.parametrize(
    ("day", "method", "rows", "ignored"),
    [
        ("10", "credit", PAID, True),
        ("10", "check", CREDITED, True),
        ("10", "check", PAID, False),
        ("31", "credit", PAID, False),
        ("10", "credit", f"2024-01-31 disconnect A1 reason=fraud\n{PAID}", False),
    ],
)
def test_a_return_in_service_against_an_earlier_choice_is_found(book, day, method, rows, ignored):
    load(book, f"{DEPOSIT}2024-01-{day} deposit-election A1 method={method}\n{rows}")
    found = [("deposit-election-ignored", "2024-01-31", "365.00")]
    assert findings(book, END) == (found if ignored else [])


def test_a_choice_does_not_outlive_its_deposit(book):
    load(book, f"{DEPOSIT}2024-01-10 deposit-election A1 method=check\n{PAID}")
    load(book, "2024-03-01 deposit A1 amount=100 monthly=200")
    assert book.account("A1").security.credit_deposit(on="2024-03-01").amount == 100


def test_a_choice_needs_a_deposit_and_a_known_method(book):
    load(book, OPEN)
    with pytest.raises(CannotHaveHappened, match="no deposit"):
        book.account("A1").security.elect_return("credit", on="2024-01-10")
    with pytest.raises(InvalidValue, match="method"):
        book.account("A1").security.elect_return("cash", on="2024-01-10")


@pytest.mark.clause("sebastian-interstate", "3.5.6")
def test_the_cost_of_collecting_a_debt_is_charged_even_once_it_is_paid(book):
    load(book, f"{OPEN}2024-01-05 bill A1 ref=B1 amount=90\n2024-02-01 payment A1 ref=P1 amount=90")
    book.account("A1").billing.charge_collection_cost("35", reason="Court fee", on="2024-02-10")
    assert (balance(book, "2024-02-10"), findings(book, END)) == ("35.00", [])


@pytest.mark.clause("sebastian-interstate", "3.5.6")
@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (OPEN, "never owed"),
        (
            "2024-01-01 open A1 tariff=fidelity-mo class=residential\n"
            "2024-01-05 bill A1 ref=B1 amount=90",
            "no charge for the cost",
        ),
    ],
)
def test_a_cost_of_collection_needs_a_clause_and_a_debt(book, rows, why):
    load(book, rows)
    with pytest.raises(Forbidden, match=why):
        book.account("A1").billing.charge_collection_cost("35", on="2024-02-10")
    load(book, "2024-02-10 collection-cost A1 amount=35")
    assert findings(book, END) == [("collection-cost-unlawful", "2024-02-10", "35.00")]


def test_a_cost_of_collection_is_shown_on_the_next_bill(book):
    rows = f"2024-03-31 {HOME_CONNECT}\n2024-04-20 collection-cost A1 amount=35 reason='Court fee'"
    close(book, "2024-05-01", rows)
    assert ("Court fee", "35.00") in lines(book)


@pytest.mark.clause("sebastian-interstate", "3.3.1.7")
def test_a_misrouted_call_is_credited_in_full(book):
    close(book, "2024-05-01", SAVER, "c1 5595550101 2125550150 2024-04-02T10:00 601")
    assert balance(book, "2024-05-01") == "1.10"
    book.account("A1").billing.credit_call("c1", "misrouted", on="2024-05-02")
    assert balance(book, "2024-05-02") == "0.00"


@pytest.mark.clause("sebastian-interstate", "4.3.1.1", "4.3.1.2")
@pytest.mark.parametrize(
    ("details", "owed"),
    [
        ("requests=2", "0.85"),
        ("exemption=poor-transmission", "0.00"),
        ("exemption=wrong-number", "0.00"),
        ("exemption=misdialed", "0.00"),
    ],
)
def test_a_directory_call_is_one_charge_unless_it_went_wrong(book, details, owed):
    close(book, "2024-05-01", SAVER, f"c1 5595550101 2125551212 2024-04-02T10:00 30 {details}")
    assert balance(book, "2024-05-01") == owed


@pytest.mark.clause("sebastian-interstate", "3.2.5", "3.2.6", "3.5.2", "3.5.3")
def test_the_customer_pays_for_calls_from_to_and_billed_to_the_account(book):
    calls = """
        own 5595550101 2125550150 2024-04-02T10:00 60
        collect 2125550150 5595550101 2024-04-03T10:00 60 kind=collect account=A1
        code 4155550150 2125550150 2024-04-04T10:00 60 account=A1
    """
    close(book, "2024-05-01", SAVER, calls)
    assert balance(book, "2024-05-01") == "1.35"  # three minutes at .10, and 1.05


@pytest.mark.clause("sebastian-interstate", "3.6.1", "3.6.1.3")
def test_an_outage_is_credited_by_the_formula_that_the_carrier_supplies(book, tmp_path):
    own = tmp_path / "own.toml"
    own.write_text(
        'id = "own"\nextends = "sebastian-interstate"\n[billing.outage]\n'
        "formula = { least_minutes = 60, unit_minutes = 60, divisor = 720 }"
    )
    book.tariffs.adopt(own)
    rows = "2024-01-01 open A1 tariff=own class=business\n"
    close(book, "2024-01-10", f"{rows}2024-01-10 outage A1 minutes=600 monthly=72")
    assert balance(book, "2024-01-10") == "-1.00"


@pytest.mark.clause("sebastian-interstate", "3.7.3")
def test_a_debt_outlasts_the_service(book):
    rows = f"{OPEN}2024-01-05 bill A1 ref=B1 amount=100\n2024-01-20 disconnect A1 reason=fraud"
    close(book, "2024-02-05", rows)
    assert balance(book, "2024-02-05") == "101.50"


@pytest.mark.clause("sebastian-interstate", "3.10.1")
def test_a_part_month_is_its_remaining_days_over_thirty(book):
    close(book, "2024-04-01", f"2024-03-19 {HOME_CONNECT}")
    assert [amount for _, amount in lines(book)] == ["7.00", "17.50"]  # 12 days
