"""A command and its row in the activity file record the same fact."""

from operator import attrgetter

import pytest

from tests.support import load

HISTORY = """
    2024-01-01 open A1 tariff=fibernet-wv class=residential plan=basic-local term=12
    2024-01-02 assistance A1
    2024-01-02 exemption A1 kind=tax
    2024-01-02 equipment A1 ref=E1
    2024-01-05 bill A1 ref=B1 amount=100.00
"""


@pytest.mark.parametrize(
    ("command", "arguments", "row", "earlier"),
    [
        ("record_fee", ("late", "B1", "1.50"), "fee A1 kind=late of=B1 amount=1.50", ""),
        ("assistance.restrict_toll", (), "toll-restriction A1", ""),
        ("assistance.lift_toll_restriction", (), "toll-restriction-end A1", "toll-restriction"),
        ("billing.end_exemption", ("tax",), "exemption-end A1 kind=tax", ""),
        ("billing.set_jurisdictions", (["a", "b"],), "jurisdictions A1 jurisdictions='a; b'", ""),
        ("billing.refuse_e911", (), "e911-refusal A1", ""),
        ("billing.resume_e911", (), "e911-resume A1", "e911-refusal"),
        ("orders.give_term_notice", (), "term-notice A1", ""),
        ("orders.record_visit", ("V1", "09:00", 70), "visit A1 ref=V1 time=09:00 minutes=70", ""),
        ("orders.deliver_equipment", ("E2",), "equipment A1 ref=E2", ""),
        ("orders.return_equipment", ("E1",), "equipment-return A1 of=E1", ""),
    ],
)
def test_a_row_is_a_duplicate_of_what_its_command_recorded(book, command, arguments, row, earlier):
    load(book, HISTORY + (earlier and f"2024-02-01 {earlier} A1"))
    attrgetter(command)(book.account("A1"))(*arguments, on="2024-03-01")
    imported = load(book, f"2024-03-01 {row}")
    assert (imported.recorded, imported.duplicates) == (0, 1)
