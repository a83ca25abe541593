import pytest

from tests.billing import FLAT_LINE, HOME_CONNECT, OKLAHOMA, close, lines
from tests.support import balance, findings, load
from tollbook.domain.core.errors import BadInput, Forbidden

TWO_HOURS = "c1 4055550101 4055550150 2024-04-02T12:00 7200 miles=20"  # 20.46
FEE = "2024-01-01 e911-fee tariff=fibernet-wv county=alpha amount=2.00"
IN_ALPHA = f"{FEE}\n2024-03-31 {FLAT_LINE} county=alpha\n"
TALK = "2024-03-31 open A1 tariff=fidelity-mo class=residential plan=talk-250 bill_day=1\n"


@pytest.mark.clause("mettel-ok", "2.7.1", "2.9.1", "2.9.2", "2.9.3", "5.2.6")
def test_sales_taxes_stand_alone_other_taxes_together_and_the_fund_is_untaxed(book):
    rows = f"""
        {OKLAHOMA}
        2024-03-31 jurisdictions A1 jurisdictions=Anytown
        2024-01-01 tax tariff=mettel-ok jurisdiction=OK name="State sales" kind=sales percent=50
        2024-01-01 tax tariff=mettel-ok jurisdiction=federal name=Excise kind=excise percent=3
        2024-01-01 tax tariff=mettel-ok jurisdiction=anytown name=Franchise per_line=0.25
        2024-01-01 tax tariff=mettel-ok jurisdiction=elsewhere name=Other kind=sales percent=9
    """
    close(book, "2024-05-01", rows, TWO_HOURS)
    assert lines(book)[1:] == [
        ("Oklahoma Universal Service Fund", "0.08"),
        ("Other taxes and assessments", "0.86"),
        ("State sales", "10.23"),
    ]
    (month,) = book.as_of().usf_billed()
    assert (month.month, str(month.base), str(month.amount)) == ("2024-05", "20.46", "0.08")


@pytest.mark.clause("fidelity-mo", "2.9.1", "2.9.2", "2.9.3", "2.9.5")
def test_an_exemption_holds_for_its_own_jurisdiction(book):
    rows = f"""{TALK}
        2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=2
        2024-01-01 tax tariff=fidelity-mo jurisdiction=mo name=Sales kind=sales percent=4
        2024-01-01 tax tariff=fidelity-mo jurisdiction=federal name=Excise percent=10
        2024-04-15 exemption A1 kind=tax jurisdiction=MO
        2024-05-15 exemption-end A1 kind=tax jurisdiction=MO
    """
    # 21.50, with 0.43 for the fund, 2.15 of excise and 0.86 of sales tax
    assert [amount for _, amount in close(book, "2024-06-01", rows)] == ["24.94", "24.08", "24.94"]
    assert lines(book, category="usf") == [("Missouri Universal Service Fund", "0.43")]


@pytest.mark.clause("fidelity-mo", "2.9.5")
def test_a_required_fund_rate_stops_the_bill_until_it_is_supplied(book):
    load(book, TALK)
    assert "kind=state-usf" in book.close_day("2024-04-01").troubles[0].text
    rate = "2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0"
    assert close(book, "2024-04-01", rate) == [("2024-04-01", "21.50")]


@pytest.mark.clause(
    "sparklight-interstate",
    "Universal Service Fund (USF) Fee",
    "Taxes",
    "Billing and Billing Disputes",
)
def test_the_federal_fund_falls_on_a_price_sheets_interstate_charges(book, examples):
    book.tariffs.adopt(examples / "sparklight-prices.toml")
    rows = """
        2024-03-31 open A1 tariff=example-cable class=business bill_day=1 line=5805550101
        2024-01-01 rate tariff=example-cable kind=federal-usf amount=30
        2024-01-01 tax tariff=example-cable jurisdiction=federal name=Fee percent=10 applies_to=toll
    """
    close(book, "2024-05-01", rows, "c1 5805550101 2125550150 2024-04-02T10:00 600")
    assert [amount for _, amount in lines(book)] == ["1.10", "2.00", "0.93", "0.11"]
    assert lines(book)[-1][0] == "Other taxes and assessments"


@pytest.mark.clause("sebastian-interstate", "3.5.1", "3.5.8")
@pytest.mark.clause("fibernet-wv", "2.16.1")
@pytest.mark.parametrize(
    ("opening", "tariff", "tax", "back"),
    [
        (HOME_CONNECT, "sebastian-interstate", "0.70", "-0.35"),
        (FLAT_LINE, "fibernet-wv", "2.28", "-1.14"),
    ],
)
def test_a_tax_has_its_own_line_and_goes_back_with_its_charge(book, opening, tariff, tax, back):
    rows = f"""
        2024-02-29 {opening}
        2024-02-29 jurisdictions A1 jurisdictions=anytown
        2024-01-01 tax tariff={tariff} jurisdiction=anytown name=City kind=excise percent=4
        2024-04-15 disconnect A1 reason=customer
    """
    close(book, "2024-04-15", rows)
    assert [lines(book, n, category="tax") for n in (1, 2)] == [[("City", tax)], [("City", back)]]


