from decimal import Decimal
from functools import partial
from pathlib import Path

import pytest

from tests.unit.rating.calls import Line, extended, prices_of
from tollbook.domain.core.errors import MissingFigure

SHEET = Path(__file__).parents[3] / "examples" / "sparklight-prices.toml"
EXAMPLE = extended("sparklight-interstate", SHEET.read_text(encoding="utf-8"))
line = partial(Line, origin="5805550101", to="2125550150")


@pytest.mark.clause(
    "sparklight-interstate",
    "Timing of Calls",
    "Direct Dial Service",
    "Unlimited Residential",
    "Toll Free (8XX) Service",
    "Directory Assistance",
)
@pytest.mark.parametrize(
    ("plan", "call", "key", "charge"),
    [
        ("direct-dial", {}, "rates.direct-dial.per_minute", "0.22"),
        ("plan-1", {}, "rates.plan-1.per_minute", "0.24"),
        ("unlimited", {"to": "4165550150"}, "rates.international.per_minute", "0.44"),
        ("unlimited", {"kind": "toll-free", "to": "8005550150"}, "rates.toll-free", "0.26"),
        ("unlimited", {"kind": "directory", "requests": 2}, "calls.directory.amount", "2.22"),
    ],
)
def test_a_call_is_held_until_the_carrier_supplies_its_price(plan, call, key, charge):
    held = line("sparklight-interstate", plan).rate(61, **call)
    assert held.code == "missing-price"
    assert f"prices.{key}" in held.reason
    assert line(EXAMPLE, plan).charge(61, **call) == charge


@pytest.mark.clause("sparklight-interstate", "Unlimited Residential", "Toll Free (8XX) Service")
def test_monthly_charges_come_from_the_carrier_too():
    filed, supplied = prices_of("sparklight-interstate"), prices_of(EXAMPLE)
    with pytest.raises(MissingFigure, match=r"prices\.plans\.unlimited\.monthly"):
        filed.monthly(filed.plan("unlimited", "residential"))
    with pytest.raises(MissingFigure, match=r"prices\.items\.toll-free\.monthly"):
        filed.monthly(filed.item("toll-free", "business"))
    assert supplied.monthly(supplied.plan("unlimited", "residential")) == Decimal("22.22")
    assert supplied.monthly(supplied.item("toll-free", "business")) == Decimal("4.44")


@pytest.mark.clause("sparklight-interstate", "Applicability of Document", "Unlimited Residential")
def test_only_the_unlimited_plan_covers_calls_within_the_state():
    assert line(EXAMPLE, "unlimited").charge(to="4055550150") == "0.00"
    assert line(EXAMPLE, "direct-dial").charge(to="4055550150") == "outside-jurisdiction"
