"""What must hold of the facts of presubscription."""

from attrs import evolve

from tollbook.domain.account import invariants as account
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.presubscription.events import (
    ChangeDenied,
    PicChanged,
    PicFrozen,
    PicOrderRejected,
    SwitchbackRequested,
)
from tollbook.domain.presubscription.pin import PinHash
from tollbook.domain.presubscription.slamming import SlamStep

invariants = Invariants(account.invariants)


@invariants.completing(PicFrozen)
def _with_the_pin_hashed(freeze: PicFrozen, history: History) -> PicFrozen:
    return evolve(freeze, pin="", pin_hash=PinHash.of(freeze.pin)) if freeze.pin else freeze


@invariants.of(SwitchbackRequested)
def switched_back_once(request: SwitchbackRequested, history: History) -> None:
    if (denied := history.answer_to(ChangeDenied, request.of)) and denied.on < request.on:
        problem = f"pic {request.of} was denied, and switched back, on {denied.on}"
        raise CannotHaveHappened(problem, column="of", value=request.of)


@invariants.of(PicOrderRejected)
def rejected_while_waiting(rejection: PicOrderRejected, history: History) -> None:
    if (done := history.find(PicChanged, rejection.of)) and done.on < rejection.on:
        problem = f"pic-order {rejection.of} was carried out on {done.on}"
        raise CannotHaveHappened(problem, column="of", value=rejection.of)


@invariants.of(SlamStep)
def denied_first(step: SlamStep, history: History) -> None:
    denied = history.answer_to(ChangeDenied, step.of)
    if denied is None or denied.on > step.on:
        problem = f"by {step.on} no slam row says that the customer denies pic {step.of}"
        raise CannotHaveHappened(problem, column="of", value=step.of)
