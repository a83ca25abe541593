"""What holds of commands whichever aggregate takes them."""

import pytest

from tests.support import balance
from tollbook import CannotHaveHappened, NotFound


@pytest.fixture
def account(book):
    terms = {"tariff": "sebastian-interstate", "service_class": "business"}
    return book.open_account("A1", **terms, on="2024-01-01")


def test_a_ref_is_taken_only_within_its_type_of_row(book, account):
    when = {"since": "2024-01-02", "detected": "2024-01-03", "on": "2024-01-04"}
    account.billing.backbill_fraud("20.00", ref="X1", **when)
    account.charge("5.00", ref="X1", on="2024-01-04")
    assert balance(book, "2024-01-04") == "25.00"
    with pytest.raises(CannotHaveHappened, match="charge X1 of A1 is already in the book"):
        account.charge("6.00", ref="X1", on="2024-01-04")


def test_a_card_prices_key_stands_for_the_price_as_it_was_spelled(book):
    priced = book.cards.set_price("mettel-ok", "1e-1", on="2024-11-24", key="k1")
    assert priced.request == "a54b4f4f510fcdb1"  # as release 1.0.0 recorded it


@pytest.mark.parametrize(
    ("command", "error"),
    [
        (lambda account: account.change_details(name="Ada Example"), CannotHaveHappened),
        (lambda account: account.credit("1.00"), CannotHaveHappened),
        (lambda account: account.security.pay_interest("1.00"), CannotHaveHappened),
        (lambda account: account.security.pay_interest(), NotFound),
        (lambda account: account.refund_deposit(), NotFound),
        (lambda account: account.presubscription.freeze("interlata"), NotFound),
        (lambda account: account.presubscription.carry_out("C1"), NotFound),
    ],
)
def test_a_command_on_an_account_whose_opening_is_void_says_so(book, account, command, error):
    book.void(account.state.opened, "opened by mistake")
    with pytest.raises(error, match="no account A1"):
        command(account)
