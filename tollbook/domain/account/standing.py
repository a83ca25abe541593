"""An account's notices, and the acts that stop and restart its service."""

from attrs import frozen

from tollbook.domain.core.event import AccountEvent, Phase
from tollbook.domain.core.values import Keyword

NONPAYMENT = "nonpayment"
AT_CUSTOMERS_REQUEST = "customer"
MOVE = "move"
"""Service goes on at another address, so this is no disconnection."""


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
    """Service was ended, on the ground of `reason`."""

    topic = "account.disconnected"
    row = "disconnect"
    rank = 1


@frozen(kw_only=True, slots=False)
class Restored(StatusChanged):
    """Service was started again after a suspension or disconnection."""

    topic = "account.restored"
    row = "restore"
    rank = 2
