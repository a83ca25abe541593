from functools import partial

import pytest

from tests.states.trial import BILL, Trial

inland = partial(Trial, "inland")


@pytest.mark.parametrize(
    ("day", "channel", "shielded"),
    [("02-06", "written", "40.00"), ("02-07", "written", "0.00"), ("02-06", "telephone", "0.00")],
)
def test_3_5_4_a_dispute_is_written_and_within_30_days(day, channel, shielded):
    account = inland(f"{BILL}2025-{day} dispute A1 ref=D1 of=B1 amount=40.00 channel={channel}")
    assert str(account.on("2025-02-10").owed("A1").disputed) == shielded


def test_a_window_that_runs_from_the_due_date_is_reported_so():
    """The bill is due on January 27."""
    window = 'disputes.window = { days = 30, counted_from = "due" }'
    account = inland(f"{BILL}2025-02-20 dispute A1 ref=D1 of=B1 amount=40.00", plus=window)
    (status,) = account.on("2025-02-20").disputes("A1").disputes
    assert (str(status.last_day_to_object), str(status.shielded)) == ("2025-02-26", "40.00")


@pytest.mark.parametrize(("paid", "fees"), [("02-26", {}), ("02-27", {"2025-02-27": "1.50"})])
def test_3_5_4_an_account_is_delinquent_30_days_after_the_due_date(paid, fees):
    account = inland(f"{BILL}2025-{paid} payment A1 ref=P1 amount=100.00")
    assert account.late_charges("2025-03-31") == fees


def test_3_5_4_the_late_fee_is_one_and_a_half_percent_a_month():
    assert inland(BILL).late_charges("2025-04-26") == {"2025-02-27": "1.50", "2025-03-27": "1.50"}


@pytest.mark.parametrize(("state", "fee"), [("pennsylvania", "1.25"), ("ohio", "1.50")])
def test_3_5_4_or_it_is_the_most_that_the_state_allows(state, fee):
    account = inland(f"{BILL}2024-01-02 jurisdictions A1 jurisdictions={state}")
    assert account.late_charges("2025-02-27") == {"2025-02-27": fee}


def test_3_5_6_1_the_cap_is_three_months():
    assert inland().cap("2024-01-02", "45.50") == "136.50"


@pytest.mark.parametrize(
    ("day", "earned"), [("2025-01-31", "0.00"), ("2025-02-01", "0.02"), ("2025-04-14", "1.60")]
)
def test_3_5_6_2_the_first_30_days_earn_nothing(day, earned):
    assert inland("2025-01-01 deposit A1 amount=100.00").interest(day) == earned
