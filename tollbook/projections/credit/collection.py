"""When the cost of collecting a debt may be passed on."""

from collections.abc import Iterator

from tollbook.domain.credit import CollectionCostCharged
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case
from tollbook.projections.course import Course
from tollbook.tariffs.credit import Credit


def collection_conditions(case: Case, act: CollectionCostCharged) -> Iterator[Reason]:
    """The cost may be known only after the debt is paid, so any earlier debt will do."""
    if (rule := case.tariff.on(act.on).part(Credit).collection_costs) is None:
        yield Reason(f"{case.tariff.id} has no charge for the cost of collection.", "", met=False)
        return
    course = Course(case)
    days = sorted({event.on for event in case.history if event.effect})
    owed = next((day for day in days if course.run_to(day).ledger.balance > 0), None)
    text = f"Charges were owed on {owed}." if owed else "The customer has never owed anything."
    yield rule.reason(owed is not None, text, on=act.on)
