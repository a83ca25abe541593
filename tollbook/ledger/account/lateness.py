"""The days on which an open bill falls late, and those on which it draws a late charge."""

from collections.abc import Sequence
from datetime import date
from operator import attrgetter

from tollbook.domain.account.bills import Bill
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY, add_months
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import total
from tollbook.ledger.account.grounds import Grounds
from tollbook.ledger.account.open_item import Item, Overdue, Shares
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.period import Period
from tollbook.tariffs.schema.terms import LateCharge


class Lateness(Grounds):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.charged_through = FIRST_DAY
        """For a charge on the whole account: no other falls before this day."""

    def late_days(self) -> list[date]:
        """Those to come on which, with no more money, anything would be overdue."""
        days = [day for i in self.bills if (day := min(i.late_day, i.charge_day)) < date.max]
        return [*days, morning] if self.plan and (morning := self.next_plan_day()) else days

    def _watch(self, day: date, events: Sequence[Event] = ()) -> None:
        """Notes what was overdue on each late day through this one."""
        seen = len(self.overdue)
        if self.plan:
            self._check_plan(day)
        for item in self.bills:
            if item.late_day <= day:
                self._fall_late(item)
            if item.awaits_a_bill and any(isinstance(event, Bill) for event in events):
                self._schedule_charge(item, day, day)
        for item in self.bills:
            while item.charge_day <= day:
                self._draw_charge(item)
        if len(self.overdue) > seen + 1:
            self.overdue[seen:] = sorted(self.overdue[seen:], key=attrgetter("day"))

    def _fall_late(self, item: Item) -> None:
        day, item.late_day = item.late_day, date.max
        if not item.has_been_late and (unpaid := _bare(item, with_plan=True)).whole:
            arrears = total(each.bare for each in self.bills if each.due < day)
            self.overdue.append(Overdue(item.event, day, unpaid, True, arrears=arrears))
        item.has_been_late = True
        self._schedule_charge(item, day, None)

    def _schedule_charge(self, item: Item, earliest: date, next_bill: date | None) -> None:
        starts = {"bill": item.event.on, "next-bill": next_bill and next_bill - ONE_DAY}
        days = [earliest]
        for grace in self._graces(item, earliest):
            start = starts.get(grace.counted_from or "due", item.due)
            days.append(self.case.tariff.end(grace, start) + ONE_DAY if start else date.max)
        item.first_charge_day = item.charge_day = max(days)
        item.months_late, item.awaits_a_bill = 0, item.charge_day == date.max

    def _draw_charge(self, item: Item) -> None:
        day, rules = item.charge_day, self._rules(item, item.charge_day)
        plan_rules = self.case.under(self.case.tariff.terms(day).protections.payment_plan, day)
        with_plan = not (plan_rules and all(rule.draws_late_charges for rule in plan_rules))
        unpaid = _bare(item, with_plan=with_plan)
        if unpaid.whole and any(rule.per == "account" for rule in rules):
            unpaid = self._whole_account(day, with_plan)
        if unpaid.whole:
            self.overdue.append(
                Overdue(item.event, day, unpaid, is_first=not item.has_been_overdue)
            )
            item.has_been_overdue = True
        item.months_late += 1
        item.charge_day = add_months(item.first_charge_day, item.months_late)
        if any(grace.counted_from == "next-bill" for grace in self._graces(item, day)):
            item.charge_day, item.awaits_a_bill = date.max, True

    def _whole_account(self, day: date, with_plan: bool) -> Shares:
        if day < self.charged_through:
            return Shares()
        self.charged_through = add_months(day, 1) - 3 * ONE_DAY  # months differ by so much
        overdue = [_bare(i, with_plan=with_plan) for i in self.bills if i.first_charge_day <= day]
        return Shares(*map(total, zip(*overdue, strict=True)))

    def _rules(self, item: Item, day: date) -> list[LateCharge]:
        return self.case.empowered(self.case.tariff.terms(day).late_charge, item.event.on)

    def _graces(self, item: Item, day: date) -> list[Period]:
        return [rule.grace for rule in self._rules(item, day) if rule.grace]


def _bare(item: Item, *, with_plan: bool) -> Shares:
    """A refused E911 fee is not owed."""
    shield = item.shield + item.under_plan if with_plan else item.shield
    return item.shares(shield, with_e911=not item.e911_refused)
