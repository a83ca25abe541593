"""The recorder test cases that eventsourcing ships, and its Application on our recorder."""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace
from uuid import uuid4

import pytest
from attrs import evolve
from eventsourcing.persistence import IntegrityError
from eventsourcing.tests import persistence as cases

from tollbook.api.book import Book
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.entries import PaymentReceived
from tollbook.domain.core.errors import CannotHaveHappened


class OnSqlite:
    place = "sqlite_url"

    @pytest.fixture(autouse=True)
    def _recorder(self, request):
        with Book.open(request.getfixturevalue(self.place)) as book:
            self.recorder = book._office.recorder
            yield

    def create_recorder(self):
        return self.recorder

    def new_originator_id(self):
        return str(uuid4())


class OnPostgres(OnSqlite):
    place = "postgres_url"


class Application(cases.ApplicationRecorderTestCase):
    __test__ = False

    def test_subscribe(self):
        self.optional_test_insert_subscribe()


class TestAggregatesOnSqlite(OnSqlite, cases.AggregateRecorderTestCase):
    def create_recorder(self):
        """These cases are for a recorder that returns no positions, so ours are dropped."""

        def insert_events(events):
            self.recorder.insert_events(events)

        return SimpleNamespace(
            insert_events=insert_events, select_events=self.recorder.select_events
        )


class TestAggregatesOnPostgres(OnPostgres, TestAggregatesOnSqlite):
    pass


class TestApplicationOnSqlite(OnSqlite, Application):
    __test__ = True


class TestApplicationOnPostgres(OnPostgres, Application):
    __test__ = True


class TestOrderOnSqlite(OnSqlite, cases.NonInterleavingNotificationIDsBaseCase):
    pass


class TestOrderOnPostgres(OnPostgres, cases.NonInterleavingNotificationIDsBaseCase):
    pass


def payment(account="A1", **stamps):
    return PaymentReceived(
        on=date(2024, 4, 1), account=account, ref="P2", amount=Decimal("5.00"), **stamps
    )


def test_what_the_application_saves_is_in_its_repository_and_notification_log(stored):
    office, before = stored._office, stored.account("A1").state.version
    (recording,) = office.save(payment(originator_version=before + 1))
    assert office.repository.get("account:A1", projector_func=Account.project).version == before + 1
    (notice,) = office.notification_log.select(recording.notification.id, 10)
    assert office.mapper.to_domain_event(notice) == payment()
    assert stored.verify().intact


def test_save_refuses_a_stale_version_and_an_impossible_fact(stored):
    seal = stored.seal()
    with pytest.raises(IntegrityError):
        stored._office.save(payment(originator_version=1))
    with pytest.raises(CannotHaveHappened):
        stored._office.save(payment(), payment("nobody"))
    assert stored.seal() == seal


def test_an_aggregate_loaded_from_its_stream_honours_a_void(stored):
    account = stored.account("A1")
    before = account.state
    mistake = account.disconnect("customer", on="2024-04-01")
    assert evolve(account.state, version=before.version) != before
    stored.void(mistake, "typed into the wrong account")
    assert account.state == evolve(before, version=before.version + 2)
