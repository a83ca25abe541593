"""What orders cost. `charges.orders` loads each module only for an account that needs it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound
from tollbook.domain.core.money import rounded
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.rule import Rule


def charge(
    case: Case, day: date, kind: str, of: str, amount: Decimal, rule: Rule, text: str
) -> ChargeAssessed:
    return ChargeAssessed(
        on=day,
        account=case.id,
        kind=kind,
        of=of,
        amount=rounded(amount),
        clause=rule.clause,
        text=f"{text}.",
    )


@contextmanager
def unless_unpriced(
    notes: list[Reason], rule: Rule, what: str, verb: str = "charged"
) -> Iterator[None]:
    """A charge that cannot be worked out is not made, and the close says so."""
    try:
        yield
    except (MissingFigure, NotFound, InvalidValue) as error:
        notes.append(rule.reason(False, f"{what} is not {verb}: {error}."))
