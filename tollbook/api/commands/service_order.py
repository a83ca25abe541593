"""Commands that start, change and end an account's service."""

from functools import partial
from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.commands.account import forfeit_plan
from tollbook.application.commands.running import run_command
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.choices import (
    PackageEnded,
    PackageTaken,
    PayPerCallBlocked,
    PayPerCallUnblocked,
    TermNoticeGiven,
)
from tollbook.domain.account.premises import (
    EquipmentCostDemanded,
    EquipmentDelivered,
    EquipmentReturned,
    OrderReason,
    PremisesVisited,
)
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike
from tollbook.domain.core.values import ServiceClass
from tollbook.domain.service_order.aggregate import ServiceOrder
from tollbook.domain.service_order.events import (
    ChangeKind,
    FurtherKind,
    OrderCancelled,
    OrderChangeRequested,
    OrderCompleted,
    OrderExtended,
    OrderKind,
    OrderPlaced,
    ServiceDenied,
)


class Orders(AccountPart):
    """`order` is the ref of an order that was placed. The next close posts any charge."""

    def place(
        self,
        ref: str,
        kind: OrderKind,
        *,
        plan: str = "",
        term: int | None = None,
        service_class: ServiceClass | None = None,
        line: str = "",
        new_line: str = "",
        item: str = "",
        quantity: int | None = None,
        monthly: AmountLike | None = None,
        installation: AmountLike | None = None,
        address: str = "",
        county: str = "",
        reason: OrderReason | None = None,
        due: DayLike | None = None,
        **options: Unpack[Options],
    ) -> OrderPlaced:
        """Places an order. Its `kind` decides which arguments it takes; any other is refused.

        - `install`, `add-line`: `plan`, `term`, `line`, `quantity`, `county`, `address`, and a
          contract's `monthly` and `installation` for one unit.
        - `add-item` needs `item`, and takes the same but for `plan`. If `line` is one of the
          account's numbers, the item goes on that line, follows a change of number and goes when
          the line does. Another number becomes the item's own, as for toll-free service.
        - `remove-line`: `line`, `quantity`, `county`, `plan`. Of the lines that fit, the newest go.
        - `remove-item` needs `item`, and takes `line`, `quantity`, `county` and `monthly`.
        - `change-plan` needs `plan`, and takes `term`, `line` and `monthly`. Without `line`, it
          leaves the lines that have a plan of their own.
        - `change-class` needs `service_class`, and takes `plan` and `term`.
        - `change-number` needs `new_line`, and takes `line`.
        - `move` needs `address`, and takes `county` and `line`.
        - `restoral`, `disconnect`: `line`, if it is the only one.

        A toll-free number that is added or removed as a line takes `line` alone. It is no second
        line, and can be changed only to another toll-free number.

        The `reason` `company`, `maintenance` or `acquisition` makes the order free where the tariff
        excuses it, early termination included; a disconnection takes only `company`. `interruption`
        excuses early termination alone, and is only for an order that can end a term. `misuse`
        forfeits a plan. `assistance` and `change-back` make an assisted customer's change of plan
        free.

        No book takes a second install, the removal of the last line or of what is not there, the
        ref `open`, or a number that another account holds. It is Forbidden to order what is
        withdrawn or not offered to the account, or a contract item without its price, or to leave
        an item without what it `needs`. The close notes any amount that it did not charge, such as
        a contract price for what has a filed one.
        """
        return self._record(
            ServiceOrder.place,
            options,
            ref=ref,
            kind=kind,
            plan=plan,
            term=term,
            service_class=service_class,
            line=line,
            new_line=new_line,
            item=item,
            quantity=quantity,
            monthly=monthly,
            installation=installation,
            address=address,
            county=county,
            reason=reason,
            due=due,
        )

    def extend(
        self,
        order: str,
        kind: FurtherKind,
        *,
        plan: str = "",
        term: int | None = None,
        line: str = "",
        new_line: str = "",
        item: str = "",
        quantity: int | None = None,
        monthly: AmountLike | None = None,
        installation: AmountLike | None = None,
        address: str = "",
        county: str = "",
        ref: str = "",
        **options: Unpack[Options],
    ) -> OrderExtended:
        """Adds a further line, item or change to an open order, with the arguments of `place`.

        It shares the order's completion, `due` and `reason`, and what is charged by the order is
        charged once. Lines are put in before items, and taken out after them. To give up an item
        and what it needs, begin the order with the item. A disconnection holds nothing more, nor
        does an order for `misuse`, `assistance` or `change-back`.
        """
        what = {"plan": plan, "term": term, "item": item, "quantity": quantity}
        where = {"line": line, "new_line": new_line, "address": address, "county": county}
        prices = {"monthly": monthly, "installation": installation}
        return self._record(
            ServiceOrder.extend, options, of=order, kind=kind, ref=ref, **what, **where, **prices
        )

    def change(
        self,
        order: str,
        ref: str,
        kind: ChangeKind,
        *,
        due: DayLike | None = None,
        **options: Unpack[Options],
    ) -> OrderChangeRequested:
        """Records the customer's request to reschedule, expedite or redesign an access order.

        It is charged once the carrier supplies the price under `orders.changes.prices`. A request
        that comes too late is recorded, and does not move the due date. If the order is then
        completed late, an account with a `bill_day` pays for the days between.
        """
        return self._record(
            ServiceOrder.request_change, options, of=order, ref=ref, kind=kind, due=due
        )

    def complete(self, order: str, **options: Unpack[Options]) -> OrderCompleted:
        """Carries an order out, if it is still lawful. Service changes at the end of the day.

        Where the tariff sets days of notice for a disconnect order, an earlier day is Forbidden. So
        is the removal of a listing whose printed issue is still in use; one that is in the
        operators' records alone needs an override.
        """
        return self._record(ServiceOrder.complete, options, of=order)

    def cancel(
        self,
        order: str,
        *,
        reason: str = "",
        cost: AmountLike | None = None,
        third_party: AmountLike | None = None,
        construction: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> OrderCancelled:
        """Withdraws an order. `reason="company"` says that the carrier did so.

        Where the tariff charges for it, the customer pays `construction` in full and `cost` up to
        any cap, which `third_party` raises. Costs are net of salvage.
        """
        costs = {"cost": cost, "third_party": third_party, "construction": construction}
        return self._record(ServiceOrder.cancel, options, of=order, reason=reason, **costs)

    def deny(self, order: str, reason: str, **options: Unpack[Options]) -> ServiceDenied:
        """Refuses an install, at no charge. The next close returns any deposit.

        `documents.reasons` then gives the letter to the applicant.
        """
        return self._record(ServiceOrder.deny, options, of=order, reason=reason)

    def forfeit_plan(self, ref: str, **options: Unpack[Options]) -> OrderCompleted:
        """Moves a customer who misused a plan to the one that the tariff names, at no charge.

        The lost plan cannot be ordered again. Where the tariff names no successor, place a
        `change-plan` order with `reason="misuse"`, after any notice with that reason that the
        tariff asks for on an earlier day.
        """
        decide = partial(forfeit_plan, account=self.id, ref=ref)
        arguments = {"account": self.id, "ref": ref}
        return run_command(self._office, "forfeit", arguments, options, OrderCompleted, decide)

    def give_term_notice(self, *, line: str = "", **options: Unpack[Options]) -> TermNoticeGiven:
        """Records the customer's notice that no term is to be renewed, or not that of `line`.

        Service then goes on month to month. A notice that comes late, up to the term's last day,
        ends the term when the tariff's days of notice have run. A disconnect order, once completed,
        counts as notice from the day on which it was placed.
        """
        return self._record(Account.give_term_notice, options, line=line)

    def record_visit(
        self,
        ref: str,
        time: str,
        minutes: int,
        *,
        reason: OrderReason | None = None,
        **options: Unpack[Options],
    ) -> PremisesVisited:
        """Records work at the premises. `time` is when it began, such as "16:30"."""
        work = {"time": time, "minutes": minutes, "reason": reason}
        return self._record(Account.record_visit, options, ref=ref, **work)

    def unblock_pay_per_call(self, **options: Unpack[Options]) -> PayPerCallUnblocked:
        """Lets calls to 900 and 976 numbers through, on the customer's written request.

        They then have the kind `pay-per-call`, whose `amount` the carrier supplies. For services
        with different prices, add a kind for each and name it in the call file.
        """
        return self._record(Account.unblock_pay_per_call, options)

    def block_pay_per_call(self, **options: Unpack[Options]) -> PayPerCallBlocked:
        """Undoes `unblock_pay_per_call`: from that day such calls are held, not billed."""
        return self._record(Account.block_pay_per_call, options)

    def deliver_equipment(
        self,
        ref: str,
        *,
        name: str = "",
        line: str = "",
        item: str = "",
        **options: Unpack[Options],
    ) -> EquipmentDelivered:
        """Records equipment that the carrier left for one `line` or `item`, or for all.

        It is due back the tariff's days after disconnection, or after the removal of that line or
        the last of that item. `service` lists it until it is returned.
        """
        what = {"name": name, "line": line, "item": item}
        return self._record(Account.deliver_equipment, options, ref=ref, **what)

    def return_equipment(
        self, equipment: str, *, damaged: bool = False, **options: Unpack[Options]
    ) -> EquipmentReturned:
        """Records its return, by the ref of its delivery. `damaged` means beyond normal wear."""
        return self._record(Account.return_equipment, options, of=equipment, damaged=damaged)

    def demand_equipment_cost(
        self, equipment: str, amount: AmountLike, **options: Unpack[Options]
    ) -> EquipmentCostDemanded:
        """Charges for equipment, at the next close.

        It is Forbidden unless the equipment is overdue, or came back late or damaged.
        """
        return self._record(Account.demand_equipment_cost, options, of=equipment, amount=amount)

    def take_package(self, **options: Unpack[Options]) -> PackageTaken:
        """Records a bundled package, which some plans need. The book does not bill it.

        An account is taken to have one until its end is recorded.
        """
        return self._record(Account.take_package, options)

    def end_package(self, **options: Unpack[Options]) -> PackageEnded:
        """Ends the package. The plan stays until an order changes it; see `forfeit_plan`."""
        return self._record(Account.end_package, options)
