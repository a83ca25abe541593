"""When an account held a telephone number."""

from datetime import date
from itertools import pairwise

from tollbook.ledger.case import Case


def tenures(case: Case, number: str) -> list[tuple[date, date]]:
    """The spans in which an account held a number, each up to but not including its end."""
    account, spans = case.account, []
    for first, end in case.services.held.get(number, ()):
        days = sorted({first, *(e.on for e in account.changes if first < e.on < end), end})
        spans += [span for span in pairwise(days) if not account.disconnection(span[0])]
    return spans
