"""Caps, reviews and exemptions that hang on a customer's own record."""

import pytest

from tests.support import load

clause = pytest.mark.clause


def customer(book, tariff, bills, extra="", late=()):
    """Bills on the first of each month from February 2021, paid on the 3rd or else the 28th."""
    rows = [f"2021-01-01 open A1 tariff={tariff} class=residential customer=C1", extra]
    for n, amount in enumerate(bills, 1):
        month = f"{2021 + n // 12}-{n % 12 + 1:02}"
        rows.append(f"{month}-01 bill A1 ref=B{n} amount={amount}")
        rows.append(f"{month}-{28 if n in late else 3:02} payment A1 ref=P{n} amount={amount}")
    load(book, "\n".join(rows))


@clause("fidelity-mo", "2.7.3.D.1")
@pytest.mark.parametrize(
    ("bills", "extra", "cap"),
    [
        ([30, 40, 80], "", 100),
        ([30, 40], "", 180),
        ([30, 40, 80], "2021-04-20 disconnect A1 reason=customer", 180),
    ],
)
def test_the_bills_set_the_cap_of_a_present_customer_only(book, bills, extra, cap):
    customer(book, "fidelity-mo", bills, extra)
    assert book.as_of("2021-06-01").can_require_deposit("A1", monthly="90").cap == cap


@clause("mettel-ok", "2.6.3", "2.6.4")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate"])
@pytest.mark.parametrize(
    ("estimate", "bills", "day", "excess"),
    [
        (70, [90] * 4 + [45] * 4, "2021-09-10", 50),
        (70, [90] * 4 + [46] * 4, "2021-09-10", 0),
        (70, [90] * 4 + [45] * 7, "2021-12-10", 50),
        (70, [35] * 4, "2021-05-10", 70),
        (70, [35] * 6, "2021-07-10", 70),
        (200, [60] * 4 + [50] * 4, "2021-09-10", 0),
    ],
)
def test_toll_is_compared_with_what_it_was_before_it_fell(
    book, tariff, estimate, bills, day, excess
):
    customer(book, tariff, bills, f"2021-01-01 deposit A1 amount=140 monthly={estimate}")
    review = book.as_of(day).deposit_review("A1")
    assert (review.eligible, review.excess) == (bool(excess), excess)


@clause("mettel-ok", "2.6.3")
def test_one_fall_earns_one_review(book):
    asked = "2021-01-01 deposit A1 amount=140\n2021-09-10 deposit-review-request A1 ref=R1"
    customer(book, "mettel-ok", [90] * 4 + [45] * 7, asked)
    assert book.account("A1").security.decide_review("R1", on="2021-09-11").amount == 50
    assert not book.as_of("2021-12-10").deposit_review("A1")


@clause("mettel-ok", "2.6.1", "2.6.5")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate"])
@pytest.mark.parametrize(
    ("late", "reason", "day", "allowed"),
    [
        ((6, 8), "", "2022-03-01", True),
        ((6, 8), "customer", "2022-03-01", False),
        ((4, 6, 8), "customer", "2022-03-01", True),
        ((), "nonpayment", "2022-03-01", True),
        ((), "customer", "2022-09-01", True),
    ],
)
def test_a_customer_who_left_is_judged_as_an_applicant(book, tariff, late, reason, day, allowed):
    left = f"2022-02-10 disconnect A1 reason={reason}" if reason else ""
    customer(book, tariff, [20] * 13, left, late)
    then = book.as_of(day)
    assert then.can_require_deposit("A1", monthly="20").eligible == allowed
    if reason:
        assert (
            then.can_require_deposit_of(
                "C1", tariff=tariff, service_class="residential", monthly="20"
            ).eligible
            == allowed
        )
