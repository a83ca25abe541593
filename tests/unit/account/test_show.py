"""An account at a glance, and its story in plain words."""

import gzip
import pickle
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

import attrs
import pytest

from tests.support import load, unmet
from tollbook import Book, InvalidValue, NotFound
from tollbook.domain.account.entries import CreditPosted
from tollbook.domain.catalogue import topics
from tollbook.domain.core.event import AccountEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.inputs import inputs
from tollbook.projections.account.sentences import CORRECTIONS, SENTENCES
from tollbook.projections.account.telling import in_words

OPEN = """
    2024-01-01 open A1 tariff=mettel-ok class=residential name="Ada Example" line=4055550101
"""
HISTORY = f"""{OPEN}
    2023-01-01 rate tariff=mettel-ok kind=deposit-short amount=4.00
    2024-01-01 deposit A1 amount=365.00 monthly=200.00
    2024-01-02 pic A1 ref=C1 scope=interlata carrier=288 method=direct
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-01-10 payment A1 ref=P1 amount=40.00 method=check
    2024-01-20 notice A1
"""
OF_AN_ACCOUNT = sorted(t for t, kind in topics().items() if issubclass(kind, AccountEvent))


def told(book, day="2024-12-31", known_at=None):
    story = book.as_of(day, known_at).overview("A1").story
    return [(line.text, str(line.amount), str(line.balance)) for line in story]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """A book with an event of every topic."""
    packed = Path(__file__).parents[2] / "released" / "v1.0.0" / "book.db.gz"
    path = tmp_path_factory.mktemp("released") / "book.db"
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    with Book.open(path, read_only=True) as book:
        yield book


def test_an_overview_has_who_it_is_and_how_it_stands(book):
    load(book, HISTORY)
    seen = book.as_of("2024-02-01").overview("A1")
    assert (seen.customer, seen.name, seen.tariff) == ("A1", "Ada Example", "mettel-ok")
    assert (seen.service.status, seen.service.plan) == ("active", "station")
    assert [(x.line, x.interlata) for x in seen.toll_carriers] == [("4055550101", "0288")]
    assert (seen.balance, seen.past_due) == (Decimal("60.00"), Decimal("60.00"))
    assert (seen.deposit_held, seen.deposit.interest_accrued) == (365, Decimal("1.24"))
    assert (seen.refund.eligible, set(unmet(seen.refund))) == (False, {"2.6.12"})
    assert (seen.disconnection.eligible, seen.disconnection.earliest) == (False, date(2024, 2, 2))
    assert (seen.findings, seen.missing) == ((), {})
    assert pickle.loads(pickle.dumps(seen)) == seen


def test_the_story_is_in_a_clerks_words_with_a_running_balance(book):
    load(book, HISTORY)
    book.close_day("2024-01-31")
    opened = "Account opened for Ada Example, with residential service on line (405) 555-0101."
    chosen = "Change C1 gave interLATA calls to carrier 0288, backed by the customer's own request."
    assert told(book, "2024-01-31") == [
        (opened, "0.00", "0.00"),
        ("Deposit of $365.00 received.", "0.00", "0.00"),
        (chosen, "0.00", "0.00"),
        ("Bill B1 for $100.00 issued by another system.", "100.00", "100.00"),
        ("Payment P1 of $40.00 received by check.", "-40.00", "60.00"),
        ("Bill B1 is late as of 2024-01-18, with $60.00 unpaid.", "0.00", "60.00"),
        ("Late charge on bill B1: $0.90.", "0.90", "60.90"),
        ("Notice mailed that service may be cut off for nonpayment.", "0.00", "60.90"),
    ]


def test_a_late_fact_takes_its_place_and_a_correction_says_what_it_corrects(book):
    load(book, f"{OPEN} 2024-01-05 bill A1 ref=B1 amount=100.00")
    book.close_day("2024-01-31")
    load(book, "2024-01-10 payment A1 ref=P1 amount=100.00")
    book.close_day("2024-01-31")
    lines = told(book, "2024-01-31")
    assert lines[2] == ("Payment P1 of $100.00 received.", "-100.00", "0.00")
    text, *figures = lines[-1]
    assert text.startswith("Correction: Late charge on bill B1. Corrected from $1.50 to $0.00.")
    assert figures == ["-1.50", "0.00"]


def test_a_voided_entry_is_mentioned_and_does_not_move_the_balance(book):
    load(book, f"{OPEN} 2024-01-05 bill A1 ref=B1 amount=100.00")
    payment = book.record("payment", "A1", ref="P1", amount="40.00", on="2024-01-10")
    book.void(payment, "another's check")
    voided = "Voided: Payment P1 of $40.00 received. Reason: another's check."
    assert told(book)[2:] == [(voided, "0.00", "100.00")]
    assert told(book, known_at=payment.position)[2:] == [
        ("Payment P1 of $40.00 received.", "-40.00", "60.00")
    ]


