from datetime import date

import pytest

from tests.support import balance, load, reports
from tests.unit.files.samples import LOCKBOX, entry, nacha, stream
from tollbook.domain.core.errors import BadInput, CannotHaveHappened, InvalidValue, NotFound

TRACE = "011000010000007"
STRAY = "lockbox-0012345-20240305-001-002"
PAID = f"2024-03-01 payment A1 ref=P1 amount=25 trace={TRACE}"


@pytest.fixture(autouse=True)
def accounts(book):
    load(
        book,
        """2024-01-01 open A1 tariff=mettel-ok class=residential
           2024-01-01 open A2 tariff=mettel-ok class=residential""",
    )


def returned(code=26, account="", trace=9):
    return entry(code, 2500, account, "ADA EXAMPLE", trace, f"99R01{TRACE}")


def bank(book, *files, **options):
    result = book.bank.import_file(*map(stream, files), **options)
    return result.payments, result.dishonors, result.held, result.duplicates


def held(book, **moment):
    return book.as_of("2024-03-31", **moment).held_payments().items


def test_a_check_that_names_an_account_is_paid_in_and_the_other_is_held(book):
    assert bank(book, LOCKBOX) == (1, 0, 1, 0)
    assert (balance(book, "2024-03-04"), balance(book, "2024-03-05")) == ("0.00", "-42.50")
    assert [(i.ref, str(i.amount), i.reason) for i in held(book)] == [
        (STRAY, "10.00", "it names no account")
    ]
    assert [(each.code, each.account) for each in reports(book, "2024-03-31")] == [
        ("bank-item-held", STRAY)
    ]


def test_a_file_is_recorded_once_and_a_dry_run_records_nothing(book):
    assert bank(book, LOCKBOX, dry_run=True) == (1, 0, 1, 0)
    assert bank(book, LOCKBOX, LOCKBOX) == (1, 0, 1, 2)
    assert bank(book, LOCKBOX, LOCKBOX.replace("9A1", "9A2")) == (0, 0, 0, 4)
    assert (balance(book, "2024-03-31"), balance(book, "2024-03-31", "A2")) == ("-42.50", "0.00")


def test_an_item_that_changed_refuses_every_file(book):
    bank(book, LOCKBOX)
    changed = LOCKBOX.replace("4250", "4251").replace("5250", "5251")
    with pytest.raises(BadInput, match=r"row 4.*other content"):
        bank(book, nacha("CIE", entry(22, 900, "BO SAMPLE", "A2")), changed)
    assert balance(book, "2024-03-31", "A2") == "0.00"


@pytest.mark.parametrize("given", ["a1", "A3"])
def test_only_an_exact_match_with_an_open_account_is_paid_in(book, given):
    load(book, "2024-03-06 open A3 tariff=mettel-ok class=residential")
    assert bank(book, nacha("CIE", entry(22, 900, "BO SAMPLE", given))) == (0, 0, 1, 0)


def test_a_held_payment_stays_held_when_its_account_appears(book):
    file = nacha("CIE", entry(22, 900, "BO SAMPLE", "A3"))
    bank(book, file)
    load(book, "2024-03-08 open A3 tariff=mettel-ok class=residential")
    assert bank(book, file) == (0, 0, 0, 1)
    assert book.bank.assign(held(book)[0].ref, "A3").on == date(2024, 3, 8)


def test_a_held_payment_is_assigned_once_on_the_banks_day(book):
    bank(book, LOCKBOX)
    with pytest.raises(InvalidValue, match="bank's day"):
        book.bank.assign(STRAY, "A2", on="2024-03-20")
    with pytest.raises(NotFound):
        book.bank.assign(STRAY, "A9")
    assigned = book.bank.assign(STRAY, "A2", key="k1")
    assert book.bank.assign(STRAY, "A2", key="k1").position == assigned.position
    assert (balance(book, "2024-03-05", "A2"), held(book)) == ("-10.00", ())
    assert len(held(book, known_at=assigned.position - 2)) == 1
    book.void(assigned, "this leaves the payment standing")
    with pytest.raises(CannotHaveHappened, match="assigned to A2"):
        book.bank.assign(STRAY, "A1")
    assert bank(book, LOCKBOX) == (0, 0, 0, 2)


