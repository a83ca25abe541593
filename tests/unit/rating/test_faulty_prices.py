import pytest

from tests.unit.rating.calls import extended
from tollbook.domain.core.errors import BadTariff


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('default_plan = "statoin"', "default_plan names 'statoin'"),
        ('plans.station.rates = ["x"]', "plans.station.rates names 'x'"),
        ('plans.station.forfeits_to = "x"', "plans.station.forfeits_to names 'x'"),
        ("plans.station.monthly = 1.005", "prices.plans.station.monthly"),
        ("plans.station.terms.year = 1", "prices.plans.station: terms.year"),
        ('calls.person.rates = ["x"]', "calls.person.rates names 'x'"),
        ('calls.directory.allowance = "x"', "calls.directory.allowance names 'x'"),
        ("calls.direct.amount = 1", "prices.calls.direct: amount needs per"),
        ("calls.direct.plan_rates = false", "prices.calls.direct: needs"),
        ('payphone.only = ["x"]', "payphone.only names 'x'"),
        ('scope.state = "Okla"', "prices.scope: state"),
        ("rates.travel-card.per_minute = -1", "prices.rates.travel-card.per_minute"),
        ("rates.station.per_minute = 1", "prices.rates.station: give only one"),
        ("rates.station.included_minutes = 9", "prices.rates.station: included_minutes"),
        ("rates.station.steps.then = 0", "prices.rates.station.steps"),
        ('rates.station.to = ["intrastat"]', "did you mean 'intrastate'"),
        ('rates.station.to = ["band-1"]', "rates.station.to names 'band-1'"),
        ("rates.station.bands.far.day = [1, 1]", "prices.rates.station: bands.far"),
        ("rates.station.bands.8.day = [1]", "prices.rates.station: bands.8"),
        ("rates.station.bands.9.day = [1, 1]", "bands.9 must price exactly"),
        ('rates.toll-free.countries.A = { per_minute = 1, regions = ["uk"] }', "countries.A"),
        ('periods.hours.day.until = "17:01"', "hours.evening overlaps hours.day"),
        ('periods.hours.day.start = "8am"', "prices.periods.hours.day: '8am'"),
        ('periods.holiday = "x"', "prices.periods: holiday"),
    ],
)
def test_a_faulty_price_table_is_refused_with_its_key(line, message):
    with pytest.raises(BadTariff) as refusal:
        extended("mettel-ok", f"[prices]\n{line}")
    assert message in str(refusal.value)


def test_two_rows_cannot_claim_one_country():
    row = 'prices.rates.international.countries.Britain = { per_minute = 1, regions = ["GB"] }'
    with pytest.raises(BadTariff, match="'United Kingdom' and 'Britain' both claim GB"):
        extended("sebastian-interstate", row)
