"""How far back a new fact of a tariff can change what is required of its accounts."""

from datetime import date

from tollbook.domain.carrier.tariff import RateSet
from tollbook.domain.carrier.taxes import E911FeeSet, E911Remitted, TaxSet
from tollbook.domain.carrier.usf import FederalFactorSet, UsfContributionPaid, UsfFactorSet
from tollbook.domain.core.dates import quarter

_FROM_THEIR_DAY = {
    kind.topic
    for kind in (RateSet, TaxSet, E911FeeSet, UsfFactorSet, E911Remitted, UsfContributionPaid)
}


def first_day_reached(topic: str, day: date) -> date:
    """Where that is not the beginning, the fact only prices what would happen anyway."""
    if topic == FederalFactorSet.topic:
        return quarter(day)
    return day if topic in _FROM_THEIR_DAY else date.min
