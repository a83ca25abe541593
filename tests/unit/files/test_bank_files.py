from datetime import date
from decimal import Decimal

import pytest

from tests.unit.files.samples import BANK_ACCOUNT, LOCKBOX, entry, nacha, stream
from tollbook.adapters.files.bank import read_bank_file
from tollbook.domain.core.errors import BadInput

CREDIT = entry(22, 4250, "ADA EXAMPLE", "A1", addenda="05March bill")
CREDITS = nacha("CIE", CREDIT)


def items(content):
    return read_bank_file(stream(content)).items


def test_lockbox_checks_are_payments_on_the_day_of_deposit():
    assert [(i.day, i.amount, i.account, i.name, i.check_number) for i in items(LOCKBOX)] == [
        (date(2024, 3, 5), Decimal("42.50"), "A1", "ADA EXAMPLE", "180"),
        (date(2024, 3, 5), Decimal("10.00"), "", "BO SAMPLE", "77"),
    ]


def test_a_customer_initiated_credit_is_a_payment():
    (item,) = items(CREDITS)
    assert (item.day, item.amount, item.account) == (date(2024, 3, 5), Decimal("42.50"), "A1")
    assert (item.name, item.memo, item.trace) == ("ADA EXAMPLE", "March bill", "011000010000001")


def test_the_settlement_day_rules_over_the_effective_date():
    assert items(nacha("CIE", CREDIT, settled="066"))[0].day == date(2024, 3, 6)


def test_a_return_names_the_original_trace_and_is_dated_by_its_file():
    returned = entry(26, 4250, "A1", "ADA EXAMPLE", addenda="99R01011000010000042")
    (item,) = items(nacha("WEB", returned))
    assert (item.original_trace, item.return_code) == ("011000010000042", "R01")
    assert (item.day, item.returned, item.account) == (date(2024, 3, 6), "debit", "A1")


def test_every_other_entry_is_reported_as_skipped():
    entries = [
        entry(27, 100, "A1", "ADA"),
        entry(22, 100, "A1", "ADA"),
        entry(23, 0, "A1", "ADA"),
        entry(21, 0, "A1", "ADA", addenda=f"98C01011000010000042      01100001{BANK_ACCOUNT}"),
        entry(26, 100, "A1", "ADA", addenda="99R68011000010000042"),
    ]
    file = read_bank_file(stream(nacha("PPD", *entries)))
    kinds = ["debit", "credit", "prenote", "notice-of-change", "disputed-return"]
    assert [item.kind for item in file.items] == kinds
    assert len(file.warnings) == len(kinds)
    assert BANK_ACCOUNT not in repr(file)


def test_no_bank_account_number_is_kept():
    assert BANK_ACCOUNT not in repr(items(LOCKBOX) + items(CREDITS))


def test_trimmed_or_unbroken_lines_read_the_same():
    trimmed = "\r\n".join(line.rstrip() for line in CREDITS.splitlines())
    assert items(trimmed) == items(CREDITS.replace("\n", "")) == items(CREDITS)


def test_payments_that_share_a_trace_number_have_refs_of_their_own():
    assert len({item.ref for item in items(nacha("CIE", CREDIT, CREDIT))}) == 2
    assert items(CREDITS)[0].ref != items(CREDITS.replace("240305", "240405"))[0].ref


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CREDITS.replace("0000004250ADA", "0000004251ADA"), "batch's credit total"),
        (CREDITS.replace("622011", "622021"), "batch's entry hash"),
        (CREDITS.replace("9000001", "9000002"), "count of batches"),
        (CREDITS.partition("9000001")[0], "cut short"),
        (CREDITS.replace("0000004250ADA", "00000042.5ADA"), "amount.*not all digits"),
        (LOCKBOX.replace("0000004250", "0000004251"), "batch's total"),
        (LOCKBOX.replace("00020000005250", "00030000005250"), "lockbox's count"),
        (LOCKBOX.replace("40010016019A1\n", ""), "record count"),
        (LOCKBOX.replace("40010016", "40010026"), "memo is not for"),
        ("01,011000015,EXAMPLE,240305", "BAI2"),
        ("date,amount\n", "neither"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_does_not_add_up_is_refused(content, cause):
    with pytest.raises(BadInput, match=cause):
        items(content)
