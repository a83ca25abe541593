"""The fixtures that a host's tests get by installing Tollbook."""

import subprocess
import sys
from datetime import date

import pytest

from tollbook.domain.core.errors import InvalidValue

UNUSED = """
import sys

def test_nothing_was_loaded(request):
    assert request.config.pluginmanager.has_plugin("tollbook")
    heavy = ("tollbook.", "sqlalchemy", "eventsourcing", "freezegun", "msgspec")
    assert [name for name in sys.modules if name.startswith(heavy)] == ["tollbook.pytest_plugin"]

def test_the_book_is_there_when_asked_for(book):
    assert book.verify().events == 0
"""


def test_the_plugin_loads_nothing_until_a_fixture_is_used(tmp_path):
    (tmp_path / "test_host.py").write_text(UNUSED)
    run = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True)
    assert b"2 passed" in run.stdout, run.stdout


def test_the_timeline_closes_each_day_on_that_day(book, timeline):
    timeline.move_to("2024-01-05")
    account = book.open_account("A1", tariff="mettel-ok", service_class="residential")
    account.record_bill("B1", "100.00")
    closes = timeline.advance(20)
    assert [each.through.day for each in closes] == list(range(5, 26))
    assert date.today() == timeline.today == date(2024, 1, 25)
    assert str(book.as_of().balances().total) == "101.50"
    assert all(event.recorded_at.date() == event.on for event in book.follow(after=1))
    with pytest.raises(InvalidValue, match="does not go back"):
        timeline.move_to("2024-01-24")
