"""The credit for a mistake in the directory."""

from collections.abc import Iterator

from tollbook.domain.directory import ListingErrorFound
from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case


def assess(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    if case.history.of(ListingErrorFound):
        from tollbook.projections.listings import error_credits

        yield from error_credits(case, notes)
