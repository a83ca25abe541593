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
        """Records the state's certification, which starts the assisted service.

        The bill then shows the plan, and a credit that brings it to the reduced rate. If the tariff
        has no `assistance.service.monthly`, the bill stops until the carrier supplies it.

        The service must be one residence line on one of the tariff's assisted plans, with none of
        its barred items. Its customer may have no other account under the tariff at that address;
        another customer's line there is not seen. A prompt certification counts from the start of
        service, or from a transfer since, but changes no outage credit already given.

        Assistance also ends with a change of class or of plan, or a transfer. It begins again with
        a new certification or, while the holder is still certified, by a change of plan with
        `reason="assistance"`. A certification on the day of a transfer is the new holder's.
        """
        return self._record(Account.certify_assistance, options)

    def mail_notice(self, **options: Unpack[Options]) -> AssistanceNoticeMailed:
        """Tells a customer who is no longer eligible that the assisted service will end."""
        return self._record(Account.mail_assistance_notice, options)

    def end(self, reason: str = "", **options: Unpack[Options]) -> AssistanceEnded:
        """Puts the account back on its plan's own price, and ends any toll restriction.

        `reason="ineligible"` needs a notice, on that day or earlier.
        """
        return self._record(Account.end_assistance, options, reason=reason)

    def link_up(
        self,
        order: str,
        *,
        dependent: bool = False,
        senior: bool = False,
        **options: Unpack[Options],
    ) -> LinkUpCertified:
        """Waives the charges for installing or moving one residential line.

        The labor of visits while the order was open is waived too. A `dependent` qualifies only if
        `senior`, which is 60 or older.
        """
        who = {"dependent": dependent, "senior": senior}
        return self._record(ServiceOrder.certify_link_up, options, of=order, **who)

    def restrict_toll(self, *, imposed: bool = False, **options: Unpack[Options]) -> TollRestricted:
        """Records that an assisted account's toll calls are blocked. The switch must enforce it.

        A toll call that gets through is held as `blocked`, except on the days when the restriction
        begins and ends. No deposit may be required of a customer who chose it. To be `imposed`,
        enough toll must be overdue; a part payment pays toll first.
        """
        return self._record(Account.restrict_toll, options, imposed=imposed)

    def lift_toll_restriction(self, **options: Unpack[Options]) -> TollRestrictionLifted:
        """Ends a toll restriction. Refused if none stands on that day."""
        return self._record(Account.lift_toll_restriction, options)
