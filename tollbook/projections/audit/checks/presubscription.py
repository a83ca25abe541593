"""Changes of toll carrier, and freezes.

A change gets a finding under each code that applies. A number that the log never had is unchecked.
So is an old letter of agency from a business with a term agreement, if the book knows only one of
its lines.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.history import History
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.presubscription.events import (
    PicChanged,
    PicFrozen,
    PicUnfrozen,
    SwitchbackRequested,
)
from tollbook.ledger.case import Case
from tollbook.ledger.judges import presubscription as pic_rules
from tollbook.projections.audit.doubt import unproven
from tollbook.projections.audit.finding import (
    Result,
    Unchecked,
    breach,
)

CODES = {
    "pic-frozen": "A toll carrier was changed while the line was frozen.",
    "pic-unverified": "A carrier's order was carried out without a valid verification.",
    "pic-carrier-unavailable": "A line went to a carrier that had withdrawn, or had not yet begun.",
    "pic-outranked": "An order was carried out although a conflicting one took precedence.",
    "pic-switchback-stale": "A requested switchback undid a change that was not the most recent.",
    "pic-without-line": "A toll carrier was changed for a line that was not in service.",
    "pic-wrong-pin": "A freeze was lifted with a PIN that was not its own.",
}

_JUDGES = {
    "pic-frozen": pic_rules.not_frozen,
    "pic-unverified": pic_rules.verified,
    "pic-carrier-unavailable": pic_rules.carrier_takes_part,
    "pic-outranked": pic_rules.not_outranked,
}


def check(case: Case, day: date) -> Iterator[Result]:
    for change in case.history.of(PicChanged):
        yield from _check_change(_before(case, change), change)
    for back in case.history.of(SwitchbackRequested):
        before = _before(case, back)
        code = "pic-switchback-stale"
        if not all_met(pic_rules.switchback_has_a_line(before, back)):
            code = "pic-without-line"
        elif not all_met(pic_rules.switchback_not_frozen(before, back)):
            code = "pic-frozen"
        yield from breach(back, code, pic_rules.switchback_conditions(before, back))
    for lift in case.history.of(PicUnfrozen):
        yield from breach(lift, "pic-wrong-pin", pic_rules.right_pin(case.before(lift), lift))


def _check_change(before: Case, change: PicChanged) -> Iterator[Result]:
    """One finding for each rule that it broke."""
    found = breach(change, "pic-without-line", pic_rules.has_a_line(before, change))
    yield from unproven(found, _line_unknown(before, change))
    doubtful: list[Reason] = []
    if pic_rules.may_be_excepted(before, change) and not change.override:
        doubtful = [r for r in pic_rules.letter_in_time(before, change) if not r.met]
    for code, judge in _JUDGES.items():
        conditions = list(judge(before, change))
        certain = [reason for reason in conditions if reason not in doubtful]
        if certain == conditions or not all_met(certain):
            yield from breach(change, code, certain)
    for reason in doubtful:
        yield Unchecked(
            account=before.id,
            date=change.on,
            code="pic-unverified",
            clause=reason.clause,
            text=f"{reason.text} That is lawful if the business has other lines too.",
            events=positions([change]),
        )


def _line_unknown(case: Case, change: PicChanged) -> str:
    """Another system's records need not list every line of an account."""
    if change.override or case.account.disconnection(change.on) or not change.line:
        return ""
    if is_toll_free(number := change.line) or case.services.on(change.on).holds(number):
        return ""
    if number in case.services.held:
        return ""
    return "But the log may not hold all the account's lines."


def _before(case: Case, act: Event) -> Case:
    """Rows bear no time, so a day's liftings count as before its changes and its freezes after."""
    before = case.before(act)
    if act.override:
        return before
    history, rank = case.history, case.history.rank(act)
    freezes, lifts = history.on(PicFrozen, act.on), history.on(PicUnfrozen, act.on)
    if all(history.rank(e) > rank for e in freezes[:1]) and all(
        history.rank(e) < rank for e in lifts[-1:]
    ):
        return before
    earlier = [e for e in before.history if not (isinstance(e, PicFrozen) and e.on == act.on)]
    return Case(case.opened, History(case.id, [*earlier, *lifts]), case.tariff, case.records)
