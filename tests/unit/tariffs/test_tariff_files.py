from datetime import date
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.support import balance, load
from tollbook.adapters.files.tariff_file import load_tariff
from tollbook.domain.core.errors import BadTariff
from tollbook.tariffs import shipped

EXTENDS = 'id = "example-tel"\nextends = "mettel-ok"\n'
UNPAID = """
    2024-01-01 open A1 tariff={} class=business
    2024-01-05 bill A1 ref=B1 amount=100.00
"""


@pytest.fixture
def written(tmp_path):
    def write(text, name="own.toml", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return write


@pytest.mark.parametrize("tariff", shipped.shipped_ids())
def test_each_shipped_tariff_is_sound(tariff):
    assert load_tariff(tariff).id == tariff


def test_an_extension_changes_one_figure_and_keeps_the_rest(book, written):
    book.tariffs.adopt(written(f"{EXTENDS}[late_charge]\npercent = 1.25"))
    load(book, UNPAID.format("example-tel"))
    book.close_day("2024-01-31")
    assert balance(book, "2024-01-18") == "101.25"


def test_an_extension_can_remove_a_rule_and_extend_another_file(written):
    written(f"{EXTENDS}[due]\ndays = 20", "base.toml")
    terms = load_tariff(written('extends = "base.toml"\nlate_charge = false')).terms(
        date(2024, 1, 1)
    )
    assert (terms.due.days, terms.late_charge) == (20, None)


def test_a_revision_in_the_file_takes_effect_on_its_day(book, written):
    revision = "[[revision]]\nfrom = 2024-02-18\nlate_charge.percent = 1"
    book.tariffs.adopt(written(EXTENDS + revision))
    load(book, UNPAID.format("example-tel"))
    book.close_day("2024-02-29")
    assert balance(book, "2024-02-18") == "102.50"


def test_a_revision_adopted_late_is_answered_by_corrections(book, written):
    with freeze_time("2024-03-20"):
        load(book, UNPAID.format("mettel-ok"))
        book.close_day()
    with freeze_time("2024-03-25"):
        book.tariffs.adopt(
            written('extends = "mettel-ok"\nlate_charge.percent = 1'), on="2024-02-01"
        )
        book.close_day()
    assert balance(book, "2024-03-18") == "103.50"
    assert balance(book, "2024-03-18", known_at="2024-03-24") == "104.50"


def test_a_dated_revision_of_a_shipped_tariff_leaves_earlier_days_alone(book, written):
    book.tariffs.adopt(written('extends = "mettel-ok"\nlate_charge.percent = 1'), on="2024-02-01")
    load(book, UNPAID.format("mettel-ok"))
    book.close_day("2024-02-29")
    assert balance(book, "2024-02-18") == "102.50"


def test_a_book_keeps_its_text_when_the_file_changes(book, written):
    book.tariffs.adopt(written(f"{EXTENDS}due.days = 20"))
    written(f"{EXTENDS}due.days = 5")
    assert book.tariffs.get("example-tel").terms(date(2024, 1, 1)).due.days == 20


def test_adopting_the_same_text_again_records_nothing(book):
    assert book.tariffs.adopt("mettel-ok").position == book.tariffs.adopt("mettel-ok").position


def test_a_page_that_adds_a_rule_does_not_reach_back():
    tariff = load_tariff("fidelity-mo")
    assert tariff.terms(date(2000, 11, 16)).disputes.fallback is None
    assert tariff.terms(date(2000, 11, 17)).disputes.fallback.percent == 50


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_the_same(written, encoding):
    text = f"{EXTENDS}rates.deposit-short = 4.28\n".replace("\n", "\r\n")
    assert load_tariff(written(text, encoding=encoding)).rate(
        "deposit-short", date(2024, 1, 1)
    ) == Decimal("4.28")


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        ("late_charge.precent = 1", "late_charge.precent", "did you mean 'percent'"),
        ("late_chrage.percent = 1", "late_chrage", "did you mean 'late_charge'"),
        ("late_charge.percent = -1", "late_charge.percent", "negative"),
        ('due.days = "soon"', "due.days", "whole number"),
        ("due.days = 99999999", "due.days", "at most"),
        ("returned_check.amount = 1.005", "returned_check.amount", "fraction of a cent"),
        ('late_charge.classes = ["home"]', "late_charge.classes[1]", "residential"),
        ("disconnection.rudeness.notice_days = 3", "disconnection.rudeness.clause", "is missing"),
        ("deposit.interest.percent = 3", "deposit.interest", "either percent or rate"),
        ('deposit.interest.rate = "prime"', "deposit.interest.rate", "not known"),
        ("rates.deposit-shrot = 3", "", "did you mean 'deposit-short'"),
        ("due = 3", "due", "must be a table"),
        ('zone = "Oklahoma"', "", "time zone"),
        ("format = 2", "format", "reads tariff format 1"),
        ("[[revision]]\ndue.days = 3", "revision.from", "is missing"),
        ('[[revision]]\nfrom = 2030-01-01\ndue.days = "x"', "due.days", "whole number"),
        ("due.days = ", "", "not valid TOML"),
    ],
)
def test_a_faulty_file_is_refused_with_the_key_and_the_reason(written, text, key, cause):
    with pytest.raises(BadTariff, match=cause) as refusal:
        load_tariff(written(EXTENDS + text))
    assert [(fault.file, fault.column) for fault in refusal.value.faults] == [("own.toml", key)]


def test_a_file_that_extends_itself_is_refused(written):
    with pytest.raises(BadTariff, match="circle"):
        load_tariff(written('extends = "own.toml"'))


def test_a_fault_names_the_file_that_holds_its_key(written):
    written(f"{EXTENDS}due.days = -1", "base.toml")
    with pytest.raises(BadTariff, match=r"base\.toml, due\.days"):
        load_tariff(written('extends = "base.toml"\ndue.grace_days = 1'))
