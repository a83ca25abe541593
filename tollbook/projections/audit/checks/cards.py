"""Prepaid cards.

The `amount` of an overdrawn card is the shortfall.
"""

from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tollbook.domain.cards.events import SHELF, CardCallMade, CardRefunded, CardUse
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import positions
from tollbook.domain.core.reasons import all_met
from tollbook.ledger.cards import CardLedger, Movement
from tollbook.ledger.case import Records
from tollbook.ledger.judges.cards import covered, issue_conditions, use_conditions
from tollbook.projections.audit.finding import (
    Result,
    Unchecked,
    breach,
    finding_of,
    less,
    tested,
)

CODES = {
    "card-issue-unlawful": "A card was issued of a kind or face value that the tariff lacks.",
    "card-call-unlawful": "A call went on an expired card, to a barred place, or with tax twice.",
    "card-recharge-unlawful": "A card was recharged that was expired or closed to recharges.",
    "card-credit-unlawful": "A card's call was credited although the tariff gives no such credit.",
    "card-refund-unlawful": "Money on a card was refunded although the tariff allows no refund.",
    "card-overdrawn": "A card was used for more than it held.",
}


def check_book(records: Records, day: date) -> Iterator[Result]:
    for number in records.values(SHELF):
        if history := records.history(SHELF, number).through(day):
            yield from _check_card(CardLedger(history, records))


def _check_card(card: CardLedger) -> Iterator[Result]:
    issued, reported = card.issued, set[int]()
    yield from breach(issued, "card-issue-unlawful", issue_conditions(card))
    if (usage := card.rules(issued.on).usage) is None:
        return
    for use in card.history.of(CardUse):
        conditions = list(use_conditions(card, use))
        yield from breach(use, f"{use.row}-unlawful", conditions)
        if not all_met(conditions):
            reported.add(use.position)
    try:
        movements = card.movements
    except MissingFigure as missing:
        yield Unchecked(
            account=issued.card,
            date=issued.on,
            code="card-overdrawn",
            clause=usage.clause,
            text=f"{missing}.",
            events=positions([issued]),
        )
        return
    for each in movements:
        if each.use.position not in reported and isinstance(each.use, CardCallMade | CardRefunded):
            yield from _within_balance(card, each)


def _within_balance(card: CardLedger, movement: Movement) -> Iterator[Result]:
    held, short = -movement.amount, movement.short
    finding = finding_of(movement.use, "card-overdrawn", covered(card, movement), short)
    if finding:
        arithmetic = less(held + short, "used", held, "on the card")
        finding = evolve(finding, base=held + short, arithmetic=arithmetic)
    return tested("card-overdrawn", movement.use.on, finding)
