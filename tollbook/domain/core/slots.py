"""Bringing what is posted into line with what is required, slot by slot."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TypeVar

from attrs import evolve

from tollbook.domain.core.event import Assessment
from tollbook.domain.core.money import ZERO, dollars

A = TypeVar("A", bound=Assessment)

NOT_REQUIRED = "On the facts now known, the tariff does not call for it on this day."


def differences(required: Iterable[A], recorded: Iterable[A]) -> list[A]:
    """For each slot, what is required there less what is recorded."""
    examples: dict[object, A] = {}
    wanted: dict[object, Decimal] = {}
    posted: dict[object, Decimal] = {}
    for event in required:
        examples.setdefault(event.slot, event)
        wanted[event.slot] = wanted.get(event.slot, ZERO) + event.amount
    for event in recorded:
        posted[event.slot] = posted.get(event.slot, ZERO) + event.amount
        if event.slot not in examples:
            examples[event.slot] = evolve(event, text=NOT_REQUIRED, position=0)
    found = []
    for slot, example in examples.items():
        was, should = posted.get(slot), wanted.get(slot, ZERO)
        if was is None and should:
            found.append(example if should == example.amount else evolve(example, amount=should))
        elif was is not None and was != should:
            text = f"Corrected from {dollars(was)} to {dollars(should)}. {example.text}"
            found.append(evolve(example, amount=should - was, text=text, correction=True))
    return found
