"""A state USF recovery factor that was too high, or revised too often."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.carrier.usf import UsfFactorSet
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.case import Records
from tollbook.projections.audit.finding import Finding, Report, Unchecked
from tollbook.projections.carrier.state_usf import early_revisions, excesses

CODES = {
    "usf-factor-excess": "The state USF recovery factor was above the commission's factor.",
    "usf-revision-early": "The state USF recovery factor was revised again too soon.",
}


def check_book(records: Records, day: date) -> Iterator[Report]:
    for tariff in map(records.tariff, records.values("tariff")):
        for on, reason in excesses(tariff):
            if on <= day:
                yield _report(Finding, tariff.id, on, "usf-factor-excess", reason)
        for on, reason in early_revisions(tariff):
            if on <= day:
                # Where the book has none of the commission's factors, one may have changed.
                kind = Finding if tariff.facts.last(UsfFactorSet, on) else Unchecked
                yield _report(kind, tariff.id, on, "usf-revision-early", reason)


def _report(kind: type[Report], tariff: str, on: date, code: str, why: Reason) -> Report:
    return kind(
        account=tariff, date=on, code=code, clause=why.clause, text=why.text, events=why.events
    )
