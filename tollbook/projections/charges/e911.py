"""The removal of unpaid E911 fees when the customer refuses them in writing."""

from collections.abc import Iterator

from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.reasons import Reason
from tollbook.domain.taxes import E911Refused
from tollbook.projections.case import Case


def assess(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    for day in sorted({refusal.on for refusal in case.history.of(E911Refused)}):
        from tollbook.projections.billing.e911 import removal

        yield removal(case, day)
