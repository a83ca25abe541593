from datetime import datetime
from decimal import Context, Decimal, localcontext
from functools import partial

import pytest
from freezegun import freeze_time

from tests.unit.rating.calls import Line, extended
from tollbook.domain.core.errors import NotFound
from tollbook.tariffs.rating.call import RateCenter

station = partial(Line, "mettel-ok", "station", "4055550101", "9185550150")
saver = partial(Line, "sebastian-interstate", "simple-saver", "5595550101", "2125550150")


@pytest.mark.parametrize(
    "to",
    [
        "9185550150",
        "19185550150",
        "+19185550150",
        "101028819185550150",
        "5560150",
        "101028815560150",
    ],
)
def test_a_number_is_understood_however_it_was_dialled(to):
    assert station().charge(to=to, miles=20) == "0.23"


@pytest.mark.parametrize(
    "number", ["", "1008", "*97", "s", "911", "212555abcd", "21255501500", "011", "+99912345678"]
)
def test_what_is_no_telephone_number_is_held_by_name(number):
    held = saver().rate(to=number)
    assert held.code == "unknown-number"
    assert repr(number) in held.reason


def test_a_call_from_an_extension_is_held():
    assert "'101'" in saver().rate(origin="101").reason


def test_a_new_area_code_is_rated_once_a_rate_center_gives_its_state():
    assert "area code 222" in saver().rate(to="2225550150").reason
    centers = {"222555": RateCenter(0, 0, state="HI")}
    assert saver(rate_centers=centers).charge(to="2225550150") == "0.25"


@pytest.mark.parametrize(
    "fields",
    [
        {"seconds": 10**18},
        {"seconds": -1},
        {"miles": -1},
        {"start": "9999-12-31 23:59"},
        {"start": "0001-01-01T00:00Z"},
    ],
)
def test_an_impossible_call_is_held(fields):
    assert station().charge(**fields) == "bad-call"


def test_an_unknown_plan_or_kind_suggests_the_nearest():
    with pytest.raises(NotFound, match="did you mean 'station'"):
        Line("mettel-ok", "statoin", "", "")
    assert "did you mean 'directory'" in station().rate(kind="directry").reason


def test_a_time_with_an_offset_is_read_in_the_zone_of_the_origin():
    noon = "2024-03-05T12:00Z"
    assert saver().rate(start=noon, origin="3035550101").start == datetime(2024, 3, 5, 5)
    # South Dakota has two zones, so the tariff's is taken.
    assert saver().rate(start=noon, origin="6055550101").start == datetime(2024, 3, 5, 4)


@pytest.mark.clause("fidelity-mo", "2.7.7")
def test_each_call_has_the_prices_of_its_own_local_day():
    revision = "[[revision]]\nfrom = 2024-04-01\nprices.rates.flat-rate.per_minute = 0.20"
    line = Line(extended("fidelity-mo", revision), "flat-rate", "5735550101", "8165550150")
    assert line.charge(120, "2024-04-01T04:59Z") == "0.36"
    assert line.charge(120, "2024-04-01T05:00Z") == "0.40"


def test_neither_a_frozen_clock_nor_a_short_decimal_context_changes_a_charge():
    with freeze_time("2030-01-01"), localcontext(Context(prec=2)):
        assert station().rate(7200, "2029-03-11T08:00Z", miles=20).charge == Decimal("12.28")


def test_an_explanation_shows_each_stretch_and_the_rounding():
    line = station()
    steps = line.rater.explain(line.call(200, "2024-03-05 16:58:30", miles=20))
    assert [str(step) for step in steps][2:] == [
        "It is priced as Station-to-station calls, the band up to 22 miles (5.2.1)",
        "Billed for 240 seconds: 60 seconds and then 60 at a time (5.2.1)",
        "60 seconds at $0.23 a minute, in the day period (3.4.1, 3.4.2)",
        "60 seconds at $0.17 a minute, in the day period (3.4.1, 3.4.2)",
        "120 seconds at $0.1275 a minute, in the evening period (3.4.1, 3.4.2)",
        "Rounded up to the cent: $0.66 (3.4.2)",
        "The call costs $0.66 (5.2.1)",
    ]


def test_an_explanation_shows_holidays_surcharges_and_holds():
    line = station()
    holiday = line.rater.explain(line.call(60, "2024-07-04 10:00", miles=20))
    assert "60 seconds at $0.1725 a minute, on a holiday (4.1)" in map(str, holiday)
    card = line.rater.explain(line.call(kind="travel-card", payphone=True))
    assert "Payphone surcharge: $0.30 (5.2.4)" in map(str, card)
    [held] = line.rater.explain(line.call())
    assert not held.met
    assert "depends on the distance" in held.text
