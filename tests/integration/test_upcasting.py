"""A later Tollbook, played by raising one event's version, reads what this one wrote."""

import io
from decimal import Decimal

import pytest

from tollbook.api.book import Book
from tollbook.application.codec import Codec
from tollbook.domain.account.entries import PaymentReceived
from tollbook.domain.core.errors import StoreError

TOPIC = PaymentReceived.topic
UPCASTERS = {
    (TOPIC, 1): lambda fields: fields | {"how": "check"},
    (TOPIC, 2): lambda fields: {("method" if k == "how" else k): v for k, v in fields.items()},
}


def payments(book):
    return [event for event in book.follow() if isinstance(event, PaymentReceived)]


def test_old_events_are_upcast_step_by_step_and_keep_their_seal(stored, url, monkeypatch):
    seal = stored.seal()
    with monkeypatch.context() as later, Book.open(url) as book:
        later.setattr(PaymentReceived, "version", 3)
        later.setattr(book._office.mapper, "_upcasters", UPCASTERS)
        book.account("A1").receive_payment("P2", "5.00", method="card")
        assert [(p.amount, p.method) for p in payments(book)] == [
            (Decimal("40.00"), "check"),
            (Decimal("60.00"), "check"),
            (Decimal("5.00"), "card"),
        ]
        book.rebuild()
        assert book.verify(seal).intact
    with pytest.raises(StoreError, match=r"version 3.*upgrade Tollbook"):
        stored.as_of().owed("A1")
    assert stored.export(io.BytesIO()).seal == stored.seal()


def test_a_missing_upcaster_is_an_error_and_no_guess(book, fill, monkeypatch):
    fill(book)
    monkeypatch.setattr(PaymentReceived, "version", 2)
    book._office.mapper = Codec({})
    with pytest.raises(StoreError, match="no way to read"):
        payments(book)