def test_an_override_is_in_the_story_and_among_the_findings(book):
    load(book, OPEN)
    book.record("suspend", "A1", on="2024-02-01", override="a court's order")
    seen = book.as_of("2024-02-01").overview("A1")
    assert seen.story[-1].text == (
        "Service suspended for nonpayment. Overrode the tariff: a court's order."
    )
    assert [each.code for each in seen.findings] == ["disconnection-unlawful", "override"]


def test_a_denied_applicant_is_not_said_to_have_asked_for_disconnection(book):
    load(
        book,
        """
        2024-01-01 apply A1 tariff=mettel-ok class=business
        2024-01-01 order A1 ref=O1 kind=install line=4055550101
        2024-01-05 denial A1 of=O1 reason=no-facilities
        """,
    )
    assert [text for text, _, _ in told(book)] == [
        "Application for business service taken.",
        "Order O1 placed to install service, line (405) 555-0101.",
        "Service denied on order O1: no facilities.",
    ]


def test_a_missing_rate_stops_only_the_part_that_needs_it(book):
    load(book, f"{OPEN} 2024-01-01 deposit A1 amount=50.00")
    seen = book.as_of("2024-06-01").overview("A1")
    assert (seen.deposit, seen.deposit_held, len(seen.story)) == (None, Decimal("50.00"), 2)
    assert "kind=deposit-short" in seen.missing["deposit"]
    assert seen.disconnection.eligible is False


def test_an_account_can_be_shown_from_its_first_event_on(book):
    load(book, f"{OPEN} 2023-12-20 deposit A1 amount=50.00")
    seen = book.as_of("2023-12-20").overview("A1")
    assert (seen.name, seen.service.status, seen.deposit_held) == ("Ada Example", "applied", 50)
    with pytest.raises(InvalidValue, match="not opened until 2024-01-01"):
        book.as_of("2023-12-19").overview("A1")
    with pytest.raises(NotFound, match="no account A2"):
        book.as_of().overview("A2")


def test_a_customers_text_is_not_taken_for_a_pattern(book):
    load(book, f"{OPEN} 2024-01-05 credit A1 amount=5.00 reason='[{{ref}}] {{0}} %s'")
    assert told(book)[-1][0] == "Credit of $5.00 given: [{ref}] {0} %s."


@pytest.mark.parametrize("day", ["2024-03-31", "2024-06-30"])
def test_every_story_of_a_released_book_ends_at_its_balance(released, day):
    then = released.as_of(day)
    balances = {each.account: each.balance for each in then.balances().accounts}
    assert len(balances) == 11
    assert {name: then.overview(name).story[-1].balance for name in balances} == balances


def assert_plain(text):
    assert re.fullmatch(r"[A-Z$][^{}\[\]`_]{10,}\.", text), text
    assert not re.search(r"None|True|False|  | [.,:]|[a-z]\.[a-z]", text), text


def test_every_event_of_a_released_book_is_told_plainly(released):
    events = [event for event in released.follow() if isinstance(event, AccountEvent)]
    for event in events:
        history = History(event.account, [each for each in events if each.account == event.account])
        assert_plain(in_words(event, history))


def sample(kind, field):
    """A value of a field's own kind."""
    if choices := re.findall(r"Literal\['([^']*)'", str(attrs.fields_dict(kind)[field.name].type)):
        return choices[0]
    values = {"number": Decimal(5), "count": 2, "day": date(2024, 1, 5), "phone": "4055550101"}
    return {**values, "flag": True, "text": "x1"}[field.kind.spelling]


@pytest.mark.parametrize("topic", OF_AN_ACCOUNT)
def test_every_kind_is_told_plainly_with_all_of_its_fields_or_the_fewest(topic):
    kind = topics()[topic]
    for fields in (inputs(kind).values(), (f for f in inputs(kind).values() if f.required)):
        values = {field.name: sample(kind, field) for field in fields}
        values |= {name: "Labor, one hour." for name in ("text",) if name in values}
        values |= {name: "secret" for name in kind.secrets if name in values}
        text = in_words(kind(**values), History("A1", []))
        assert_plain(text)
        assert "secret" not in text


def test_every_sentence_is_for_a_kind_that_exists():
    assert {*SENTENCES, *CORRECTIONS} <= set(OF_AN_ACCOUNT)


def test_a_kind_with_no_sentence_is_told_in_the_words_of_its_docstring(monkeypatch):
    monkeypatch.setattr("tollbook.domain.core.event.TOPICS", {})

    @attrs.frozen(kw_only=True, slots=False)
    class Forgiven(CreditPosted):
        """The carrier forgave `amount` of the
        debt. It is not a credit."""

        topic = "account.forgiven"

    event = Forgiven(on=date(2024, 1, 5), account="A1", ref="W1", amount=Decimal("7.50"))
    assert in_words(event, History("A1", [])) == "The carrier forgave $7.50 of the debt (W1)."
