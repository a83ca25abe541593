from datetime import date

import pytest

from tests.support import findings, load, words
from tests.unit.deposit.deposits import closed_afresh, figures
from tollbook import BadInput

clause = pytest.mark.clause

BOUNCED = "2021-01-11 dishonor A1 of=K1"


def deposited(book, extra, tariff="sebastian-interstate"):
    """Under Sebastian it earns 7 cents a day, and a returned check costs 11.30."""
    load(
        book,
        f"""2021-01-01 rate tariff={tariff} kind=deposit amount=3
            2021-01-01 open A1 tariff={tariff} class=residential
            2021-01-01 deposit-required A1 amount=365
            2021-01-01 deposit A1 ref=K1 amount=365
            {extra}""",
    )


@pytest.mark.parametrize(
    ("tariff", "fee"),
    [
        ("mettel-ok", "15.00"),
        ("sparklight-interstate", "0.00"),
        ("sebastian-interstate", "11.30"),
        ("fibernet-wv", "15.00"),
        ("fidelity-mo", "15.00"),
    ],
)
def test_it_is_gone_earns_nothing_and_draws_only_the_fee(book, tariff, fee):
    deposited(book, BOUNCED, tariff)
    assert not book.close_day("2022-06-30").troubles
    then = book.as_of("2022-06-30")
    assert figures(book, "2021-01-10") == ("365.00", "0.00", "0.00", "0.00")
    assert figures(book, "2022-06-30") == ("0.00", "0.00", "0.00", fee)
    assert (then.deposit("A1").interest_accrued, then.security("A1").outstanding) == (0, 365)
    assert findings(book, "2022-06-30") == []


def test_what_stays_of_it_earns_from_its_own_day(book):
    deposited(book, f"{BOUNCED} amount=292")
    then = book.as_of("2021-04-11")
    assert (then.deposit("A1").principal, then.security("A1").outstanding) == (73, 292)
    assert str(then.deposit("A1").interest_accrued) == "1.40"
    with pytest.raises(BadInput, match="together they pass"):
        load(book, "2021-01-12 dishonor A1 of=K1 amount=73.01")


@clause("fidelity-mo", "2.7.3.D.3")
def test_the_year_does_not_run_from_an_installment_that_bounced(book):
    deposited(book, f"2021-01-08 deposit A1 ref=K2 amount=40\n{BOUNCED}", "fidelity-mo")
    assert book.as_of("2021-06-01").can_refund("A1").earliest == date(2022, 1, 8)


@pytest.mark.parametrize(
    ("other", "unmet"),
    [
        (f"2021-01-08 deposit A1 ref=K2 amount=300\n{BOUNCED}", 65),
        ("2021-01-08 deposit A1 ref=K2 amount=50\n2021-01-11 dishonor A1 of=K2", 0),
    ],
)
def test_the_demand_is_unmet_only_as_far_as_nothing_else_meets_it(book, other, unmet):
    deposited(book, other)
    assert book.as_of("2021-01-11").security("A1").outstanding == unmet


@clause("fidelity-mo", "2.7.3.D.2", "2.8.5")
@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2021-01-20", ("0.00", "100.00", "0.00", "115.00")),
        ("2021-02-20", ("0.00", "100.00", "265.00", "380.00")),
    ],
)
def test_what_was_applied_or_paid_out_of_it_is_owed(book, day, expected):
    ended = "2021-01-04 bill A1 ref=B1 amount=100\n2021-01-05 disconnect A1 reason=customer"
    deposited(book, ended, "fidelity-mo")
    book.close_day(day)
    book.account("A1").dishonor("K1", on=day)
    book.close_day(day)
    assert figures(book, "2021-01-05") == ("265.00", "100.00", "0.00", "0.00")
    assert figures(book, day) == expected
    assert closed_afresh(book, day) == ()


@clause("fibernet-wv", "2.9.7.3")
def test_interest_that_was_credited_on_it_goes_back(book):
    deposited(book, "2022-01-05 dishonor A1 of=K1 reason=bank-error", "fibernet-wv")
    book.close_day("2022-01-05")
    assert figures(book, "2022-01-04")[3] == "-10.95"
    assert figures(book, "2022-01-05") == ("0.00", "0.00", "0.00", "0.00")


def test_a_void_of_the_dishonor_restores_deposit_interest_and_balance(book):
    deposited(book, BOUNCED)
    book.close_day("2021-02-01")
    assert load(book, BOUNCED).recorded == 0
    load(book, "2021-02-01 void A1 kind=dishonor of=K1 reason=mistake")
    book.close_day("2021-02-01")
    assert figures(book, "2021-02-01") == ("365.00", "0.00", "0.00", "0.00")
    assert str(book.as_of("2021-02-01").deposit("A1").interest_accrued) == "2.17"


def test_the_register_and_the_statement_show_it(book):
    deposited(book, BOUNCED)
    then = book.as_of("2021-01-31")
    (depositor,) = then.depositors()
    assert [(each.type, each.principal) for each in depositor.transactions] == [
        ("posted", 365),
        ("dishonored", -365),
    ]
    assert "K1" in words(book, then.documents.statement("A1"))
