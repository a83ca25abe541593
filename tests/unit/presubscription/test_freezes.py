import pytest

from tests.support import findings, load
from tollbook.api.book import Book
from tollbook.domain.core.errors import BadInput, Forbidden, InvalidValue

PIN, OTHER = "violet-heron", "amber-otter"
END = "2024-12-31"


def opened(book, tariff="fibernet-wv", rows=""):
    load(book, f"2024-01-01 open A1 tariff={tariff} class=business line=3045550101\n{rows}")
    return book.account("A1").presubscription


@pytest.mark.clause("fibernet-wv", "14.5")
def test_a_freeze_bars_every_change_of_its_scope_until_its_pin_lifts_it(book):
    lines = opened(book)
    lines.freeze("interlata", pin=PIN, on="2024-02-01")
    lines.change("C1", "intralata", "333", method="tpv", on="2024-03-01")
    for method in ("tpv", "direct"):
        with pytest.raises(Forbidden, match="frozen since 2024-02-01"):
            lines.change("C2", "interlata", "333", method=method, on="2024-03-01")
    with pytest.raises(Forbidden, match="not that of the freeze") as refusal:
        lines.unfreeze("interlata", pin=OTHER, on="2024-03-01")
    assert OTHER not in repr(refusal.value) + repr(refusal.value.reasons)
    lines.unfreeze("interlata", pin=PIN, on="2024-03-01")
    lines.change("C2", "interlata", "333", method="tpv", on="2024-03-01")
    assert book.as_of(END).pic("A1").frozen == ()
    assert findings(book, END) == []


@pytest.mark.clause("fibernet-wv", "14.5")
def test_a_freeze_needs_a_pin_and_a_three_way_call_lifts_it_without(book):
    lines = opened(book)
    with pytest.raises(Forbidden, match="needs a PIN"):
        lines.freeze("interlata", on="2024-02-01")
    lines.freeze("interlata", pin=PIN, on="2024-02-01")
    with pytest.raises(Forbidden, match="lifted before it is replaced"):
        lines.freeze("interlata", pin=OTHER, on="2024-02-02")
    with pytest.raises(Forbidden, match="three-way call"):
        lines.unfreeze("interlata", method="pin", on="2024-03-01")
    lines.unfreeze("interlata", method="three-way", on="2024-03-01")
    with pytest.raises(Forbidden, match="No interlata freeze"):
        lines.unfreeze("interlata", method="three-way", on="2024-03-02")


def test_under_the_federal_rule_alone_the_customers_own_request_passes_a_freeze(book):
    opened(
        book,
        "mettel-ok",
        """2024-02-01 freeze A1 scope=interlata
        2024-03-01 pic A1 ref=C1 scope=interlata carrier=288 method=direct
        2024-04-01 pic A1 ref=C2 scope=interlata carrier=333 method=tpv""",
    )
    assert findings(book, END) == [("pic-frozen", "2024-04-01", None)]


def test_a_freeze_outlasts_a_change_that_broke_it(book):
    opened(
        book,
        rows="""2024-02-01 freeze A1 scope=interlata
        2024-03-01 pic A1 ref=C1 scope=interlata carrier=333 method=none
        2024-03-05 pic-switchback A1 of=C1""",
    )
    assert findings(book, END) == [
        ("pic-frozen", "2024-03-01", None),
        ("pic-frozen", "2024-03-05", None),
        ("pic-unverified", "2024-03-01", None),
    ]
    assert book.as_of(END).pic("A1").frozen == ("interlata",)


def test_a_change_of_every_line_meets_the_freeze_of_any(book):
    opened(
        book,
        rows="""2024-02-01 freeze A1 scope=interlata line=3045550101
        2024-02-02 freeze A1 scope=interlata line=3045550102
        2024-02-03 unfreeze A1 scope=interlata line=3045550102
        2024-03-01 pic A1 ref=C1 scope=interlata carrier=333 method=tpv line=3045550102
        2024-04-01 pic A1 ref=C2 scope=interlata carrier=333 method=tpv""",
    )
    assert findings(book, END) == [("pic-frozen", "2024-04-01", None)]


def test_a_lifting_on_the_day_of_a_change_clears_it_whichever_file_came_first(book):
    opened(book, rows="2024-02-01 freeze A1 scope=interlata")
    load(book, "2024-03-01 pic A1 ref=C1 scope=interlata carrier=333 method=tpv")
    load(book, "2024-03-01 unfreeze A1 scope=interlata")
    assert findings(book, END) == []


@pytest.mark.parametrize(
    ("given", "expected"), [(PIN, []), (OTHER, [("pic-wrong-pin", "2024-03-01", None)])]
)
def test_a_file_with_pins_is_checked_and_imports_once(book, given, expected):
    rows = f"""2024-03-01 freeze A1 scope=interlata pin={OTHER}
    2024-03-01 unfreeze A1 scope=interlata pin={given}
    2024-02-01 freeze A1 scope=interlata pin={PIN}"""
    opened(book, rows=rows)
    again = load(book, rows)
    assert (again.recorded, again.duplicates) == (0, 3)
    assert findings(book, END) == expected


def test_a_pin_is_nowhere_in_the_book_and_each_hash_has_its_own_salt(tmp_path):
    with Book.open(tmp_path / "carrier.db") as book:
        lines = opened(book, rows=f"2024-02-01 freeze A1 scope=intralata pin={PIN}")
        frozen = lines.freeze("interlata", pin=PIN, on="2024-02-01", key="form-1")
        repeat = lines.freeze("interlata", pin=OTHER, on="2024-02-01", key="form-1")
        lifted = lines.unfreeze("interlata", pin=PIN, on="2024-03-01", key="call-1")
        events = book.as_of(END).history("A1").events
    assert repeat.position == frozen.position, "the key's digest must not depend on the PIN"
    assert (frozen.pin, lifted.pin) == ("", "")
    assert len({e.pin_hash.digest for e in events if getattr(e, "pin_hash", None)}) == 2
    assert frozen.pin_hash.digest not in repr(events)
    assert not any(PIN.encode() in file.read_bytes() for file in tmp_path.iterdir())


@pytest.mark.parametrize("bad", ["zq7", "zq7" * 30, "zq7\tzq7"])
def test_a_faulty_pin_is_refused_without_being_shown(book, bad):
    lines = opened(book)
    with pytest.raises(InvalidValue, match="4 to 64") as by_command:
        lines.freeze("interlata", pin=bad)
    with pytest.raises(BadInput, match="column pin") as by_row:
        load(book, f"2024-02-01 freeze A1 scope=interlata 'pin={bad}'")
    assert "zq7" not in f"{by_command.value} {by_row.value} {by_row.value.faults}"
