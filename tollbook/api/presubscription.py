"""Commands on the toll carriers of an account's lines. Without `line`, they concern every line."""

from typing import Unpack

from tollbook.api.part import AccountPart, E
from tollbook.api.slamming import Slamming
from tollbook.application.commands import Command, Judge, Options, run_command
from tollbook.domain import values
from tollbook.domain.dates import DayLike
from tollbook.domain.errors import CannotHaveHappened, InvalidValue, NotFound
from tollbook.domain.pic_order import PicOrdered, PicOrderRejected
from tollbook.domain.presubscription import (
    ChangeDenied,
    LiftMethod,
    Method,
    PicChanged,
    PicFrozen,
    PicUnfrozen,
    Presubscription,
    Scope,
    ScopedEvent,
    SwitchbackRequested,
)
from tollbook.projections.presubscription import rules as pic_rules
from tollbook.projections.presubscription.status import check_line


class Presubscriptions(AccountPart):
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
        judge = pic_rules.change_conditions
        return self._record(
            PicChanged, options, judge, method=method, authorized=authorized, **chosen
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
            PicOrdered, options, None, method=method, authorized=authorized, **chosen
        )

    def carry_out(self, order: str, **options: Unpack[Options]) -> PicChanged:
        ref = values.name(order)

        def decide(command: Command) -> PicChanged:
            history = command.view.case(self.id).history
            found = history.through(command.day).find(PicOrdered, ref)
            if found is None:
                raise NotFound(f"{self.id} has no pic-order {ref} on {command.day}")
            if rejected := history.answer_to(PicOrderRejected, ref):
                raise CannotHaveHappened(f"{found.label} was rejected on {rejected.on}")
            change = PicChanged(
                on=command.day,
                account=self.id,
                ref=ref,
                scope=found.scope,
                line=Presubscription.of(history.through(command.day)).line_of(found),
                carrier=found.carrier,
                method=found.method,
                authorized=found.authorized,
            )
            return command.record(change, pic_rules.change_conditions)

        arguments = self._subject() | {"order": ref}
        return run_command(self._office, "pic", arguments, options, PicChanged, decide)

    def reject(self, order: str, **options: Unpack[Options]) -> PicOrderRejected:
        return self._record(PicOrderRejected, options, of=order)

    def deny(self, change: str, **options: Unpack[Options]) -> ChangeDenied:
        """Switches back free, credits the change, and opens a case in `slamming`."""
        return self._record(ChangeDenied, options, of=change)

    def switch_back(self, change: str, **options: Unpack[Options]) -> SwitchbackRequested:
        """For a change that the customer does not deny. It is charged as another change."""
        judge = pic_rules.switchback_conditions
        return self._record(SwitchbackRequested, options, judge, of=change)

    def freeze(
        self, scope: Scope, *, pin: str = "", line: str = "", **options: Unpack[Options]
    ) -> PicFrozen:
        judge = pic_rules.freeze_conditions
        return self._record(PicFrozen, options, judge, scope=scope, pin=pin, line=line)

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
        judge = pic_rules.lift_conditions
        return self._record(PicUnfrozen, options, judge, scope=scope, line=line, **how)

    @property
    def slamming(self) -> Slamming:
        return Slamming(self._office, self.id)

    def _decide(self, command: Command, event: E, judge: Judge[E] | None) -> E:
        """A line that a command names must be the account's."""
        if isinstance(event, ScopedEvent):
            case = command.view.case(self.id).through(command.day)
            check_line(case, Presubscription.of(case.history), event.line, command.day)
        return command.record(event, judge)
