"""How much of a credit balance is payouts that came back."""

from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from tollbook.domain.account.payouts import PayoutReturned, PayoutStep, in_turn
from tollbook.domain.core.history import History, day_of
from tollbook.domain.core.money import ZERO, total


class Returned(NamedTuple):
    event: PayoutReturned
    owed: Decimal
    """What has not since gone to charges or to another refund."""

    @property
    def is_whole(self) -> bool:
        return self.owed == self.event.amount


def returned_payouts(history: History) -> dict[str, Returned]:
    """By id, each that was not sent again. Charges take other credit first, then the oldest."""
    if not history.of(PayoutReturned):
        return {}
    found: dict[str, Returned] = {}
    balance = ZERO
    for day, group in groupby(history, day_of):
        events = list(group)
        balance += total(event.effect for event in events)
        for payout in dict.fromkeys(e.of for e in events if isinstance(e, PayoutStep)):
            found.pop(payout, None)
            last = in_turn(s for s in history.answers_to(PayoutStep, payout) if s.on <= day)[-1]
            if isinstance(last, PayoutReturned):
                found[payout] = Returned(last, last.amount)
        spent = max(total(each.owed for each in found.values()) + min(balance, ZERO), ZERO)
        for payout, (event, owed) in found.items():
            found[payout] = Returned(event, max(owed - spent, ZERO))
            spent -= min(owed, spent)
    return found
