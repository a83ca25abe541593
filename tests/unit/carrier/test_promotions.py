import pytest

from tests.billing import HOME_CONNECT, close
from tests.orders import BUSINESS, assessed, order, revise
from tests.support import findings, load, reports, unmet
from tollbook.domain.core.errors import BadInput, Forbidden

SPARKLIGHT = "sparklight-interstate"


def promotion(tariff, details, last="2024-05-15"):
    days = f"first_day=2024-03-31 last_day={last}"
    return f"2024-03-01 promotion tariff={tariff} ref=P {days} {details}\n"


@pytest.mark.clause("fibernet-wv", "2.15", "13.1.2")
@pytest.mark.clause("mettel-ok", "3.6.1")
@pytest.mark.parametrize(
    ("tariff", "kind", "last", "too_late"),
    [
        ("fibernet-wv", "monthly", "2024-08-31", "2024-09-01"),
        ("fibernet-wv", "demonstration", "2024-03-31", "2024-04-01"),
        ("mettel-ok", "usage", "2025-02-28", "2025-03-01"),
    ],
)
def test_a_promotion_has_a_longest_length(book, tariff, kind, last, too_late):
    book.promotions.announce(tariff, "P1", kind, "2024-03-01", last, on="2024-02-01")
    with pytest.raises(Forbidden, match=f"may run to {last}"):
        book.promotions.announce(tariff, "P2", kind, "2024-03-01", too_late, on="2024-02-01")


@pytest.mark.clause("fibernet-wv", "13.1.1")
@pytest.mark.clause("fidelity-mo", "4.8.1")
@pytest.mark.clause("mettel-ok", "3.6.2", "3.6.3", "3.6.4")
@pytest.mark.parametrize(
    ("tariff", "competitive", "latest"),
    [
        ("fibernet-wv", "no", 20),
        ("fidelity-mo", "no", 10),
        ("mettel-ok", "no", 5),
        ("mettel-ok", "yes", 20),
        (SPARKLIGHT, "no", 5),
    ],
)
def test_the_commission_hears_of_a_promotion_in_time(book, tariff, competitive, latest):
    for day in (latest, latest + 1):
        details = f"first_day=2024-03-20 last_day=2024-04-01 competitive={competitive}"
        load(book, f"2024-03-{day:02} promotion tariff={tariff} ref=P{day} kind=gift {details}")
    assert findings(book, "2024-04-01") == [
        ("promotion-unlawful", f"2024-03-{latest + 1:02}", None)
    ]


@pytest.mark.clause("mettel-ok", "3.6.6")
@pytest.mark.clause("sparklight-interstate", "Promotional Offerings")
@pytest.mark.parametrize("tariff", ["mettel-ok", SPARKLIGHT])
def test_a_promotion_that_ran_a_year_rests_180_days(book, tariff):
    def announce(ref, first, last):
        book.promotions.announce(tariff, ref, "usage", first, last, name="Spring", on="2022-12-01")

    announce("P1", "2023-01-01", "2023-06-30")
    with pytest.raises(Forbidden, match="may run to 2023-12-31"):
        announce("P2", "2023-07-01", "2024-01-01")
    announce("P2", "2023-07-01", "2023-12-31")
    with pytest.raises(Forbidden, match="again from 2024-06-29"):
        announce("P3", "2024-06-28", "2024-07-31")
    announce("P3", "2024-06-29", "2024-07-31")


@pytest.mark.clause("fibernet-wv", "13.1.3")
@pytest.mark.parametrize(
    ("details", "april", "may"),
    [("", "0.00", "28.50"), ("percent=10", "51.30", "54.15"), ("amount=7", "50.00", "53.50")],
)
def test_a_monthly_discount_runs_to_the_promotions_last_day(book, details, april, may):
    rows = f"2024-03-31 open A1 {BUSINESS} bill_day=1\n2024-03-31 enrollment A1 promotion=P"
    bills = close(book, "2024-06-01", promotion("fibernet-wv", f"kind=monthly {details}") + rows)
    assert [amount for _, amount in bills] == [april, may, "57.00"]


@pytest.mark.clause("mettel-ok", "3.6.5")
def test_a_rejected_promotion_takes_no_one_after_its_end(book):
    load(
        book,
        promotion("mettel-ok", "kind=usage") + "2024-01-01 open A1 tariff=mettel-ok class=business",
    )
    book.promotions.end("mettel-ok", "P", "rejected", on="2024-03-10")
    with pytest.raises(Forbidden, match="to 2024-03-10"):
        book.promotions.enroll("A1", "P", on="2024-04-01")
    with pytest.raises(BadInput, match="no promotion 'Q'"):
        load(book, "2024-04-01 enrollment A1 promotion=Q")


