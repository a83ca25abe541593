"""An account whose lines were each added by an order, under many plans and terms."""

from decimal import Decimal

import pytest

from tests.billing import FLAT_LINE, close
from tests.orders import order

OPEN = f"2024-01-01 {FLAT_LINE} line=3045550100"


def charged(book, code, period):
    """On all the bills together, for one month."""
    lines = (line for bill in book.as_of().bills("A1").bills for line in bill.lines)
    return sum(x.amount for x in lines if (x.code, str(x.period)) == (code, period))


@pytest.mark.clause("fibernet-wv", "8.2.6")
def test_an_item_on_each_of_two_lines_with_plans_of_their_own_is_billed_twice(book):
    rows = OPEN
    for n, plan in ((1, "business-measured"), (2, "pbx-trunk")):
        line = f"line=304555010{n}"
        rows += order("2024-01-01", f"kind=add-line {line} plan={plan}", f"L{n}")
        rows += order("2024-01-02", f"kind=add-item {line} item=additional-listing", f"I{n}")
    close(book, "2024-03-01", rows)
    assert charged(book, "items.additional-listing", "2024-03-01") == 2 * Decimal("0.83")


@pytest.mark.clause("fibernet-wv", "8.2.6")
def test_an_item_pays_one_month_in_all_when_notice_is_given_of_its_term(book):
    rows = OPEN + order("2024-01-01", "kind=add-line line=3045550101 term=12", "L1")
    rows += order("2024-01-02", "kind=add-item line=3045550101 item=additional-listing", "I1")
    close(book, "2024-04-01", rows + "2024-03-15 term-notice A1")
    assert charged(book, "items.additional-listing", "2024-03-01") == Decimal("0.83")


@pytest.mark.clause("fibernet-wv", "5.1.7.A")
def test_each_line_leaves_its_terms_price_on_its_own_day(book):
    """Twenty terms end on April 1 to 20. A line pays $54 to that day, and $57 for the rest."""
    rows = f"2023-04-01 {FLAT_LINE} line=3045550100"
    for n in range(1, 21):
        rows += order(f"2023-04-{n:02}", f"kind=add-line line=30455501{n:02} term=12", f"L{n}")
    close(book, "2024-05-01", rows + "2023-06-01 term-notice A1")
    days = sum(range(1, 21))
    expected = 57 + Decimal(54 * days + 57 * (20 * 30 - days)) / 30
    assert charged(book, "plans.business-flat", "2024-04-01") == expected
