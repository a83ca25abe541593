import pytest

from tests.billing import close, load_calls
from tests.orders import BUSINESS, assessed, order, revise
from tests.support import load, unmet
from tollbook.domain.core.errors import Forbidden

TERM = f"2023-01-01 open A1 {BUSINESS} term=12 bill_day=2\n"
MEDIUM = """
    2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0
    2024-01-31 open A1 tariff=fidelity-mo class=business term=12 bill_day=1 line=5735550101 plan="""


@pytest.mark.clause("fibernet-wv", "2.13.1", "2.13.2", "5.1.7.B")
@pytest.mark.parametrize(
    ("notice", "ends", "monthly"),
    [
        ("", "2025-01-01", "54.00"),
        ("2023-12-02 term-notice A1", "None", "57.00"),
        ("2023-12-22 term-notice A1", "2024-01-21", "57.00"),
        ("2024-01-02 term-notice A1", "2025-01-01", "54.00"),
    ],
)
def test_a_term_renews_unless_the_customer_gives_notice(book, notice, ends, monthly):
    assert close(book, "2024-03-02", TERM + notice)[-1] == ("2024-03-02", monthly)
    assert str(book.as_of("2024-01-10").service("A1").term_ends) == ends


@pytest.mark.clause("fibernet-wv", "5.1.7.A")
def test_a_renewed_term_takes_the_prices_of_the_day_of_renewal(book, tmp_path):
    prices = "[prices.plans.business-flat]\ninstallation = 20\nterms = { 12 = 56 }"
    revise(book, tmp_path, "fibernet-wv", prices, "2023-06-01")
    bills = dict(close(book, "2024-01-02", TERM))
    assert (bills["2023-12-02"], bills["2024-01-02"]) == ("54.00", "56.00")
    assert ("installation", "17.00") in assessed(book, order("2023-07-01", "kind=add-line"))


@pytest.mark.parametrize(("notice", "due"), [("", True), ("2023-11-01 term-notice A1", False)])
def test_a_deposit_goes_back_in_service_only_while_a_term_binds(book, notice, due):
    load(book, f"2023-01-01 open A1 {BUSINESS} term=12\n2023-02-01 deposit A1 amount=50\n{notice}")
    assert book.as_of("2024-02-01").can_refund("A1").eligible is due


@pytest.mark.clause("fibernet-wv", "2.12.2", "2.12.2.3")
@pytest.mark.parametrize(
    ("rows", "charges"),
    [
        (TERM + "2023-09-21 disconnect A1 reason=customer", [f"{54 * 3 + 54 * 11 / 30:.2f}"]),
        (TERM + order("2023-01-11", "kind=disconnect"), [f"{54 * 11}.00"]),
        (TERM + order("2023-09-21", "kind=disconnect reason=interruption"), []),
        (TERM + "2023-09-21 disconnect A1 reason=nonpayment", []),
        (TERM.replace("bill_day=2", "") + "2023-09-21 disconnect A1 reason=customer", []),
        (TERM + "2023-11-01 order A1 ref=D kind=disconnect\n2024-01-05 order-complete A1 of=D", []),
        (
            TERM + "2023-10-01 disconnect A1 reason=customer\n2023-11-01 restore A1",
            [f"{54 * 3}.00", f"-{54 * 2}.00"],
        ),
    ],
)
def test_a_customer_who_leaves_early_pays_the_rest_of_the_term(book, rows, charges):
    assert [amount for _, amount in assessed(book, rows, "2024-01-05")] == charges


def test_a_term_cannot_be_dropped_by_a_change_of_plan(book):
    load(book, TERM)
    with pytest.raises(Forbidden) as refused:
        book.account("A1").orders.place("C", "change-plan", plan="t1", term=0, on="2023-05-01")
    assert unmet(refused.value) == ["2.12.2"]


@pytest.mark.clause("fidelity-mo", "4.2.1.B", "4.3.1.B")
@pytest.mark.parametrize(
    ("plan", "minutes", "ending", "charges"),
    [
        ("medium-business", 200, "kind=disconnect", ["1.00"]),  # 200 x (0.14 - 0.135)
        ("medium-business", 200, "kind=change-plan plan=flat-rate term=0", ["1.00"]),
        ("medium-business", 20, "kind=disconnect", []),  # the minimum was more than the base rate
        ("flat-rate", 200, "kind=disconnect", []),
    ],
)
def test_leaving_a_term_pays_back_only_its_discount(book, plan, minutes, ending, charges):
    load(book, MEDIUM + plan + order("2024-02-20", ending))
    load_calls(book, f"c1 5735550101 8165550150 2024-02-09T10:00 {minutes * 60}")
    assert [amount for _, amount in assessed(book, day="2024-03-01")] == charges
