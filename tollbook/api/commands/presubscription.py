"""Commands on the toll carriers of an account's lines. Without `line`, they concern every line."""

from functools import partial
from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.api.commands.slamming import Slamming
from tollbook.application.commands.account import carry_out_pic_order
from tollbook.application.commands.running import run_command
from tollbook.application.options import Options
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.presubscription.events import (
    ChangeDenied,
    LiftMethod,
    Method,
    PicChanged,
    PicFrozen,
    PicOrdered,
    PicOrderRejected,
    PicUnfrozen,
    Scope,
    SwitchbackRequested,
)


class Presubscriptions(AccountPart):
    """One account's toll carriers. Without `line`, a command concerns every line."""

    def change(
        self,
        ref: str,
        scope: Scope,
        carrier: str,
        *,
        method: Method,
        line: str = "",
        authorized: DayLike | None = None,
        **options: Unpack[Options],
    ) -> PicChanged:
        """Makes a first choice or a change at once. `carrier="none"` chooses no carrier."""
        chosen = {"ref": ref, "scope": scope, "carrier": carrier, "line": line}
        return self._record(
            Presubscription.change, options, method=method, authorized=authorized, **chosen
        )

    def receive_order(
        self,
        ref: str,
        scope: Scope,
        carrier: str,
        *,
        method: Method,
        authorized: DayLike,
        line: str = "",
        **options: Unpack[Options],
    ) -> PicOrdered:
        """Any order can be received. It is judged when it is carried out."""
        chosen = {"ref": ref, "scope": scope, "carrier": carrier, "line": line}
        return self._record(
            Presubscription.receive_order, options, method=method, authorized=authorized, **chosen
        )

    def carry_out(self, order: str, **options: Unpack[Options]) -> PicChanged:
        """Makes a waiting order's change, under the order's ref. It is judged as `change` is."""
        ref = values.name(order)
        decide = partial(carry_out_pic_order, account=self.id, order=ref)
        arguments = self._subject() | {"order": ref}
        return run_command(self._office, "pic", arguments, options, PicChanged, decide)

    def reject(self, order: str, **options: Unpack[Options]) -> PicOrderRejected:
        """Ends a waiting order, which `carry_out` then refuses."""
        return self._record(Presubscription.reject, options, of=order)

    def deny(self, change: str, **options: Unpack[Options]) -> ChangeDenied:
        """Switches back free, credits the change, and opens a case in `slamming`."""
        return self._record(Presubscription.deny, options, of=change)

    def switch_back(self, change: str, **options: Unpack[Options]) -> SwitchbackRequested:
        """For a change that the customer does not deny. It is charged as another change."""
        return self._record(Presubscription.switch_back, options, of=change)

    def freeze(
        self, scope: Scope, *, pin: str = "", line: str = "", **options: Unpack[Options]
    ) -> PicFrozen:
        """Bars changes until `unfreeze`. Only a hash of `pin` is kept; some tariffs need one."""
        return self._record(Presubscription.freeze, options, scope=scope, pin=pin, line=line)

    def unfreeze(
        self,
        scope: Scope,
        *,
        pin: str = "",
        method: LiftMethod | None = None,
        line: str = "",
        **options: Unpack[Options],
    ) -> PicUnfrozen:
        """Give the `pin`, or a `method`: "three-way" or "written"."""
        if pin and method not in (None, "pin"):
            raise InvalidValue("give either a pin or another method")
        how = {"pin": pin, "method": "pin" if pin else method}
        return self._record(Presubscription.unfreeze, options, scope=scope, line=line, **how)

    @property
    def slamming(self) -> Slamming:
        """Commands on the case that `deny` opens."""
        return Slamming(self._office, self.id)