def test_voiding_the_payment_holds_the_item_again(book):
    bank(book, LOCKBOX)
    book.void(book.bank.assign(STRAY, "A2").position - 1, "the wrong account")
    assert [item.ref for item in held(book)] == [STRAY]
    book.bank.assign(STRAY, "A1")
    assert (balance(book, "2024-03-05"), balance(book, "2024-03-05", "A2")) == ("-52.50", "0.00")


def test_an_item_is_dismissed_only_with_a_reason(book):
    bank(book, LOCKBOX)
    with pytest.raises(CannotHaveHappened, match="say why"):
        book.bank.dismiss(STRAY, " ")
    book.bank.dismiss(STRAY, "sent back to the payer", on="2024-03-31")
    assert (held(book), book.as_of("2024-03-30").held_payments().total) == ((), 10)
    with pytest.raises(CannotHaveHappened, match="dismissed"):
        book.bank.assign(STRAY, "A1")


def test_a_return_dishonors_the_payment_with_its_trace_and_amount(book):
    load(book, f"{PAID}\n2024-03-01 payment A2 ref=P2 amount=26 trace={TRACE}")
    file = nacha("WEB", returned())
    assert (bank(book, file), bank(book, file)) == ((0, 1, 0, 0), (0, 0, 0, 1))
    dishonor = book.as_of("2024-03-31").history("A1").events[-1]
    assert (dishonor.on, dishonor.of, dishonor.reason) == (date(2024, 3, 6), "P1", "r01")
    book.close_day("2024-03-06")
    assert balance(book, "2024-03-06") == "15.00"


def test_a_return_finds_a_payment_in_a_later_file_of_the_same_import(book):
    credit = nacha("CIE", entry(22, 2500, "ADA EXAMPLE", "A1", trace=7))
    assert bank(book, nacha("WEB", returned()), credit) == (1, 1, 0, 0)


@pytest.mark.parametrize(
    ("rows", "item", "why"),
    [
        (f"{PAID}\n{PAID.replace('A1', 'A2')}", returned(), "several payments"),
        (PAID.replace("03-01", "03-07"), returned(), "comes before"),
        (PAID.replace("=25", "=26"), returned(), "no payment"),
        (f"{PAID}\n2024-03-04 dishonor A1 of=P1", returned(), "dishonored already"),
        (PAID, returned(code=21), "returns a credit"),
        (PAID, returned(account="A2"), "names another account"),
    ],
)
def test_a_doubtful_return_is_held(book, rows, item, why):
    load(book, rows)
    assert bank(book, nacha("WEB", item)) == (0, 0, 1, 0)
    assert why in held(book)[0].reason


def test_an_old_payment_with_the_same_trace_is_not_taken_for_the_one_returned(book):
    load(
        book,
        f"""2023-01-01 open A3 tariff=mettel-ok class=residential
            2023-06-01 payment A3 ref=P1 amount=25 trace={TRACE}""",
    )
    assert bank(book, nacha("WEB", returned())) == (0, 0, 1, 0)


def test_a_return_waits_while_a_payment_that_it_may_undo_is_held(book):
    load(book, PAID)
    credit = nacha("CIE", entry(22, 2500, "BO SAMPLE", "??", trace=7))
    assert bank(book, credit, nacha("WEB", returned())) == (0, 0, 2, 0)


def test_two_returns_do_not_undo_one_payment(book):
    load(book, PAID)
    assert bank(book, nacha("WEB", returned(), returned(trace=10))) == (0, 1, 1, 0)


def test_a_held_return_is_assigned_to_a_payment_of_its_amount(book):
    bank(book, nacha("WEB", returned()))
    load(book, f"{PAID}\n2024-03-01 payment A1 ref=P2 amount=30")
    ref = held(book)[0].ref
    with pytest.raises(InvalidValue, match="name the payment"):
        book.bank.assign(ref, "A1")
    with pytest.raises(CannotHaveHappened, match="returned whole"):
        book.bank.assign(ref, "A1", payment="P2")
    book.bank.assign(ref, "A1", payment="P1")
    assert (balance(book, "2024-03-06"), held(book)) == ("-30.00", ())
