"""A history that leaves old routine events unread answers as the whole one does."""

from datetime import date

import pytest

from tests.support import load
from tollbook import events
from tollbook.domain.account.routine import Omission
from tollbook.domain.core.event import Event

ROWS = """
    2024-01-01 open A1 tariff=mettel-ok class=residential
    2024-01-05 bill A1 ref=B1 amount=50.00
    2024-01-08 payment A1 ref=P1 amount=20.00 of=B1
    2024-01-09 dispute A1 ref=D1 of=B1 amount=10.00
    2024-02-01 notice A1
    2024-03-05 bill A1 ref=B2 amount=50.00
    2024-03-09 payment A1 ref=P2 amount=20.00
"""
MARCH = Omission(date(2024, 3, 1))
NEW = events.PaymentReceived(on=date(2024, 3, 20), account="A1", ref="P3", amount=1)
FROM_WHAT_IS_READ = [
    lambda history: history.of(events.DisputeOpened),
    lambda history: history.find(events.Bill, "B2"),
    lambda history: history.last(events.PaymentReceived, date.max),
    lambda history: history.answers_to(events.DisputeResolved, "D1"),
    lambda history: history.has_held(events.WrittenOff),
    lambda history: history.plus([NEW]).find(events.PaymentReceived, "P3"),
    lambda history: history.through(date(2024, 1, 8)).of(events.DisputeOpened),
]
FROM_THE_REST = [
    lambda history: history.of(Event),
    lambda history: history.find(events.Bill, "B1"),
    lambda history: history.last(events.Bill, date(2024, 3, 4)),
    lambda history: history.answers_to(events.PaymentReceived, "B1"),
    lambda history: history.has_held(events.NoticeMailed),
    lambda history: history.plus([NEW]).log,
    lambda history: history.through(date(2024, 1, 8)).events,
    lambda history: history.before(history.of(events.DisputeOpened)[0]).events,
]


@pytest.mark.parametrize("ask", FROM_WHAT_IS_READ + FROM_THE_REST)
def test_it_reads_the_rest_only_for_an_answer_that_needs_it(book, ask, monkeypatch):
    load(book, ROWS)
    with book.as_of()._view() as view:
        whole, reads = view.history("account", "A1"), []
        monkeypatch.setattr(view, "_log_of", lambda _: reads.append(1) or whole.log)
        assert ask(next(view.abridged(["A1"], MARCH))) == ask(whole)
    assert len(reads) == (ask in FROM_THE_REST)
