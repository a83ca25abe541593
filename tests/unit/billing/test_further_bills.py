"""A bill for calls that came, or were mended, after the final bill."""

from datetime import UTC, datetime

import pytest

from tests.billing import OKLAHOMA, close, load_calls
from tests.orders import order
from tests.support import balance, load
from tollbook.api.book import Book

LEFT = f"{OKLAHOMA}\n2024-04-20 disconnect A1 reason=customer"
CALL = "c1 4055550101 4055550150 2024-04-02T10:00:30 150 miles=20"  # 0.23 + 2 x 0.17


@pytest.mark.parametrize("final_bill_recorded", [4, 10])
@pytest.mark.parametrize("mended", [False, True])
def test_a_late_call_is_not_due_before_the_book_could_bill_it(final_bill_recorded, mended):
    now = [datetime(2024, final_bill_recorded, 20, 18, tzinfo=UTC)]
    with Book.open(clock=lambda: now[0]) as book:
        load(book, LEFT.replace("0101", "0102") if mended else LEFT)
        if mended:
            load_calls(book, CALL)
        close(book, "2024-04-20")
        now[0] = datetime(2024, 10, 21, 18, tzinfo=UTC)
        if mended:
            load(
                book,
                order("2024-04-01", "kind=add-line line=4055550101"),
            )
        else:
            load_calls(book, CALL)
        now[0] = datetime(2024, 11, 1, 18, tzinfo=UTC)
        charged = close(book, "2024-11-01")[-1][1]
        assert charged != "0.00"
        assert balance(book, "2024-11-01") == charged
        assert book.as_of().bills("A1").bills[-1].due > now[0].date()
