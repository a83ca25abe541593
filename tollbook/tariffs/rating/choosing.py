"""Which of an account's tariffs prices a call.

A call to 555-1212 is of the jurisdiction of the area code that was dialled. A toll-free number
rings in the state of the account's intrastate tariff.
"""

from collections.abc import Mapping

from msgspec.structs import replace

from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.rater import Rater

_NOT_COVERED = ("outside-jurisdiction", "no-rate", "unknown-kind", "unknown-number")
_TURN = {True: 0, None: 1, False: 2}


def rate_among(own: Rater, others: Mapping[str, Rater], call: Call) -> Rated | Held:
    """The tariff of the call's jurisdiction prices it, and another only what that does not cover.

    A call that is or may be local is its local carrier's, even across a state line. Where two
    tariffs govern a toll call, the first of `others` has it; where the numbers tell nothing,
    the account's own.
    """
    raters = {"": own, **others}
    found = {name: rater.rate(call) for name, rater in raters.items()}
    governs = {name: rater.governs(call) for name, rater in raters.items()}

    def turn(name: str) -> tuple[bool, int, bool]:
        return not _is_not_toll(found[name]), _TURN[governs[name]], bool(governs[name] and not name)

    names = sorted(raters, key=turn)
    name = next((each for each in names if _is_covered(found[each])), names[0])
    if not name:
        return found[name]
    if isinstance(outcome := found[name], Held):
        return replace(outcome, reason=f"under {name}, {outcome.reason}")
    return replace(outcome, tariff=name)


def _is_not_toll(outcome: Rated | Held) -> bool:
    if isinstance(outcome, Held):
        return outcome.code in ("blocked", "local") or outcome.may_be_local
    return outcome.jurisdiction == "local" or outcome.quote.may_be_local


def _is_covered(outcome: Rated | Held) -> bool:
    return isinstance(outcome, Rated) or outcome.code not in _NOT_COVERED
