"""Commands for a customer with a low income."""

from typing import Unpack

from tollbook.api.part import AccountPart
from tollbook.application.commands import Options
from tollbook.domain.assistance import (
    AssistanceCertified,
    AssistanceEnded,
    AssistanceNoticeMailed,
    LinkUpCertified,
    TollRestricted,
    TollRestrictionLifted,
)
from tollbook.projections.assistance import (
    certification_conditions,
    ending_conditions,
    link_up_conditions,
    restriction_conditions,
)


class Assistance(AccountPart):
    def certify(self, **options: Unpack[Options]) -> AssistanceCertified:
        """The state's certification, which starts the assisted service."""
        return self._record(AssistanceCertified, options, certification_conditions)

    def mail_notice(self, **options: Unpack[Options]) -> AssistanceNoticeMailed:
        """Tells a customer who is no longer eligible that the assisted service will end."""
        return self._record(AssistanceNoticeMailed, options)

    def end(self, reason: str = "", **options: Unpack[Options]) -> AssistanceEnded:
        """The account goes back to its plan's own price. `reason="ineligible"` needs a notice."""
        return self._record(AssistanceEnded, options, ending_conditions, reason=reason)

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
        return self._record(LinkUpCertified, options, link_up_conditions, of=order, **who)

    def restrict_toll(self, *, imposed: bool = False, **options: Unpack[Options]) -> TollRestricted:
        return self._record(TollRestricted, options, restriction_conditions, imposed=imposed)

    def lift_toll_restriction(self, **options: Unpack[Options]) -> TollRestrictionLifted:
        return self._record(TollRestrictionLifted, options)
