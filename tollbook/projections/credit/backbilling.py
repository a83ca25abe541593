"""How far back toll fraud may be billed."""

from collections.abc import Iterator

from tollbook.domain.credit import FraudBackbilled
from tollbook.domain.dates import add_months
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case
from tollbook.tariffs.credit import Credit


def backbill_conditions(case: Case, act: FraudBackbilled) -> Iterator[Reason]:
    if rule := case.tariff.on(act.on).part(Credit).backbilling:
        earliest = add_months(act.detected, -rule.months)
        text = (
            f"Fraud detected on {act.detected} may be billed back {rule.months} months, to "
            f"{earliest}; this charge reaches back to {act.since}."
        )
        yield rule.reason(act.since >= earliest, text, on=act.on)