def test_a_tax_needs_one_rate_and_an_exemption_a_known_kind(book):
    with pytest.raises(BadInput, match="either percent or per_line"):
        load(book, "2024-01-01 tax tariff=mettel-ok jurisdiction=ok name=Sales")
    load(book, f"2024-03-31 {HOME_CONNECT}")
    with pytest.raises(Forbidden, match="did you mean 'disability'"):
        book.account("A1").billing.exempt("disabilty")


def centrex(account, count):
    opening = "tariff=fibernet-wv class=business plan=centrex bill_day=1 county=alpha"
    return f"\n2024-03-31 open {account} {opening} lines={count}\n"


@pytest.mark.clause("fibernet-wv", "2.16.3")
def test_a_centrex_line_pays_an_eighth_of_the_fee_rounded_up(book):
    close(book, "2024-04-01", FEE.replace("2.00", "1.75") + centrex("A1", 1))
    assert lines(book, category="e911") == [("Enhanced 9-1-1 Fee, Alpha", "0.22")]


@pytest.mark.clause("fibernet-wv", "2.16.3")
def test_twenty_centrex_lines_pay_by_account_and_county(book):
    rows = f"""{FEE} full_fee_lines=8
        {FEE.replace("alpha", "beta")} full_fee_lines=8
        {centrex("one", 20)} {centrex("split", 16)} {"".join(centrex(n, 4) for n in "abcde")}
        2024-03-31 order split ref=O kind=add-line quantity=4 county=beta
        2024-03-31 order-complete split of=O
    """
    close(book, "2024-04-01", rows, account="one")

    def fees(*accounts):
        return [fee for each in accounts for _, fee in lines(book, account=each, category="e911")]

    assert (fees("one"), fees(*"abcde"), fees("split")) == (
        ["19.00"],
        ["8.00"] * 5,
        ["18.00", "8.00"],
    )


@pytest.mark.clause("fibernet-wv", "2.16.3")
def test_a_part_month_pays_the_whole_fee_and_a_county_without_one_stops_the_bill(book):
    load(book, f"2024-03-25 {FLAT_LINE} county=alpha")
    assert "county=alpha" in book.close_day("2024-04-01").troubles[0].text
    close(book, "2024-04-10", f"{FEE}\n2024-04-10 disconnect A1 reason=customer")
    assert [fee for _, fee in lines(book, 0, category="e911")] == ["2.00", "2.00"]
    assert lines(book, 1, category="e911") == []


@pytest.mark.clause("fibernet-wv", "2.16.3")
def test_the_fee_is_paid_first_and_remitted_less_three_percent(book):
    rows = f"{IN_ALPHA}2024-04-10 payment A1 ref=P amount=1.50\n2024-05-03 dishonor A1 of=P"
    close(book, "2024-05-31", rows)
    (april,), (may,) = (book.as_of(day).e911_remittances() for day in ("2024-04-30", "2024-05-31"))
    figures = april.collected, april.retained, april.remittance, april.due
    assert list(map(str, figures)) == ["1.50", "0.05", "1.45", "2024-05-31"]
    assert (str(may.collected), str(may.due)) == ("-1.50", "2024-06-28")


@pytest.mark.clause("fibernet-wv", "2.16.3")
def test_a_refusal_removes_the_unpaid_fees_and_nothing_is_billed_back(book):
    rows = f"""{IN_ALPHA}
        2024-04-10 payment A1 ref=P amount=59
        2024-05-10 e911-refusal A1
        2024-06-10 e911-resume A1
    """
    bills = close(book, "2024-07-01", rows)
    assert [amount for _, amount in bills] == ["59.00", "59.00", "55.00", "59.00"]
    assert balance(book, "2024-05-10") == "57.00"
    assert book.close_day("2024-07-01").recorded == 0
    (may,) = book.as_of("2024-05-31").e911_remittances()
    assert (str(may.collected), may.refusing) == ("0.00", ("A1",))


def test_a_refusal_that_is_recorded_late_takes_back_the_fees_billed_since(book):
    close(book, "2024-05-01", f"{IN_ALPHA}2024-04-02 payment A1 ref=P amount=59")
    assert close(book, "2024-06-01", "2024-04-20 e911-refusal A1")[-1] == ("2024-06-01", "55.00")


def test_an_audit_finds_the_fee_billed_after_a_refusal(book):
    rows = """
        2024-01-01 open A1 tariff=fibernet-wv class=business
        2024-01-05 e911-refusal A1
        2024-02-01 bill A1 ref=B1 amount=59 e911=2
    """
    load(book, rows)
    assert findings(book, "2024-02-01") == [("e911-after-refusal", "2024-02-01", "2.00")]
