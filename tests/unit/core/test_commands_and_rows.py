"""A command and its row in the activity file record the same fact."""

import inspect
import pkgutil
from importlib import import_module
from operator import attrgetter

import pytest

import tollbook.api
from tests.support import load
from tollbook.domain.catalogue import row_types

HISTORY = """
    2024-01-01 open A1 tariff=fibernet-wv class=residential plan=basic-local term=12
    2024-01-02 assistance A1
    2024-01-02 exemption A1 kind=tax
    2024-01-02 equipment A1 ref=E1
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-01-06 payment A1 ref=P1 amount=150.00
    2024-01-06 deposit A1 amount=60.00
"""


@pytest.mark.parametrize(
    ("command", "arguments", "row", "earlier"),
    [
        ("record_fee", ("late", "B1", "1.50"), "fee A1 kind=late of=B1 amount=1.50", ""),
        ("refund_credit", ("50.00",), "refund A1 amount=50.00", ""),
        ("security.record_refund", ("60.00",), "deposit-refund A1 amount=60.00", ""),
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


@pytest.mark.parametrize(
    ("command", "arguments", "keywords", "row"),
    [
        (
            "set_tax",
            ("Sampleville", "Sample"),
            {"kind": "sales", "percent": 2, "applies_to": "toll"},
            "tax jurisdiction=Sampleville name=Sample kind=sales percent=2 applies_to=toll",
        ),
        (
            "set_tax",
            ("wv", "Relay"),
            {"per_line": "0.10"},
            "tax jurisdiction=wv name=Relay per_line=0.10",
        ),
        (
            "set_e911_fee",
            ("alpha", "2.00"),
            {
                "service_class": "business",
                "full_fee_lines": 8,
                "notified": "2024-01-02",
                "remit_months": 3,
            },
            "e911-fee county=alpha amount=2.00 class=business full_fee_lines=8 "
            "notified=2024-01-02 remit_months=3",
        ),
        (
            "remit_e911",
            ("alpha", "1.94", "2024-01-01"),
            {"ref": "R1"},
            "e911-remittance county=alpha amount=1.94 collected=2024-01-01 ref=R1",
        ),
        (
            "close_directory",
            ("2024-04-01", "2025-04-01"),
            {"county": "alpha"},
            "directory delivered=2024-04-01 until=2025-04-01 county=alpha",
        ),
    ],
)
def test_so_is_a_row_of_a_tariff(book, command, arguments, keywords, row):
    getattr(book.tariffs, command)("fibernet-wv", *arguments, **keywords, on="2024-03-01")
    imported = load(book, f"2024-03-01 {row} tariff=fibernet-wv")
    assert (imported.recorded, imported.duplicates) == (0, 1)


def test_every_type_of_row_has_a_method_that_returns_its_event():
    modules = pkgutil.walk_packages(tollbook.api.__path__, "tollbook.api.")
    returned = {
        getattr(method.__annotations__["return"], "row", "")
        for module in modules
        for _, kind in inspect.getmembers(import_module(module.name), inspect.isclass)
        for name, method in inspect.getmembers(kind, inspect.isfunction)
        if kind.__module__ == module.name and name[0] != "_" and "options" in method.__annotations__
    }
    returning_something_else = {"open": "open_account", "apply": "apply", "void": "void"}
    assert row_types().keys() - returned == returning_something_else.keys()
    assert all(hasattr(tollbook.Book, name) for name in returning_something_else.values())
