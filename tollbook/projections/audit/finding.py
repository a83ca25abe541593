"""What a check reports."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.reasons import Reason


@frozen(kw_only=True)
class Finding:
    """One breach of a tariff, with its clause and the positions of the events that show it."""

    account: str
    """The account; or the card or tariff, for what concerns no account."""
    date: Day
    code: str
    clause: str
    text: str
    amount: Decimal | None = None
    restitution: Decimal = ZERO
    """What is still owed to the customer because of it."""
    events: tuple[int, ...] = ()


@frozen(kw_only=True)
class Unchecked:
    """A rule that could not be checked for lack of data. It never counts as clean."""

    account: str
    date: Day
    code: str
    clause: str
    text: str
    events: tuple[int, ...] = ()


Report = Finding | Unchecked


def breach(
    act: Event,
    code: str,
    conditions: Iterable[Reason],
    amount: Decimal | None = None,
    restitution: Decimal = ZERO,
) -> Iterator[Finding]:
    """One finding, dated on the act, if any of the conditions for it was not met."""
    if unmet := [reason for reason in conditions if not reason.met]:
        yield Finding(
            account=act.filed[1],
            date=act.on,
            code=code,
            clause=", ".join(dict.fromkeys(reason.clause for reason in unmet if reason.clause)),
            text=" ".join(reason.text for reason in unmet),
            amount=amount,
            restitution=restitution,
            events=tuple(sorted({*positions([act]), *(n for r in unmet for n in r.events)})),
        )
