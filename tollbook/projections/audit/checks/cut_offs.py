"""Suspensions and disconnections, judged as the commands would have judged them."""

from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tollbook.domain.event import positions
from tollbook.domain.standing import CutOff, Disconnected
from tollbook.projections.audit.finding import Report, Unchecked, breach
from tollbook.projections.case import Case
from tollbook.projections.disconnection import cut_off_conditions

CODES = {
    "disconnection-unlawful": (
        "Service was suspended or disconnected without a ground or without due notice."
    ),
}


def check(case: Case, day: date) -> Iterator[Report]:
    if not case.history.of(CutOff):
        return
    # A row that repeats a disconnection cuts nobody off, and is not among the changes.
    for act in case.account.changes:
        if isinstance(act, CutOff):
            yield from _judge(case, act)


def _judge(case: Case, act: CutOff) -> Iterator[Report]:
    code = "disconnection-unlawful"
    conditions = cut_off_conditions(case.before(act), act)
    if act.reason in case.tariff.terms(act.on).disconnection:
        done = "disconnected" if isinstance(act, Disconnected) else "suspended"
        for finding in breach(act, code, conditions):
            yield evolve(finding, text=f"Service was {done}. {finding.text}")
    else:
        yield Unchecked(
            account=case.id,
            date=act.on,
            code=code,
            clause="",
            text=" ".join(reason.text for reason in conditions),
            events=positions([act]),
        )
