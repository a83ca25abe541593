"""One-time charges and credits that follow from the facts alone: orders, outages, PIC changes.

Each module of this package has `assess(case, notes)`, which yields ChargeAssessed events for the
whole history. A charge may depend only on facts dated on or before its own day. Where a permitted
charge has no price, `assess` adds a Reason to `notes` and charges nothing.
"""

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case

Assess = Callable[[Case, list[Reason]], Iterable[ChargeAssessed]]


@cache
def _assessors() -> list[Assess]:
    return [import_module(f"{__name__}.{module.name}").assess for module in iter_modules(__path__)]


def one_time_charges(case: Case, notes: list[Reason]) -> list[ChargeAssessed]:
    return [charge for assess in _assessors() for charge in assess(case, notes) if charge.amount]