def test_a_usage_discount_falls_on_the_calls_of_its_days(book):
    rows = promotion("sebastian-interstate", "kind=usage percent=50", "2024-04-10")
    rows += f"2024-03-31 {HOME_CONNECT}\n2024-03-31 enrollment A1 promotion=P"
    calls = """
        c1 5595550101 2125550150 2024-04-09T10:00 16200
        c2 5595550101 2125550150 2024-04-11T10:00 600
    """
    assert close(book, "2024-05-01", rows, calls)[-1][1] == f"{17.50 + 2.00 / 2 + 1.00:.2f}"


def test_a_promotion_waives_the_charges_of_an_order(book):
    rows = promotion("fibernet-wv", "kind=nonrecurring") + f"2024-03-31 open A1 {BUSINESS}\n"
    rows += "2024-04-01 enrollment A1 promotion=P" + order("2024-04-01", "kind=add-line")
    assert assessed(book, rows)[-1] == ("promotion.P", "-34.00")


@pytest.mark.clause("fidelity-mo", "4.8.1", "4.8.2")
def test_a_customer_takes_a_promotion_once_for_each_service(book):
    rows = promotion("fidelity-mo", "kind=gift")
    for account, plan in (("A1", "flat-rate"), ("A2", "flat-rate"), ("A3", "distance")):
        rows += f"2024-01-01 open {account} tariff=fidelity-mo class=residential"
        rows += f" customer=C plan={plan}\n"
    load(book, rows)
    for account in ("A1", "A3"):
        book.promotions.enroll(account, "P", on="2024-04-01")
    with pytest.raises(Forbidden) as refused:
        book.promotions.enroll("A2", "P", on="2024-04-01")
    assert unmet(refused.value) == ["4.8.1"]
    load(book, "2024-04-01 enrollment A2 promotion=P")
    assert findings(book, "2024-04-01") == [("enrollment-unlawful", "2024-04-01", None)]


def rate_reports(book):
    found = reports(book, "2024-06-01")
    return [type(each).__name__ for each in found if each.code == "rate-notice-short"]


@pytest.mark.clause("mettel-ok", "2.7.6", "2.7.7")
@pytest.mark.clause("sparklight-interstate", "Billing and Billing Disputes")
@pytest.mark.parametrize("tariff", ["mettel-ok", SPARKLIGHT])
@pytest.mark.parametrize(
    ("notice", "competitive", "reported"),
    [
        ("05-12", False, []),
        ("05-13", False, ["Finding"]),
        ("06-01", True, []),
        ("", False, ["Unchecked"]),
    ],
)
def test_an_increase_needs_twenty_days_of_notice(
    book, tmp_path, tariff, notice, competitive, reported
):
    price = "[prices.calls.directory]\namount = "
    assert book.tariffs.notice_warnings(revise(book, tmp_path, tariff, f"{price}0.10")) == []
    if notice:
        book.tariffs.give_rate_notice(
            tariff, "2024-06-01", competitive=competitive, on=f"2024-{notice}"
        )
    assert book.as_of("2024-06-01").can_raise_rates(tariff).eligible == (not reported)
    adopted = revise(book, tmp_path, tariff, f"{price}0.11", "2024-06-01")
    assert (rate_reports(book), len(book.tariffs.notice_warnings(adopted))) == (
        reported,
        len(reported),
    )


@pytest.mark.clause("sebastian-interstate", "1.1")
@pytest.mark.clause("sparklight-interstate", "Applicability of Document")
@pytest.mark.parametrize(
    ("tariff", "change", "notice", "reported"),
    [
        ("sebastian-interstate", "[due]\ndays = 25", "05-02", []),
        ("sebastian-interstate", "[due]\ndays = 25", "05-03", ["Finding"]),
        ("sebastian-interstate", "[prices.plans.home-connect]\nmonthly = 18", "05-03", ["Finding"]),
        (SPARKLIGHT, "[due]\ndays = 25", "06-02", ["Finding"]),
        ("fibernet-wv", "[prices.plans.local]\nmonthly = 99", "06-02", []),
    ],
)
def test_a_change_of_terms_needs_the_notice_that_is_filed(
    book, tmp_path, tariff, change, notice, reported
):
    book.tariffs.give_rate_notice(tariff, "2024-06-01", on=f"2024-{notice}")
    revise(book, tmp_path, tariff, change, "2024-06-01")
    assert rate_reports(book) == reported


@pytest.mark.clause("mettel-ok", "5.2.6.C")
@pytest.mark.parametrize(("notice", "reported"), [("05-02", []), ("05-03", ["Finding"])])
def test_a_new_state_usf_factor_needs_thirty_days_of_notice(book, notice, reported):
    rows = f"""
        2024-{notice} rate-notice tariff=mettel-ok kind=state-usf first_day=2024-06-01
        2024-06-01 rate tariff=mettel-ok kind=state-usf amount=0.5
    """
    load(book, rows)
    assert rate_reports(book) == reported
