"""`Book.record`: any row of the activity file, as a command."""

import csv
from datetime import date

import pytest

from tests.released.scenario import HERE
from tests.support import balance, load
from tollbook import CannotHaveHappened, Forbidden, InvalidValue, NotFound, events
from tollbook.domain.catalogue import row_types
from tollbook.domain.core.inputs import inputs


@pytest.fixture
def account(book):
    opened = book.open_account("A1", tariff="mettel-ok", service_class="business", on="2024-01-01")
    opened.record_bill("B1", "100.00", on="2024-01-05")
    return opened


def test_it_records_what_the_typed_command_does(book, account):
    paid = book.record("payment", "A1", ref="P1", amount="40.00", on="2024-01-10", by="clerk")
    assert (type(paid), paid.by, paid.source) == (events.PaymentReceived, "clerk", "payment")
    assert account.receive_payment("P1", "40.00", on="2024-01-10").position == paid.position
    assert balance(book, "2024-01-10") == "60.00"


def test_every_row_of_a_rich_file_can_be_recorded_so(book):
    folder = HERE / "v1.0.0"
    book.tariffs.adopt(folder / "tariff.toml")
    rows = list(csv.DictReader((folder / "activity.csv").read_text("utf-8").splitlines()))
    readers = {"count": int, "flag": "yes".__eq__}
    for row in sorted(rows, key=lambda row: row["date"]):
        kind = row.pop("type")
        spellings = {each.column: each.kind.spelling for each in inputs(row_types()[kind]).values()}
        columns = {k: readers.get(spellings[k], str)(cell) for k, cell in row.items() if cell}
        assert book.record(kind, **columns, override="it happened").row == kind
    imported = book.import_file(folder / "activity.csv")
    assert (imported.recorded, imported.duplicates) == (0, len(rows))


def test_a_column_goes_by_its_name_in_the_file_or_its_fields(book):
    terms = {"tariff": "mettel-ok", "date": "2024-01-01"}
    first = book.record("Open", "A1", **terms, **{"class": "business"})
    second = book.record("open", account="A2", service_class="business", **terms)
    assert {(each.on, each.service_class) for each in (first, second)} == {
        (date(2024, 1, 1), "business")
    }


def test_it_is_forbidden_for_the_typed_commands_reasons_unless_overridden(book, account):
    with pytest.raises(Forbidden) as typed:
        account.disconnect(on="2024-02-01")
    with pytest.raises(Forbidden) as by_row:
        book.record("disconnect", "A1", on="2024-02-01")
    assert by_row.value.reasons == typed.value.reasons

    forced = book.record("disconnect", "A1", on="2024-02-01", override="the manager insisted")
    assert forced.override == "the manager insisted"
    assert "override" in {finding.code for finding in book.as_of("2024-02-01").audit().findings}


def test_a_key_repeats_and_is_shared_with_the_typed_command(book, account):
    first = book.record("credit", "A1", amount="5.00", on="2024-01-06", key="k1")
    assert (
        book.record("credit", "A1", amount=5, date="2024-01-06", key="k1").position
        == first.position
    )
    assert account.credit("5.00", on="2024-01-06", key="k1").position == first.position
    with pytest.raises(InvalidValue, match="used for another command"):
        book.record("credit", "A1", amount="6.00", on="2024-01-06", key="k1")
    assert balance(book, "2024-01-06") == "95.00"


def test_without_a_key_a_repeat_is_a_new_fact_unless_it_has_a_ref(book, account):
    for _ in range(2):
        book.record("credit", "A1", amount="5.00", on="2024-01-06")
        book.record("credit", "A1", ref="C1", amount="1.00", on="2024-01-06")
    assert balance(book, "2024-01-06") == "89.00"
    with pytest.raises(CannotHaveHappened, match="with other content"):
        book.record("credit", "A1", ref="C1", amount="2.00", on="2024-01-06")


def test_a_void_row_strikes_once_and_is_the_same_as_that_row_in_a_file(book, account):
    paid = account.receive_payment("P1", "40.00", on="2024-01-10")
    void = {"kind": "payment", "of": "P1", "reason": "mistyped", "on": "2024-02-01"}
    struck = book.record("void", "A1", **void)
    assert (type(struck), struck.target) == (events.Voided, paid.position)

    account.receive_payment("P1", "4.00", on="2024-01-10")
    assert book.record("void", "A1", **void).position == struck.position
    assert load(book, "2024-02-01 void A1 kind=payment of=P1 reason=mistyped").duplicates == 1
    assert balance(book, "2024-01-10") == "96.00"


def test_a_row_of_a_tariff_or_a_card_has_no_account(book):
    book.record("rate", tariff="fidelity-mo", kind="deposit", amount="5", on="2024-01-01")
    book.record("card", card="K1", tariff="fidelity-mo", amount="5.00", on="2024-01-01")
    assert book.tariffs.get("fidelity-mo").rate("deposit", date(2024, 1, 1)) == 5
    with pytest.raises(Forbidden, match="not refunded"):
        book.record("card-refund", card="K1", amount="1.00", on="2024-01-02")


@pytest.mark.parametrize(
    ("arguments", "columns", "error", "message"),
    [
        (("paymnet", "A1"), {}, InvalidValue, "did you mean 'payment'"),
        (("credit", "A1"), {"amuont": "1"}, InvalidValue, "has no amuont; did you mean 'amount'"),
        (("credit", "A1"), {"amount": 1.5}, InvalidValue, "amount: 1.5 is a float"),
        (("credit", "A1"), {}, InvalidValue, "amount is required"),
        (("credit",), {"amount": "1"}, InvalidValue, "account is required"),
        (("contact", "A1"), {"account": "A2"}, InvalidValue, "give the account once"),
        (("contact", "A1"), {"position": 1}, InvalidValue, "has no position"),
        (("contact", "A1"), {"on": "2024-02-01", "date": "2024-02-02"}, InvalidValue, "not both"),
        (("usf-factor", "A1"), {"tariff": "mettel-ok", "percent": 1}, InvalidValue, "no account"),
        (("usf-factor",), {"tariff": "mettel", "percent": 1}, NotFound, "did you mean 'mettel-ok'"),
        (("contact", "A9"), {}, CannotHaveHappened, "there is no account A9"),
        (("dishonor", "A1"), {"of": "P9"}, CannotHaveHappened, "A1 has no payment P9"),
        (("resolution", "A1"), {"of": "D9", "amount": 0}, CannotHaveHappened, "no dispute D9"),
        (("void", "A1"), {"kind": "bill", "of": "B9", "reason": "typo"}, CannotHaveHappened, "B9"),
    ],
)
def test_bad_input_is_named_and_records_nothing(book, account, arguments, columns, error, message):
    seal = book.seal()
    with pytest.raises(error, match=message):
        book.record(*arguments, **columns)
    assert book.seal() == seal
