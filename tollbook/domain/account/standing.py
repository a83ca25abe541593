"""An account's notices, and the acts that stop and restart its service."""

from datetime import date
from typing import Literal

from attrs import frozen

from tollbook.domain.core.event import AccountEvent, Phase
from tollbook.domain.core.history import History
from tollbook.domain.core.values import Keyword

NONPAYMENT = "nonpayment"
AT_CUSTOMERS_REQUEST = "customer"
UNPOSTED_DEPOSIT = "deposit"
MOVE = "move"
"""Service goes on at another address, so this is no disconnection."""

Blockable = Literal["toll", "unregulated"]
Service = Literal["basic", "toll", "unregulated"]
Stage = Literal["suspension", "termination"]


@frozen(kw_only=True, slots=False)
class NoticeMailed(AccountEvent):
    """A notice of suspension or disconnection was mailed, on the ground of `reason`."""

    topic = "account.notice-mailed"
    row = "notice"
    phase = Phase.NOTICES

    reason: Keyword = NONPAYMENT


@frozen(kw_only=True, slots=False)
class ContactAttempted(AccountEvent):
    """The carrier tried to reach the customer before cutting service off."""

    topic = "account.contact-attempted"
    row = "contact"
    phase = Phase.NOTICES
    rank = 1


@frozen(kw_only=True, slots=False)
class StatusChanged(AccountEvent):
    """Stops service, or starts it again."""

    phase = Phase.STATUS


@frozen(kw_only=True, slots=False)
class CutOff(StatusChanged):
    """Suspends or ends service, on the ground of `reason`."""

    reason: Keyword = NONPAYMENT


@frozen(kw_only=True, slots=False)
class Suspended(CutOff):
    """Service was stopped for a time. It is still billed."""

    topic = "account.suspended"
    row = "suspend"


@frozen(kw_only=True, slots=False)
class Disconnected(CutOff):
    """Service was ended, on the ground of `reason`.

    A move is no disconnection, so `reason=move` ends nothing. A customer who moves away is
    disconnected with `reason=customer`.
    """

    topic = "account.disconnected"
    row = "disconnect"
    rank = 1


@frozen(kw_only=True, slots=False)
class Restored(StatusChanged):
    """Service was started again after a suspension or disconnection."""

    topic = "account.restored"
    row = "restore"
    rank = 2


@frozen(kw_only=True, slots=False)
class BlockChanged(AccountEvent):
    """Stops one service, or starts it again, while basic service goes on."""

    phase = Phase.STATUS

    service: Blockable


@frozen(kw_only=True, slots=False)
class ServiceBlocked(BlockChanged):
    """Toll or unregulated service alone was stopped, on the ground of `reason`."""

    topic = "account.service-blocked"
    row = "block"

    reason: Keyword = NONPAYMENT


@frozen(kw_only=True, slots=False)
class ServiceUnblocked(BlockChanged):
    """A service that was blocked was started again."""

    topic = "account.service-unblocked"
    row = "unblock"
    rank = 2


def block_on(history: History, service: str, day: date) -> ServiceBlocked | None:
    """The one in force at the end of a day."""
    changes = [e for e in history.of(BlockChanged) if e.service == service and e.on <= day]
    return changes[-1] if changes and isinstance(changes[-1], ServiceBlocked) else None
