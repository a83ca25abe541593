from functools import partial

import pytest

from tests.unit.rating.calls import Line, extended
from tollbook.tariffs.rating.call import RateCenter

line = partial(Line, "mettel-ok", origin="4055550101", to="9185550150")


@pytest.mark.clause("mettel-ok", "5.1.1", "5.2.1", "3.4.2")
@pytest.mark.parametrize(
    ("lowest", "highest", "day", "evening", "night"),
    [  # 101 minutes: the first, and a hundred more, rounded up.
        (0, 8, "8.55", "6.41", "5.13"),
        (9, 12, "11.09", "8.32", "6.65"),
        (13, 17, "13.52", "10.15", "8.12"),
        (18, 22, "17.23", "12.93", "10.34"),
        (23, 27, "22.08", "16.56", "13.25"),
        (28, 32, "24.63", "18.48", "14.78"),
        (33, 42, "29.47", "22.11", "17.68"),
        (43, 54, "33.22", "24.91", "19.93"),
        (55, 66, "38.05", "28.54", "22.83"),
        (67, 82, "43.00", "32.26", "25.80"),
        (83, 999, "44.71", "33.53", "26.83"),
    ],
)
def test_each_band_has_its_prices_from_end_to_end(lowest, highest, day, evening, night):
    for miles in (lowest, highest):
        starts = (f"2024-03-05 {hour}:00" for hour in ("10", "18", "02"))
        charges = [line("station").charge(101 * 60, start, miles=miles) for start in starts]
        assert charges == [day, evening, night]


@pytest.mark.clause("mettel-ok", "3.4.1", "3.4.2", "4.1")
@pytest.mark.parametrize(
    ("start", "seconds", "charge"),
    [
        ("2024-03-05 16:58:30", 240, "0.66"),  # .23 + .17, then .1275 twice
        ("2024-03-09 18:00", 60, "0.14"),  # Saturday has no evening
        ("2024-03-10 18:00", 60, "0.18"),  # Sunday has
        ("2024-07-04 10:00", 120, "0.30"),  # a holiday: .1725 + .1275
        ("2024-07-04 23:00", 60, "0.14"),
        ("2021-12-25 10:00", 60, "0.14"),  # Christmas on a Saturday
        ("2021-12-24 10:00", 60, "0.23"),  # is not observed on the Friday
        ("2024-05-27 10:00", 60, "0.23"),  # Memorial Day is not listed
        ("2024-03-08T13:30Z", 60, "0.14"),  # 07:30 in winter
        ("2024-03-11T13:30Z", 60, "0.23"),  # 08:30 in summer
    ],
)
def test_a_minute_is_priced_in_the_period_in_which_it_starts(start, seconds, charge):
    assert line("station").charge(seconds, start, miles=20) == charge


@pytest.mark.clause("mettel-ok", "3.4.1")
@pytest.mark.parametrize(
    ("start", "hours", "charge"),
    [  # Night minutes at .102 until 17:00 on Sunday, the first at .138, the last hour at .1275.
        ("2024-03-10 01:00", 16, "99.49"),  # .036 + 15 * 6.12 + 7.65
        ("2024-11-03 00:00", 19, "117.85"),  # .036 + 18 * 6.12 + 7.65
    ],
)
def test_a_call_across_a_clock_change_reaches_evening_by_the_wall_clock(start, hours, charge):
    assert line("station").charge(hours * 3600, start, miles=20) == charge


@pytest.mark.clause("mettel-ok", "3.3")
def test_distance_comes_from_the_rate_centers_and_rounds_up_twice():
    centers = {
        "405555": RateCenter(7900, 4300),
        "405556": RateCenter(7924, 4308),  # 640 / 10 = 64: 8 miles
        "405557": RateCenter(7925, 4304),  # 641 / 10 makes 65: 9 miles
    }
    station = line("station", rate_centers=centers)
    assert station.charge(to="4055560150") == "0.15"
    assert station.charge(to="4055570150") == "0.19"
    assert station.charge(to="5805550150") == "distance-unknown"
    assert station.charge(miles=1000) == "no-rate"


@pytest.mark.clause("mettel-ok", "3.2.1")
def test_an_unanswered_call_costs_nothing_wherever_it_went():
    assert line("travel-card").charge(0, to="*97", payphone=True) == "0.00"


@pytest.mark.clause("mettel-ok", "1", "5.1.4", "5.1.5")
def test_local_pay_per_call_and_interstate_calls_are_not_rated():
    station = line("station")
    assert station.charge(to="4055550150") == "local"
    assert station.charge(to="4055550150", miles=20) == "0.23"
    assert station.charge(to="19005550150", miles=20) == "blocked"
    assert station.charge(to="9189760150", miles=20) == "blocked"
    assert station.charge(to="2125550150", miles=20) == "outside-jurisdiction"
    assert station.charge(origin="2145550101", to="7135550150") == "outside-jurisdiction"


@pytest.mark.clause("mettel-ok", "5.1.2", "5.2.2")
def test_a_travel_card_call_is_fifty_cents_a_minute_and_fifty_one_a_call():
    assert line("travel-card").charge(90) == "1.51"
    assert line("station").charge(90, kind="travel-card") == "1.51"


@pytest.mark.clause("mettel-ok", "5.2.4")
def test_a_payphone_adds_thirty_cents_to_a_call_made_with_an_access_code():
    assert line("travel-card").charge(90, payphone=True) == "1.81"
    assert line("station").charge(to="101028819185550150", miles=20, payphone=True) == "0.53"
    assert line("station").charge(miles=20, payphone=True) == "0.23"


@pytest.mark.clause("mettel-ok", "5.2.5")
@pytest.mark.parametrize(
    ("kind", "charge"), [("calling-card", "2.13"), ("operator", "2.13"), ("person", "3.69")]
)
def test_an_operator_surcharge_is_added_to_the_time(kind, charge):
    assert line("station").charge(kind=kind, miles=20) == charge


@pytest.mark.clause("mettel-ok", "5.1.5", "5.2.3")
@pytest.mark.parametrize("to", ["15551212", "19185551212"])
def test_a_call_to_555_1212_is_directory_assistance_with_two_numbers_for_one_charge(to):
    assert line("station").charge(200, to=to, requests=2) == "0.49"


@pytest.mark.clause("mettel-ok", "5.1.3", "5.2.4")
def test_toll_free_calls_wait_for_the_price_that_is_not_filed():
    inbound = {"kind": "toll-free", "to": "8009760150", "payphone": True}
    assert "prices.rates.toll-free.per_minute" in line("station").rate(**inbound).reason
    priced = extended("mettel-ok", "prices.rates.toll-free.per_minute = 0.10")
    assert Line(priced, "station", "4055550101", "").charge(**inbound) == "0.40"
