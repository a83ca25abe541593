"""A state USF recovery factor that was too high, or revised too often.

A second revision within the tariff's months is allowed if it follows a change of the commission's
factor and is the first of its calendar quarter. Without `usf-factor` rows an excess is not judged,
and an early revision is unchecked.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.carrier.usf import UsfFactorSet
from tollbook.ledger.case import Records
from tollbook.projections.audit.checks.carrier.verdict import on_tariff
from tollbook.projections.audit.finding import (
    Result,
)
from tollbook.projections.carrier.state_usf import factor_conditions, revision_conditions

CODES = {
    "usf-factor-excess": "The state USF recovery factor was above the commission's factor.",
    "usf-revision-early": "The state USF recovery factor was revised again too soon.",
}


def check_book(records: Records, day: date) -> Iterator[Result]:
    for tariff in map(records.tariff, records.values("tariff")):
        for on, reason in factor_conditions(tariff):
            if on <= day:
                yield from on_tariff(tariff, on, "usf-factor-excess", reason)
        for on, reason in revision_conditions(tariff):
            if on <= day:
                # Where the book has none of the commission's factors, one may have changed.
                is_known = tariff.facts.last(UsfFactorSet, on) is not None
                yield from on_tariff(tariff, on, "usf-revision-early", reason, is_known=is_known)
