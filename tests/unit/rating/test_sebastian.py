from decimal import Decimal
from functools import partial

import pytest

from tests.unit.rating.calls import Line, prices_of
from tollbook.domain.core.errors import InvalidValue
from tollbook.tariffs.rating.usage import price_usage

line = partial(Line, "sebastian-interstate", origin="5595550101", to="2125550150")
PRICES = prices_of("sebastian-interstate")


@pytest.mark.clause(
    "sebastian-interstate",
    "3.8.5",
    "3.9.1",
    "3.10.2",
    "4.1.1",
    "4.1.2.1",
    "4.1.2.2",
    "5.1.1",
    "5.1.1.b",
    "5.1.1.c",
    "5.1.2",
    "5.1.2.a",
    "5.1.2.b",
)
@pytest.mark.parametrize(
    ("plan", "service_class", "short", "mainland", "alaska"),
    [  # One second; and 67, which a business pays as 72 and a residence as 120.
        ("simple-saver", "business", "0.10", "0.12", "0.30"),
        ("simple-saver", "residential", "0.10", "0.20", "0.50"),
        ("caller-advantage", "business", "0.15", "0.18", "0.36"),
        ("caller-advantage", "residential", "0.25", "0.50", "0.60"),
    ],
)
def test_steps_and_prices_go_by_plan_class_and_state(plan, service_class, short, mainland, alaska):
    phone = line(plan, service_class=service_class)
    assert (phone.charge(1), phone.charge(67)) == (short, mainland)
    assert phone.charge(67, to="9075550150") == phone.charge(67, to="8085550150") == alaska
    assert PRICES.monthly(PRICES.plan(plan, service_class)) == 0


@pytest.mark.clause("sebastian-interstate", "3.8.7")
def test_a_call_goes_to_the_nearest_cent():
    business = line(None, service_class="business")
    assert business.charge(61) == "0.17"  # .165
    assert business.charge(96, to="+93202345678") == "3.98"  # 3.984


@pytest.mark.clause("sebastian-interstate", "4.1.2.3", "5.1.3.a", "5.1.3.b", "5.1.3.c")
@pytest.mark.parametrize(
    ("plan", "monthly", "usage"),
    [
        ("home-connect", "17.50", "35.00"),
        ("home-connect-plus", "29.95", "10.00"),
        ("home-connect-unlimited", "39.95", "0.00"),
    ],
)
def test_home_connect_charges_the_minutes_past_its_block(plan, monthly, usage):
    assert str(PRICES.monthly(PRICES.plan(plan, "residential"))) == monthly
    assert str(line(plan).usage(200, 400).total) == usage
    with pytest.raises(InvalidValue, match="residential service, not business"):
        line(plan, service_class="business")


@pytest.mark.clause("sebastian-interstate", "5.1.3.a")
def test_a_block_covers_hawaii_but_no_call_abroad():
    home = line("home-connect")
    usage = price_usage([home.rate(to="8085550150"), home.rate(to="4165550150")])
    assert usage.charges == (0, Decimal("0.45"))


@pytest.mark.clause("sebastian-interstate", "6.1", "6.2", "6.3")
@pytest.mark.parametrize(
    ("to", "charge"),
    [
        ("011442079460150", "0.90"),
        ("+441624756789", "0.90"),  # the Isle of Man
        ("18765550150", "1.26"),  # Jamaica
        ("8295550150", "0.74"),  # the Dominican Republic
        ("6715550150", "0.42"),  # Guam
        ("+243121234567", "1.15"),  # Zaire
        ("+38230234567", "0.93"),  # Yugoslavia
        ("+68522123", "1.93"),  # Western Samoa
        ("+17215550150", "0.76"),  # the Netherlands Antilles
        ("+5371234567", "1.22"),  # Cuba
        ("+5399123456", "1.57"),  # Guantanamo Bay
        ("+73011234567", "1.23"),  # Russia
        ("+74242123456", "1.25"),  # Sakhalin
        ("+870773111632", "9.75"),  # Marisat
        ("011522001234567", "0.45"),  # Mexico
        ("4165550150", "0.45"),
        ("4035550150", "0.50"),
        ("9025550150", "0.55"),
        ("6045550150", "no-rate"),  # Vancouver is in no region
        ("+421221234567", "no-rate"),  # Slovakia has no row
    ],
)
def test_a_minute_abroad_is_priced_by_the_row_that_the_number_reaches(to, charge):
    assert line("simple-saver").charge(to=to) == charge


@pytest.mark.clause("sebastian-interstate", "1.1")
def test_calls_within_california_or_to_puerto_rico_have_no_rate():
    assert line(None).charge(to="4155550150") == "outside-jurisdiction"
    assert line(None).charge(to="7875550150") == "no-rate"


@pytest.mark.clause("sebastian-interstate", "4.1.2.4", "5.1.4")
@pytest.mark.parametrize(
    ("origin", "jurisdiction"),
    [("4155550101", "intrastate"), ("7875550101", "interstate"), ("6045550101", "international")],
)
def test_a_toll_free_call_is_ten_cents_a_whole_minute(origin, jurisdiction):
    phone = line(None, service_class="business")
    rated = phone.rate(61, kind="toll-free", origin=origin, to="8005550150")
    assert (str(rated.charge), rated.jurisdiction) == ("0.20", jurisdiction)
    assert PRICES.monthly(PRICES.item("toll-free", "business")) == 0


@pytest.mark.clause("sebastian-interstate", "4.2.2", "5.3", "6.5")
@pytest.mark.parametrize(
    ("kind", "at_home", "to_london"),
    [  # With a minute at .10, or at .90.
        ("collect", "1.15", "no-rate"),
        ("collect-person", "3.25", "no-rate"),
        ("completion", "1.15", "no-rate"),
        ("person", "3.25", "4.05"),
        ("operator", "1.15", "1.95"),
        ("third-party-person", "3.25", "4.05"),
        ("third-party", "1.15", "1.95"),
        ("operator-dialed", "1.15", "1.95"),
        ("customer-dialed", "0.95", "1.75"),
    ],
)
def test_operator_surcharges_at_home_and_overseas(kind, at_home, to_london):
    phone = line("simple-saver")
    assert phone.charge(kind=kind) == at_home
    assert phone.charge(kind=kind, to="+442079460150") == to_london


@pytest.mark.clause("sebastian-interstate", "4.3.1", "5.4.1")
def test_directory_assistance_is_billed_and_credited_back_to_a_disabled_customer():
    call = line(None).rate(to="2125551212")
    assert price_usage([call]).total == Decimal("0.85")
    usage = price_usage([call], exemptions={"disability"})
    assert (str(usage.total), [str(each.amount) for each in usage.credits]) == ("0.85", ["-0.85"])
    assert line(None).charge(kind="directory", exemption="wrong-number") == "0.00"
