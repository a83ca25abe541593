"""A tariff's rules of presubscription, and the toll carriers that have withdrawn."""

from datetime import date

from tollbook.domain.carrier.toll_carriers import (
    CarrierWithdrew,
    TollCarrierEvent,
)
from tollbook.domain.core.dates import add_months
from tollbook.domain.core.reasons import Reason
from tollbook.domain.presubscription.events import Choice
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.presubscription import PresubscriptionRules
from tollbook.tariffs.schema.rule import Rule


def rules_on(case: Case, day: date) -> PresubscriptionRules:
    return case.tariff.on(day).part(PresubscriptionRules)


def verification_kept(case: Case, choice: Choice) -> tuple[Rule, date] | None:
    """The rule by which its record must be kept, and until when. None if there is no record."""
    rule = rules_on(case, choice.on).verification
    if rule is None or choice.method in ("direct", "none"):
        return None
    return rule, add_months(choice.authorized or choice.on, rule.keep_months)


def last_word(case: Case, carrier: str, day: date) -> TollCarrierEvent | None:
    events = reversed(case.tariff.facts.of(TollCarrierEvent))
    return next((e for e in events if e.carrier == carrier and e.on <= day), None)


def withdrawal_of(case: Case, carrier: str, day: date) -> list[Reason]:
    """One unmet condition if the carrier has withdrawn; else none."""
    rule, last = rules_on(case, day).withdrawal, last_word(case, carrier, day)
    if rule and isinstance(last, CarrierWithdrew):
        text = f"Carrier {carrier} withdrew on {last.on}, and pays for each change away from it."
        return [rule.reason(False, text, [last])]
    return []
