from datetime import date
from decimal import Decimal

import pytest

from tests.billing import close, lines
from tests.support import balance, findings, load, unmet
from tests.unit.rating.calls import prices_of
from tollbook.domain.core.errors import Forbidden, TollbookError

END = "2024-12-31"
HOME, MISSOURI, KANSAS = "5735550101", "3145550150", "9135550150"
NO_FUND = "2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0\n"


def opening(plan, day="2024-03-31", service_class="residential"):
    service = f"class={service_class} plan={plan} bill_day=1 line={HOME}"
    return f"{NO_FUND}{day} open A1 tariff=fidelity-mo {service}\n"


def call(seconds, more=""):
    return f"c1 {HOME} {MISSOURI} 2024-04-02T10:00 {seconds} {more}"


def amounts(book, category, index=-1):
    return [amount for _, amount in lines(book, index, category=category)]


@pytest.mark.clause("fidelity-mo", "4.6")
@pytest.mark.parametrize(
    ("origin", "to"), [(HOME, KANSAS), (KANSAS, HOME), (HOME, "4165550150"), (KANSAS, KANSAS)]
)
def test_a_card_call_that_leaves_missouri_is_refused_and_found(book, origin, to):
    book.cards.issue("K1", "5.00", tariff="fidelity-mo", on="2024-01-31")
    with pytest.raises(Forbidden, match=r"within MO.*\(4\.6\)"):
        book.cards.charge_call("K1", "C1", 60, origin=origin, to=to, on="2024-02-01")
    load(book, f"2024-02-01 card-call card=K1 ref=C1 seconds=60 origin={origin} to={to}")
    assert findings(book, END) == [("card-call-unlawful", "2024-02-01", None)]


@pytest.mark.clause("fidelity-mo", "4.6")
@pytest.mark.parametrize("to", [MISSOURI, "8005550150", "2995550150", ""])
def test_a_card_call_not_known_to_leave_missouri_goes_through(book, to):
    book.cards.issue("K1", "5.00", tariff="fidelity-mo", on="2024-01-31")
    book.cards.charge_call("K1", "C1", 60, origin=HOME, to=to, on="2024-02-01")
    assert (str(book.cards.status("K1", END).balance), findings(book, END)) == ("4.75", [])


@pytest.mark.clause("fidelity-mo", "2.7.3.C")
def test_no_deposit_is_required_because_of_who_the_customer_is(book):
    load(book, "2024-01-01 open A1 tariff=fidelity-mo class=residential")
    security, terms = book.account("A1").security, {"monthly": "50", "on": "2024-01-01"}
    with pytest.raises(Forbidden) as refused:
        security.require_deposit("40", reason="source-of-income", **terms)
    assert unmet(refused.value) == ["2.7.3.C"]
    security.require_deposit("40", reason="credit-history", **terms)
    load(book, "2024-01-02 deposit-required A1 amount=30 reason=age")
    assert findings(book, END) == [("deposit-not-allowed", "2024-01-02", "30.00")]


@pytest.mark.clause("fidelity-mo", "1.1", "3.1.2")
@pytest.mark.parametrize(("seconds", "credit"), [(20, "0.18"), (70, "0.36")])
def test_an_incomplete_call_that_was_charged_is_credited_on_request(book, seconds, credit):
    close(book, "2024-05-01", opening("flat-rate"), call(seconds))
    billing = book.account("A1").billing
    assert str(billing.credit_call("c1", "not completed", on="2024-05-02").amount) == credit
    assert balance(book, "2024-05-02") == "3.00"  # two months' cost recovery charge
    with pytest.raises(TollbookError, match="already in the book"):
        billing.credit_call("c1", "not completed", on="2024-05-03")


@pytest.mark.clause(
    "fidelity-mo", "2.5.1", "2.5.2", "2.7.2", "2.7.4.A", "2.7.4.C", "2.8.1.A", "2.8.1.B"
)
@pytest.mark.parametrize(
    ("outage", "owed"),
    [
        ("minutes=119", "0.00"),
        ("minutes=120", "-0.10"),
        ("minutes=301", "-0.30"),
        *(
            (f"minutes=600 cause={cause}", "0.00")
            for cause in (
                "maintenance",
                "customer-order",
                "customer",
                "customer-equipment",
                "third-party",
                "no-access",
            )
        ),
    ],
)
def test_only_the_carriers_own_failure_of_two_hours_is_credited(book, outage, owed):
    rows = "2024-01-01 open A1 tariff=fidelity-mo class=business\n"
    close(book, "2024-01-10", f"{rows}2024-01-10 outage A1 monthly=36 {outage}")
    assert balance(book, "2024-01-10") == owed


