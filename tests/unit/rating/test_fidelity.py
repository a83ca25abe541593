from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from tests.unit.rating.calls import Line, prices_of
from tollbook.domain.core.errors import MissingFigure
from tollbook.tariffs.rating.call import RateCenter
from tollbook.tariffs.rating.usage import price_usage

line = partial(Line, "fidelity-mo", origin="5735550101", to="8165550150")
PRICES = prices_of("fidelity-mo")
NEW_YORK = "2125550150"


@pytest.mark.clause("fidelity-mo", "2.1", "3.1.1", "3.1.2", "4.2", "4.2.1", "4.2.1.A", "4.2.1.B")
@pytest.mark.parametrize(("term", "clause"), [(0, "4.2.1.A"), (12, "4.2.1.B")])
def test_the_flat_rate_is_eighteen_cents_a_whole_minute_within_missouri(term, clause):
    flat = line("flat-rate", term=term)
    assert (flat.charge(61), flat.rate().clause, flat.charge(0)) == ("0.36", clause, "0.00")
    assert flat.charge(to=NEW_YORK) == "outside-jurisdiction"


@pytest.mark.clause("fidelity-mo", "1.1", "4.2.2", "4.2.2.A", "4.2.2.B", "4.2.2.C")
@pytest.mark.parametrize(
    ("start", "inter", "intra"),
    [
        ("2024-03-05 10:00", "0.58", "0.44"),
        ("2024-03-05 18:00", "0.48", "0.32"),
        ("2024-03-09 18:00", "0.40", "0.26"),
        ("2024-03-05 07:59", "0.49", "0.35"),
        ("2024-05-27 10:00", "0.48", "0.32"),  # Memorial Day
    ],
)
def test_the_default_plan_goes_by_lata_and_period_at_any_distance(start, inter, intra):
    for miles in (None, 1, 430, 431):
        assert line(None).charge(120, start, lata="inter", miles=miles) == inter
        assert line(None).charge(120, start, lata="intra", miles=miles) == intra


@pytest.mark.clause("fidelity-mo", "3.5", "4.2.2")
def test_the_lata_comes_from_the_rate_centers_or_the_call_is_held():
    centers = {
        "573555": RateCenter(7000, 3600, "520"),
        "314555": RateCenter(6800, 3500, "520"),
        "816555": RateCenter(7000, 4200, "524"),
    }
    phone = line("distance", rate_centers=centers)
    assert (phone.charge(), phone.charge(to="3145550150")) == ("0.29", "0.22")
    assert phone.charge(to="4175550150") == "lata-unknown"


@pytest.mark.clause("fidelity-mo", "4.2.3.A", "4.2.3.B", "4.2.3.C")
@pytest.mark.parametrize(("minutes", "monthly"), [(250, 20), (500, 30), (1000, 50)])
def test_a_talk_bundle_is_shared_by_calls_in_and_out_of_the_state(minutes, monthly):
    talk = line(f"talk-{minutes}")
    usage = price_usage([talk.rate((minutes - 1) * 60), talk.rate(4 * 60, to=NEW_YORK)])
    assert [(each.jurisdiction, str(each.amount)) for each in usage.lines] == [
        ("intrastate", "0.00"),
        ("interstate", "0.30"),
    ]
    assert PRICES.monthly(PRICES.plan(f"talk-{minutes}", "residential")) == monthly


@pytest.mark.clause("fidelity-mo", "4.2.3.A")
def test_late_calls_get_only_what_is_left_of_the_bundle():
    talk = line("talk-250")
    assert talk.usage(20, used=talk.usage(240).used).total == Decimal("1.00")


@pytest.mark.clause("fidelity-mo", "4.2.3.D")
def test_unlimited_is_charged_by_the_line_and_forfeited_to_fourteen_cents():
    plan = PRICES.plan("unlimited", "residential")
    assert (PRICES.monthly(plan), plan.per) == (23, "line")
    assert line("unlimited").charge(6000, to=NEW_YORK) == "0.00"
    assert line("unlimited").charge(to="4165550150") == "outside-jurisdiction"
    assert line(plan.forfeits_to).charge(600, to=NEW_YORK) == "1.40"


@pytest.mark.clause("fidelity-mo", "4.3.1", "4.3.1.A", "4.3.1.B", "4.3.1.E")
@pytest.mark.parametrize(
    ("plan", "term", "ten_minutes", "minimum"),
    [
        ("medium-business", 0, "1.40", 15),
        ("medium-business", 12, "1.35", 15),
        ("medium-business-volume-2", 0, "0.90", 50),
    ],
)
def test_medium_business_has_a_rate_and_a_minimum(plan, term, ten_minutes, minimum):
    assert line(plan, service_class="business", term=term).charge(600) == ten_minutes
    assert PRICES.minimum(PRICES.plan(plan, "business"), 10) == minimum


@pytest.mark.clause("fidelity-mo", "4.3.1.C")
def test_a_month_short_of_12000_minutes_needs_the_minimum_that_is_not_filed():
    plan = PRICES.plan("medium-business-volume", "business")
    usage = line("medium-business-volume", service_class="business").usage(7000, 5000)
    assert (usage.total, PRICES.minimum(plan, usage.minutes)) == (576, 0)
    with pytest.raises(MissingFigure, match=r"plans\.medium-business-volume\.minimum\.amount"):
        PRICES.minimum(plan, 11999)


@pytest.mark.clause("fidelity-mo", "4.4", "4.4.1", "4.4.1.A", "4.4.2")
@pytest.mark.parametrize(
    ("service_class", "item", "minutes", "usage"),
    [
        ("residential", "toll-free", 10, "2.00"),
        ("business", "toll-free", 6000, "540.00"),
        ("business", "toll-free-volume", 5000, "450.00"),
        ("business", "toll-free-volume", 6000, "375.00"),
    ],
)
def test_toll_free_goes_by_class_and_volume(service_class, item, minutes, usage):
    phone = line(None, service_class=service_class, to="8005550150")
    calls = [phone.rate(minutes * 30, kind="toll-free")] * 2
    assert str(price_usage(calls, items={item}).total) == usage
    assert PRICES.monthly(PRICES.item(item, service_class)) == 5


@pytest.mark.clause("fidelity-mo", "4.1")
def test_a_payphone_adds_a_quarter_unless_its_owner_is_paid_otherwise():
    assert line("flat-rate").charge(payphone=True) == "0.43"
    assert line("flat-rate").charge(payphone=True, exemption="compensated") == "0.18"


@pytest.mark.clause("fidelity-mo", "4.7", "4.7.1")
def test_directory_assistance_is_charged_by_the_request_and_completion_by_the_call():
    assert line("unlimited").charge(kind="directory", requests=2) == "1.30"
    assert line("flat-rate").charge(kind="completion") == "0.83"


@pytest.mark.clause("fidelity-mo", "2.9.6")
def test_the_cost_recovery_charge_begins_with_its_page_and_is_outside_the_minimum():
    assert not prices_of("fidelity-mo", date(2009, 10, 14)).line_charges
    charge = prices_of("fidelity-mo", date(2009, 10, 15)).line_charges["cost-recovery"]
    assert (str(charge.monthly), charge.per) == ("1.50", "line")
    assert not charge.counts_toward_minimum
