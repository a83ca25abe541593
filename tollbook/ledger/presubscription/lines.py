"""The lines that a choice of toll carrier concerns."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.reasons import Reason
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.presubscription.events import Choice, PicChanged
from tollbook.domain.presubscription.lines import Standing, added_on
from tollbook.domain.service_order.events import OrderClosed, OrderItem
from tollbook.domain.service_order.service import Item, Line, carriers_of
from tollbook.ledger.case import Case
from tollbook.ledger.service.plans import ordered_lines
from tollbook.tariffs.prices import Prices


class Concerned(NamedTuple):
    """A line in service, with the choice that stood on it for one scope."""

    since: date
    choice: PicChanged | None


def lines_concerned(case: Case, act: Choice, day: date) -> list[Concerned]:
    """`case` is the account just before the change is made, or undone, on a day."""
    service, ended = case.services.on(day), case.account.disconnection(day)
    if not service.started or (ended and ended.on < day):
        return []
    is_new = case.history.find(type(act), act.ref) is not act
    state = Standing.of(case.history.plus([act]) if is_new else case.history)
    number = state.line_of(act)
    if act.line and (is_toll_free(number) or not state.has(act)):
        return []
    units: list[tuple[Line | Item, str]] = []
    items = ordered_lines(case.tariff.on(day).part(Prices), service)
    if number:
        units += ((line, number) for line in state.lines_numbered(number))
        units += ((item, number) for item in items.having("number", number))
    else:
        units += state.numbered(service.lines)
        for item in items:
            units += [(item, item.number), *[(item, "")] * (item.quantity - 1)]
    return [
        Concerned(
            unit.since or service.started,
            state.latest(
                PicChanged, act.scope, its, added_on(unit, service), act if is_new else None
            ),
        )
        for unit, its in units
    ]


def is_awaited(case: Case, number: str, day: date) -> bool:
    """Whether service is applied for, or an open order is for a line of this number."""
    if case.account.disconnection(day - ONE_DAY):
        return False
    return not case.services.on(day).started or any(
        number in (asked.line if asked.kind.startswith("add-") else "", asked.new_line)
        for asked in (case.history.of(OrderItem) if number else ())
        if not case.history.answer_to(OrderClosed, asked.order)
    )


def unplaced_carriers(case: Case) -> Iterator[Reason]:
    """For a charge that is not made only because a line's carrier may be another company."""
    for day, service in reversed(case.services.changes):
        charges = (tariff.on(day).part(Prices).line_charges for tariff in case.tariffs)
        for name, offer in (pair for each in charges for pair in each.items()):
            alike = (lines[0] for lines in service.lines.by(carriers_of).values())
            spared = (line for line in alike if not offer.falls_on(line))
            codes = {code for x in spared for code in (x.interlata, x.intralata)} - {"none"}
            if codes and not offer.carriers:
                text = (
                    f"{offer.text} is not billed on a line of carrier {min(codes)}: give the "
                    f"company's own codes as prices.line_charges.{name}.carriers, in a tariff "
                    "file that extends this one."
                )
                yield offer.reason(False, text)
                return
