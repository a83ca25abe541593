"""Fixtures for a host's tests. Nothing of Tollbook is imported until one is used."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from tollbook.api.book import Book
    from tollbook.testing import Timeline


@pytest.fixture
def book() -> "Iterator[Book]":
    """An empty Tollbook book in memory."""
    from tollbook.api.book import Book

    with Book.open() as opened:
        yield opened


@pytest.fixture
def timeline(book: "Book") -> "Iterator[Timeline]":
    """Moves frozen time for `book`, and closes the days in between."""
    from tollbook.testing import Timeline

    with Timeline(book) as time:
        yield time
