"""`url` is a place for a book, on each database in turn."""

import pytest

from tests.integration.postgres import any_server, engine_for, scratch_schema
from tests.support import load
from tollbook.api.book import Book

OPENING = '2024-01-01 open A1 tariff=mettel-ok class=residential name="Zoë Example"'
"""Events 1 to 5, so that the bill is event 6 and the payment event 7."""
HISTORY = """
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-02-10 payment A1 ref=P1 amount=40.00
    2024-02-11 deposit A1 amount=120.00
    2024-01-01 open a0 tariff=mettel-ok class=business
    2024-01-05 bill a0 ref=B1 amount=60.00
    2024-01-09 payment a0 ref=P1 amount=60.00
"""
RATES = """
    2024-01-01 rate tariff=mettel-ok kind=deposit-short amount=4.00
    2024-01-01 rate tariff=mettel-ok kind=deposit-long amount=5.00
"""


@pytest.fixture(scope="session")
def server_url():
    with any_server() as url:
        yield url


@pytest.fixture
def postgres_url(server_url):
    with scratch_schema(server_url) as url:
        yield url


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'book.db'}"


@pytest.fixture(params=["sqlite", "postgres"])
def url(request):
    return request.getfixturevalue(f"{request.param}_url")


@pytest.fixture
def fill():
    def fill(book):
        for rows in (OPENING, HISTORY, RATES):
            load(book, rows)
        book.close_day("2024-03-31")
        return book

    return fill


@pytest.fixture
def stored(url, fill):
    """A small book with two accounts, closed through March 2024."""
    with Book.open(url) as book:
        yield fill(book)


@pytest.fixture
def engines():
    """Makes a host's engines, and disposes of them."""
    made = []

    def make(url, **options):
        made.append(engine_for(url, **options))
        return made[-1]

    yield make
    for engine in made:
        engine.dispose()
