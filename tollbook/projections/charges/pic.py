"""The charge for a change of toll carrier, and its credit when the customer denies the change."""

from collections.abc import Iterator

from tollbook.domain.dates import add_days
from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.money import rounded
from tollbook.domain.presubscription import ChangeDenied, PicChanged
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case
from tollbook.tariffs.presubscription import PresubscriptionRules


def assess(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    for change in case.history.of(PicChanged):
        rules = case.tariff.on(change.on).part(PresubscriptionRules)
        started = case.services.on(change.on).started
        rule = rules.change_charge
        if rule is None or started is None or change.on <= add_days(started, rule.free_days):
            continue
        price = case.tariff.rate("pic-change", change.on) if rule.amount is None else rule.amount
        if price is None:
            text = (
                f"No charge is made for PIC change {change.ref}: {case.tariff.id} files no "
                f"amount, and no pic-change rate is supplied for {change.on}."
            )
            notes.append(rule.reason(False, text, [change]))
            continue
        yield ChargeAssessed(
            on=change.on,
            account=case.id,
            kind="pic-change",
            of=change.ref,
            amount=rounded(price),
            clause=rule.clause,
            text=f"Change of {change.scope} carrier to {change.carrier}.",
        )
        if denied := case.history.answer_to(ChangeDenied, change.ref):
            yield ChargeAssessed(
                on=denied.on,
                account=case.id,
                kind="pic-change-credit",
                of=change.ref,
                amount=-rounded(price),
                clause=(rules.switchback or rule).clause,
                text=f"Credit for PIC change {change.ref}, which the customer denies.",
            )
