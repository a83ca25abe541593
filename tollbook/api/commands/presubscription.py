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
    """The toll carriers of an account's lines, one for `interlata` and one for `intralata`.

    Without `line`, a command concerns every line that the account has or is waiting for. A line
    keeps its carriers and freezes when its number changes, and loses them when it is removed. A
    trunk or other plan that is ordered as an item is a line too.
    """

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
        """Makes a first choice or a change at once. `carrier="none"` chooses no carrier.

        `method` is `direct` (the customer asked), `loa` (a letter of agency), `electronic`, `tpv`
        (a third party) or `none`. The book keeps the method and the day, and has no field for a
        birth date or other verification data.

        It is Forbidden if the line is frozen or is neither in service nor on order, the carrier has
        withdrawn or not yet begun, or a conflicting order takes precedence. So it is if the method
        is `none`, the authorization follows the change, or a letter was too old when the order
        came. The letter of a business with a term agreement, and several lines or accounts, does
        not run out.

        Where the tariff charges for a change, the close posts that for each line in service whose
        carrier changes, once a `pic-change` rate supplies the amount.
        """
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
        """Records an order that waits. Any can be received; it is judged when it is carried out.

        Two orders conflict while both wait, or if one was authorized before the other was carried
        out. A letter beats an `electronic` or `tpv` order. In every other pair the later
        `authorized` date wins.
        """
        chosen = {"ref": ref, "scope": scope, "carrier": carrier, "line": line}
        return self._record(
            Presubscription.receive_order, options, method=method, authorized=authorized, **chosen
        )

    def carry_out(self, order: str, **options: Unpack[Options]) -> PicChanged:
        """Makes a waiting order's change, under the order's ref. It is judged as `change` is.

        A `pic` row with that ref does the same. It must be for the order's carrier, scope and line,
        and has the order's `method` and `authorized` unless it names another method or a later
        date.
        """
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
        """Undoes the latest change, which the customer does not deny. It is charged as a change."""
        return self._record(Presubscription.switch_back, options, of=change)

    def freeze(
        self, scope: Scope, *, pin: str = "", line: str = "", **options: Unpack[Options]
    ) -> PicFrozen:
        """Bars changes in one scope until `unfreeze`, even if a change is forced through it.

        Some tariffs need a `pin`, of 4 to 64 characters. Only its scrypt hash is kept, with a
        random salt, and neither appears in `history` or a message. A `pin` column is hashed on
        import; delete the file afterwards. The PIN is no part of what makes two rows or commands
        the same, so to change one, lift the freeze and set a new one.
        """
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
        """Lifts a freeze, by its `pin` or by a `method`: "three-way" or "written".

        An `unfreeze` row with a wrong PIN is recorded, and the audit reports it.
        """
        if pin and method not in (None, "pin"):
            raise InvalidValue("give either a pin or another method")
        how = {"pin": pin, "method": "pin" if pin else method}
        return self._record(Presubscription.unfreeze, options, scope=scope, line=line, **how)

    @property
    def slamming(self) -> Slamming:
        """Commands on the case that `deny` opens."""
        return Slamming(self._office, self.id)
