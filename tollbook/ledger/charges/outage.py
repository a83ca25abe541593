"""The credit for an interruption of service."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.outage import OutageEnded
from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound
from tollbook.domain.core.money import ZERO, dollars, rounded
from tollbook.domain.core.reasons import Reason, count
from tollbook.ledger.case import Case
from tollbook.ledger.service.monthly import monthly_total
from tollbook.tariffs.schema.billing import Billing

KIND = "outage"


def outage_credits(case: Case, notes: list[Reason]) -> Iterator[tuple[OutageEnded, ChargeAssessed]]:
    unnamed: Counter[date] = Counter()
    for outage in case.history.of(OutageEnded):
        unnamed[outage.on] += not outage.ref
        rule = case.tariff.on(outage.on).part(Billing).outage
        if rule is None or rule.excludes(outage.cause):
            continue
        lacking = f"No credit is made for the outage that ended on {outage.on}"
        if (formula := rule.formula) is None:
            text = f"{lacking}: {case.tariff.id} files no formula. Post a credit for it."
            notes.append(rule.reason(False, text, [outage]))
        elif units := formula.units(outage.minutes):
            try:
                monthly = _affected(case, outage)
            except (MissingFigure, NotFound, InvalidValue) as error:
                text = f"{lacking}: give the monthly charge affected, since {error}."
                notes.append(rule.reason(False, text, [outage]))
                continue
            credit = ChargeAssessed(
                on=outage.on,
                account=case.id,
                kind=KIND,
                of=outage.ref or f"#{unnamed[outage.on]}",
                amount=rounded(-monthly * units / formula.divisor),
                clause=rule.clause,
                text=f"Credit for an outage of {count(outage.minutes, 'minute')}: "
                f"{units}/{formula.divisor} of {dollars(monthly)}.",
            )
            yield outage, credit


def _affected(case: Case, outage: OutageEnded) -> Decimal:
    if outage.monthly is not None:
        return outage.monthly
    service, ended = case.services.on(outage.on), case.account.disconnection(outage.on)
    if not service.started or (ended and ended.on < outage.on):
        return ZERO
    lines = max(len(service.lines), 1)
    return (
        monthly_total(case.tariff, service, outage.on) * min(outage.lines or lines, lines) / lines
    )
