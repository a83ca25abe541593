"""Assistance that was given, and toll restriction that was imposed, against the tariff.

An imposed restriction is unchecked where the overdue bills have no `toll` column. A second line
that comes later by a plain `restore` row is found here, and one that comes by an opening or an
order is `order-unlawful`. If either account has no address, the matter is unchecked.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.assistance import (
    AssistanceCertified,
    AssistanceEnded,
    TollRestricted,
    certification,
)
from tollbook.domain.account.opening import AccountOpened, ApplicationTaken
from tollbook.domain.account.standing import Restored
from tollbook.domain.core.event import positions
from tollbook.domain.core.reasons import all_met
from tollbook.domain.service_order.events import LinkUpCertified
from tollbook.ledger.case import Case
from tollbook.ledger.judges.account.assistance import (
    certification_conditions,
    delinquent_toll,
    ending_conditions,
    link_up_conditions,
    may_share_premises,
    restoring_conditions,
    restriction_conditions,
)
from tollbook.ledger.service.assistance import assisted
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import (
    Result,
    Unchecked,
    breach,
)
from tollbook.tariffs.schema.assistance import Assistance

CODES = {
    "assistance-ended-without-notice": "A customer who lost eligibility was not told first.",
    "assistance-unlawful": "Assistance was given to a service that cannot have it.",
    "toll-restriction-unlawful": "Toll calls were blocked although a condition was not met.",
}


def check(case: Case, day: date) -> Iterator[Result]:
    if case.opened.customer and not isinstance(case.opened, ApplicationTaken):
        yield from _premises_unknown(case, case.opened)
    for certified in case.history.of(AssistanceCertified):
        conditions = list(certification_conditions(case.before(certified), certified))
        by_evening = list(certification_conditions(case.through(certified.on), certified))
        if not certified.override and all_met(by_evening):  # rows bear no time of day
            conditions = by_evening
        doubts = list(_premises_unknown(case, certified)) if all_met(conditions) else []
        yield from doubts or breach(certified, "assistance-unlawful", conditions)
    if case.account.disconnections:
        yield from _restorals(case)
    for ended in case.history.of(AssistanceEnded):
        before = case.before(ended)
        found = breach(ended, "assistance-ended-without-notice", ending_conditions(before, ended))
        since = (certification(before.history, ended.on) or ended).on
        yield from unproven(found, unrecorded(case, since))
    for waived in case.history.of(LinkUpCertified):
        yield from breach(
            waived, "assistance-unlawful", link_up_conditions(case.before(waived), waived)
        )
    for blocked in case.history.of(TollRestricted):
        doubt = unrecorded(case, date.min)
        yield from unproven(_restriction(case.before(blocked), blocked), doubt)


def _restorals(case: Case) -> Iterator[Result]:
    """One that an order brought about is judged with that order."""
    for act in case.history.of(Restored):
        if not any(case.services.steps_with("label", act.ref)):
            yield from breach(
                act, "assistance-unlawful", restoring_conditions(case.before(act), act)
            )


def _premises_unknown(case: Case, act: AssistanceCertified | AccountOpened) -> Iterator[Result]:
    found = breach(act, "assistance-unlawful", may_share_premises(case, act))
    return unproven(found, "The log does not give both addresses.")


def _restriction(case: Case, act: TollRestricted) -> Iterator[Result]:
    code, rule = (
        "toll-restriction-unlawful",
        case.tariff.on(act.on).part(Assistance).imposed_restriction,
    )
    if rule and act.imposed and assisted(case, act.on):
        known, unknown = delinquent_toll(case, act.on)
        if known < rule.amount <= known + unknown:
            yield Unchecked(
                account=case.id,
                date=act.on,
                code=code,
                clause=rule.clause,
                text="The overdue bills do not say how much of them is toll.",
                events=positions([act]),
            )
            return
    yield from breach(act, code, restriction_conditions(case, act))
