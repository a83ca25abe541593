"""Commands for a customer with a low income."""

from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.assistance import (
    AssistanceCertified,
    AssistanceEnded,
    AssistanceNoticeMailed,
    TollRestricted,
    TollRestrictionLifted,
)
from tollbook.domain.service_order.aggregate import ServiceOrder
from tollbook.domain.service_order.events import LinkUpCertified


class Assistance(AccountPart):
    """One account's assisted service. Under a tariff with none, certifying is Forbidden."""

    def certify(self, **options: Unpack[Options]) -> AssistanceCertified:
        """The state's certification, which starts the assisted service."""
        return self._record(Account.certify_assistance, options)

    def mail_notice(self, **options: Unpack[Options]) -> AssistanceNoticeMailed:
        """Tells a customer who is no longer eligible that the assisted service will end."""
        return self._record(Account.mail_assistance_notice, options)

    def end(self, reason: str = "", **options: Unpack[Options]) -> AssistanceEnded:
        """The account goes back to its plan's own price. `reason="ineligible"` needs a notice."""
        return self._record(Account.end_assistance, options, reason=reason)

    def link_up(
        self,
        order: str,
        *,
        dependent: bool = False,
        senior: bool = False,
        **options: Unpack[Options],
    ) -> LinkUpCertified:
        """Waives the charges of an install or a move."""
        who = {"dependent": dependent, "senior": senior}
        return self._record(ServiceOrder.certify_link_up, options, of=order, **who)

    def restrict_toll(self, *, imposed: bool = False, **options: Unpack[Options]) -> TollRestricted:
        """Only with the assisted service. To be `imposed`, enough toll must be overdue."""
        return self._record(Account.restrict_toll, options, imposed=imposed)

    def lift_toll_restriction(self, **options: Unpack[Options]) -> TollRestrictionLifted:
        """Refused if no restriction stands on that day."""
        return self._record(Account.lift_toll_restriction, options)
