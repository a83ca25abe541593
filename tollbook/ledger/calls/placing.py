"""Whose a recorded call is, once its switch's dial plan has been applied."""

from functools import lru_cache, partial

from msgspec.structs import replace

from tollbook.domain.calls.events import DIAL_PLANS, DialPlanSet
from tollbook.domain.core.history import History
from tollbook.domain.core.values import is_toll_free
from tollbook.ledger.calls.owners import Owners, called_party_pays, paying_numbers
from tollbook.ledger.case import Case, Records
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.dial_plan import NO_PLAN, DialPlan, Way
from tollbook.tariffs.rating.places import ten_digits

_compiled = lru_cache(maxsize=256)(DialPlan)


Placed = tuple[Call, Case | None, Way]
"""A call as its owner pays for it, that owner, and which way it went."""


def dial_plans(records: Records) -> History:
    if not records.has_any(DIAL_PLANS):
        return History(DIAL_PLANS, [])
    return records.history("reference", DIAL_PLANS)


def shelves_found(records: Records) -> list[tuple[str, str]]:
    """Each number that a plan gave to calls that the book had already, with their shelf."""
    plans = (each for each in dial_plans(records).log if isinstance(each, DialPlanSet))
    return [found for plan in plans for found in plan.found]


class Placing:
    def __init__(self, records: Records, known: Case | None = None) -> None:
        self._owners = Owners(records, known)
        self.plans = dial_plans(records)
        self._ever: dict[str, list[DialPlan]] = {}
        self._standing: dict[str, list[tuple[DialPlanSet, DialPlan]]] = {}
        for plan in self.plans.log:
            if isinstance(plan, DialPlanSet):
                self._ever.setdefault(plan.switch, []).append(_compiled(plan))
        for plan in sorted(self.plans.of(DialPlanSet), key=lambda x: (x.on, x.position)):
            self._standing.setdefault(plan.switch, []).insert(0, (plan, _compiled(plan)))

    def place(self, call: Call) -> Placed:
        owners = self._owners
        if call.account and not self.may_move(call) and (named := owners.named(call.account)):
            return call, named, "outgoing"
        if call.switch in self._standing or call.forwarded_by:
            made, way = self._plan_for(call).applied(call, partial(owners.holder, call=call))
            if way != "outgoing":
                return call, None, way
            call = made
        owner = owners.owner(call)
        if call.context and (called := self._called(call)) and owner in (None, called):
            # A switch's account code is its channel's, whichever way the call went.
            owner = owners.owner(replace(call, account=""))
            if owner is None:
                return call, None, "received"
        return owners.as_paid_by(owner, call) if owner else call, owner, "outgoing"

    def may_move(self, call: Call) -> bool:
        """Whether the account that it names may turn out not to be the one that pays."""
        by_a_switch = call.context or call.forwarded_by or call.switch in self._ever
        return bool(by_a_switch) or called_party_pays(call)

    def numbers(self, call: Call) -> set[str]:
        """Those whose holder may turn out to pay for it, under any plan that the book has had."""
        plans = self._ever.get(call.switch, ())
        if not (plans or call.forwarded_by):
            return set(paying_numbers(call)) - {""}
        return {number for plan in (NO_PLAN, *plans) for number in numbers_under(plan, call)}

    def _plan_for(self, call: Call) -> DialPlan:
        day = call.start.date()
        return next(
            (x for plan, x in self._standing.get(call.switch, ()) if plan.on <= day), NO_PLAN
        )

    def _called(self, call: Call) -> Case | None:
        """The holder of an ordinary line that was called, unless from an extension."""
        from_inside = call.origin.isdigit() and len(call.origin) < 7
        if call.kind != "direct" or from_inside or call.forwarded_by or is_toll_free(call.to):
            return None
        return self._owners.holder(ten_digits(call.to), call)


def numbers_under(plan: DialPlan, call: Call) -> set[str]:
    made = plan.applied(call, lambda _: False)[0]
    return {*paying_numbers(made), ten_digits(made.forwarded_by)} - {""}