@pytest.mark.clause("fidelity-mo", "2.8.1.C", "4.3")
@pytest.mark.parametrize(("minutes", "rest"), [(100, ["0.50"]), (104, []), (110, [])])
def test_an_outage_credit_against_the_minimum_never_reaches_the_calls(book, minutes, rest):
    """A day's outage takes 12/360 off $15.00, which leaves $14.50. A minute is $.14."""
    rows = opening("medium-business", service_class="business")
    close(book, "2024-05-01", f"{rows}2024-04-10 outage A1 minutes=1440", call(60 * minutes - 59))
    assert amounts(book, "minimum") == rest
    assert amounts(book, "usage") == [str(minutes * Decimal("0.14"))]


@pytest.mark.clause("fidelity-mo", "2.8.4", "2.7.6.A.1")
def test_a_part_month_is_thirtieths_with_the_month_ahead_and_calls_in_arrears(book):
    close(book, "2024-04-01", opening("talk-500", "2024-03-21"), call(60 * 510))
    assert sorted(amounts(book, "recurring")) == ["0.50", "1.50", "10.00", "30.00"]  # 10 days
    assert amounts(book, "usage") == []
    close(book, "2024-05-01")
    assert amounts(book, "usage") == ["1.00"]


@pytest.mark.clause("fidelity-mo", "2.7.6.A.4")
def test_toll_may_be_paid_through_the_twenty_first_day(book):
    load(book, "2024-01-01 open A1 tariff=fidelity-mo class=residential")
    load(book, "2024-02-01 bill A1 ref=B1 amount=40")
    past_due = [str(book.as_of(f"2024-02-{day}").owed("A1").past_due) for day in (22, 23)]
    assert past_due == ["0.00", "40.00"]


@pytest.mark.clause("fidelity-mo", "2.7.1.B", "2.7.1.C")
def test_the_customer_who_is_named_pays_for_damage(book):
    who = {"name": "Ada Example", "address": "1 Sample Road", "on": "2024-01-01"}
    account = book.open_account("A1", tariff="fidelity-mo", service_class="business", **who)
    account.charge("85.00", reason="Repair of a damaged dialer", on="2024-01-10")
    assert (account.state.opened.name, account.state.opened.address) == (
        who["name"],
        who["address"],
    )
    assert balance(book, "2024-01-10") == "85.00"


@pytest.mark.clause("fidelity-mo", "2.3")
def test_unlawful_use_ends_service_only_after_notice(book):
    load(book, "2024-01-01 open A1 tariff=fidelity-mo class=business")
    load(book, "2024-02-01 notice A1 reason=unlawful-use\n2024-02-02 contact A1")
    answer = book.as_of("2024-02-02").can_disconnect("A1", "unlawful-use")
    assert (answer.eligible, str(answer.earliest)) == (False, "2024-02-11")


@pytest.mark.clause("fidelity-mo", "2.9.4")
def test_a_federal_fund_fee_is_passed_on_at_the_supplied_rate(book):
    rows = opening("unlimited-forfeited")
    rows += "2024-01-01 rate tariff=fidelity-mo kind=federal-usf amount=10"
    close(book, "2024-05-01", rows, f"c1 {HOME} {KANSAS} 2024-04-02T10:00 6000")
    fees = [amount for text, amount in lines(book) if "Federal" in text]
    assert fees == ["1.40"]  # of 100 interstate minutes at $.14


@pytest.mark.clause("fidelity-mo", "4.4.1.A")
@pytest.mark.parametrize(("day", "offered"), [(21, False), (22, True)])
def test_the_toll_free_volume_discount_begins_with_the_page_that_added_it(day, offered):
    prices = prices_of("fidelity-mo", date(2006, 1, day))
    assert ("toll-free-volume" in prices.items) == offered
    assert (prices.rates["toll-free-business"].volume is not None) == offered
