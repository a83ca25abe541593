from decimal import Decimal

import pytest

from tests.billing import OKLAHOMA, close, lines
from tests.support import activity_csv, findings, load, reports
from tollbook.domain.core.errors import TollbookError

CHARGES = """
    2024-04-02 charge A1 amount=101.25
    2024-04-02 charge A1 amount=500 part=unregulated
"""


def recovery(day, percent):
    return f"{day} rate tariff=mettel-ok kind=state-usf amount={percent}\n"


def approved(day, percent):
    return f"{day} usf-factor tariff=mettel-ok percent={percent}\n"


def reported(book, code):
    found = (each for each in reports(book, "2025-12-31") if each.code == code)
    return [(type(each).__name__, str(each.date)) for each in found]


@pytest.mark.clause("mettel-ok", "5.2.6.A.2", "5.2.6.A.3", "5.2.6.A.4")
@pytest.mark.clause("mettel-ok", "5.2.6.B.2", "5.2.6.B.3", "5.2.6.B.4")
@pytest.mark.parametrize("service_class", ["residential", "business"])
def test_the_fund_is_an_untaxed_line_on_the_regulated_charges(book, service_class):
    tax = "2024-01-01 tax tariff=mettel-ok jurisdiction=ok name=Sales kind=sales percent=20\n"
    close(book, "2024-05-01", tax + OKLAHOMA.replace("residential", service_class) + CHARGES)
    # 0.4% of 101.25 is 0.405, and 20% of 601.25 is 120.25.
    assert lines(book, category="usf") == [("Oklahoma Universal Service Fund", "0.41")]
    assert lines(book, category="tax") == [("Sales", "120.25")]


@pytest.mark.clause("mettel-ok", "5.2.6.B.5")
def test_the_register_sets_contributions_beside_what_was_recovered(book):
    close(book, "2024-05-01", OKLAHOMA + CHARGES)
    for ref, amount, day in (("C1", "1.00", "04-15"), ("C2", "0.25", "05-15"), ("C3", 9, "06-15")):
        book.tariffs.pay_usf_contribution("mettel-ok", ref, amount, on=f"2024-{day}")
    months = book.as_of("2024-05-31").state_usf()
    assert [(m.month, m.paid, m.recovered, m.over_recovered) for m in months] == [
        ("2024-04", 1, 0, -1),
        ("2024-05", Decimal("0.25"), Decimal("0.41"), Decimal("-0.84")),
    ]


def test_the_register_is_printed(cli, tmp_path):
    rows = "2024-04-15 usf-contribution tariff=mettel-ok ref=C1 amount=3"
    (tmp_path / "fund.csv").write_text(activity_csv(rows))
    cli("import fund.csv")
    assert cli("register state-usf --json").json["months"][0]["over_recovered"] == "-3.00"
    assert "mettel-ok,2024-04,3.00,0.00,-3.00" in cli("register state-usf --csv").out


@pytest.mark.clause("mettel-ok", "5.2.6.B.1")
@pytest.mark.parametrize(
    ("rows", "days"),
    [
        (recovery("2024-02-01", 9), []),
        (approved("2024-01-01", "0.4"), []),
        (approved("2024-01-01", "0.39") + approved("2024-04-01", "0.3"), ["2024-01-01"]),
        (approved("2024-01-01", "0.5") + recovery("2024-02-01", "0.51"), ["2024-02-01"]),
        (approved("2024-01-01", "0.3") + recovery("2024-01-01", "0.3"), []),
    ],
)
def test_customers_pay_no_higher_a_factor_than_the_commission_approved(book, rows, days):
    load(book, rows)
    assert reported(book, "usf-factor-excess") == [("Finding", day) for day in days]


def test_a_factor_is_a_percentage(book):
    with pytest.raises(TollbookError, match="at most 100"):
        book.tariffs.set_usf_factor("mettel-ok", 101)


@pytest.mark.clause("mettel-ok", "5.2.6.C.1", "5.2.6.C.2", "5.2.6.C.3")
@pytest.mark.parametrize(
    ("notice", "lawful"), [("05-02", True), ("05-03", False), ("06-09", False)]
)
def test_a_new_factor_waits_thirty_days_from_the_letter(book, notice, lawful):
    book.tariffs.give_rate_notice("mettel-ok", "2024-06-01", kind="state-usf", on=f"2024-{notice}")
    load(book, recovery("2024-06-01", "0.3"))
    late = [("rate-notice-short", "2024-06-01", None)]
    assert findings(book, "2024-07-01") == ([] if lawful else late)


@pytest.mark.clause("mettel-ok", "5.2.6.C.5")
@pytest.mark.parametrize(
    ("factors", "again", "report"),
    [
        ("", "2025-02-01", None),
        ("", "2025-01-31", "Unchecked"),
        (approved("2024-01-01", 1), "2025-01-31", "Finding"),
        (approved("2024-01-01", 1) + approved("2024-03-01", 1), "2024-04-01", "Finding"),
        (approved("2024-01-01", 1) + approved("2024-03-01", 2), "2024-04-01", None),
        (approved("2024-01-01", 1) + approved("2024-03-01", 2), "2024-03-31", "Finding"),
    ],
)
def test_the_factor_is_revised_yearly_or_quarterly_after_the_commissions(
    book, factors, again, report
):
    load(book, factors + recovery("2024-02-01", "0.5") + recovery(again, "0.6"))
    assert reported(book, "usf-revision-early") == ([(report, again)] if report else [])
