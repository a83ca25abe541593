"""Commands that start, change and end an account's service."""

from typing import Unpack

from tollbook.api.part import AccountPart
from tollbook.application.commands import Command, Options, run_command
from tollbook.domain.catalogue import build
from tollbook.domain.dates import DayLike
from tollbook.domain.denial import ServiceDenied
from tollbook.domain.equipment import EquipmentCostDemanded, EquipmentDelivered, EquipmentReturned
from tollbook.domain.errors import InvalidValue
from tollbook.domain.money import AmountLike
from tollbook.domain.order_change import ChangeKind, OrderChangeRequested
from tollbook.domain.package import PackageEnded, PackageTaken
from tollbook.domain.pay_per_call import PayPerCallBlocked, PayPerCallUnblocked
from tollbook.domain.service_order import (
    OrderCancelled,
    OrderCompleted,
    OrderKind,
    OrderPlaced,
    OrderReason,
    TermNoticeGiven,
)
from tollbook.domain.values import ServiceClass
from tollbook.domain.visit import PremisesVisited
from tollbook.projections.equipment import demand_conditions
from tollbook.projections.order_rules import (
    MISUSE,
    completion_conditions,
    placing_conditions,
    unblocking_conditions,
)
from tollbook.tariffs.prices import Prices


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
        """`monthly` and `installation` are the contract prices of one unit."""
        return self._record(
            OrderPlaced,
            options,
            placing_conditions,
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

    def change(
        self,
        order: str,
        ref: str,
        kind: ChangeKind,
        *,
        due: DayLike | None = None,
        **options: Unpack[Options],
    ) -> OrderChangeRequested:
        """The customer's request. One that is too late to move the due date is recorded too."""
        return self._record(OrderChangeRequested, options, of=order, ref=ref, kind=kind, due=due)

    def complete(self, order: str, **options: Unpack[Options]) -> OrderCompleted:
        return self._record(OrderCompleted, options, completion_conditions, of=order)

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
        """`reason="company"` if the carrier withdraws it. Costs are net of salvage."""
        costs = {"cost": cost, "third_party": third_party, "construction": construction}
        return self._record(OrderCancelled, options, of=order, reason=reason, **costs)

    def deny(self, order: str, reason: str, **options: Unpack[Options]) -> ServiceDenied:
        """Refuses an install. `documents.reasons` then gives the letter to the applicant."""
        return self._record(ServiceDenied, options, of=order, reason=reason)

    def forfeit_plan(self, ref: str, **options: Unpack[Options]) -> OrderCompleted:
        """Moves a customer who misused a plan to the one that the tariff names for that."""

        def decide(command: Command) -> OrderCompleted:
            case, day = command.view.case(self.id), command.day
            name = case.services.on(day).plan
            plan = case.tariff.on(day).part(Prices).plans.get(name)
            if not (plan and plan.forfeits_to):
                raise InvalidValue(
                    f"the tariff names no plan to follow {name!r}; "
                    f"place an order with reason={MISUSE!r} instead"
                )
            change = {"kind": "change-plan", "plan": plan.forfeits_to, "reason": MISUSE}
            command.record(build(OrderPlaced, on=day, account=self.id, ref=ref, **change))
            return command.record(build(OrderCompleted, on=day, account=self.id, of=ref))

        arguments = {"account": self.id, "ref": ref}
        return run_command(self._office, "forfeit", arguments, options, OrderCompleted, decide)

    def give_term_notice(self, **options: Unpack[Options]) -> TermNoticeGiven:
        """The customer's written notice that the term is not to be renewed."""
        return self._record(TermNoticeGiven, options)

    def record_visit(
        self,
        ref: str,
        time: str,
        minutes: int,
        *,
        reason: OrderReason | None = None,
        **options: Unpack[Options],
    ) -> PremisesVisited:
        """`time` is when the work began, such as "16:30"."""
        work = {"time": time, "minutes": minutes, "reason": reason}
        return self._record(PremisesVisited, options, ref=ref, **work)

    def unblock_pay_per_call(self, **options: Unpack[Options]) -> PayPerCallUnblocked:
        """On the customer's written request."""
        return self._record(PayPerCallUnblocked, options, unblocking_conditions)

    def block_pay_per_call(self, **options: Unpack[Options]) -> PayPerCallBlocked:
        return self._record(PayPerCallBlocked, options)

    def deliver_equipment(
        self, ref: str, *, name: str = "", **options: Unpack[Options]
    ) -> EquipmentDelivered:
        return self._record(EquipmentDelivered, options, ref=ref, name=name)

    def return_equipment(
        self, equipment: str, *, damaged: bool = False, **options: Unpack[Options]
    ) -> EquipmentReturned:
        return self._record(EquipmentReturned, options, of=equipment, damaged=damaged)

    def demand_equipment_cost(
        self, equipment: str, amount: AmountLike, **options: Unpack[Options]
    ) -> EquipmentCostDemanded:
        return self._record(
            EquipmentCostDemanded, options, demand_conditions, of=equipment, amount=amount
        )

    def take_package(self, **options: Unpack[Options]) -> PackageTaken:
        return self._record(PackageTaken, options)

    def end_package(self, **options: Unpack[Options]) -> PackageEnded:
        """The plan stays until an order changes it; see `forfeit_plan`."""
        return self._record(PackageEnded, options)
