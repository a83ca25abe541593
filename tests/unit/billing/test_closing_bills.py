"""However often a book is closed, and whenever it learns its facts, the customer pays the same."""

from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.billing import close, load_calls
from tests.support import balance, load
from tollbook.api.book import Book

START, END = date(2024, 1, 5), "2024-08-31"
OPENING = f"""
    2024-01-01 e911-fee tariff=fibernet-wv county=alpha amount=2
    {START} open A1 tariff=fibernet-wv class=business plan=business-measured county=alpha line=3045550101 bill_day="""  # noqa: E501
ORDER = "{0} order A1 ref=O{1} %s\n{0} order-complete A1 of=O{1}"
SERVICE = [
    ORDER % "kind=add-line",
    ORDER % "kind=add-item item=non-listed",
    ORDER % "kind=change-plan plan=business-flat",
    "{0} disconnect A1 reason=customer ref=D{1}",
    "{0} restore A1 ref=R{1}",
    "c{1} 3045550101 3045550150 {0}T10:00 605 band=2",
]
MONEY = [
    "{0} outage A1 minutes=2000 ref=U{1}",
    "{0} charge A1 amount=9 ref=C{1}",
    "{0} payment A1 amount=20 ref=P{1}",
    "{0} e911-refusal A1 ref=F{1}",
    "{0} e911-resume A1 ref=S{1}",
]


def possible(facts):
    """Without the orders of a disconnected account."""
    connected = True
    for day, kind in facts:
        connected = "restore" in kind or (connected and "disconnect" not in kind)
        if connected or " order " not in kind:
            yield day, kind


def facts(kinds):
    def written(drawn):
        days = [(START + timedelta(days), kind) for days, kind in sorted(drawn)]
        return [(day, kind.format(day, n)) for n, (day, kind) in enumerate(possible(days))]

    each = st.tuples(st.integers(1, 120), st.sampled_from(kinds))
    return st.lists(each, min_size=3, max_size=7, unique_by=lambda fact: fact[0]).map(written)


def record(book, fact):
    (load_calls if fact.startswith("c") else load)(book, fact)


def billed(book):
    return [(b.date, b.lines) for b in book.as_of().bills("A1").bills], balance(book, END)


@settings(max_examples=10)
@given(facts(SERVICE + MONEY), st.sampled_from([1, 15, 31]))
def test_closing_as_the_facts_come_equals_closing_once(history, bill_day):
    with Book.open() as once, Book.open() as daily:
        for book in (once, daily):
            load(book, f"{OPENING}{bill_day}")
        for day, fact in history:
            record(once, fact)
            record(daily, fact)
            daily.close_day(day)
        assert close(once, END) == close(daily, END)
        assert billed(once) == billed(daily)
        load(once, "2024-01-01 rate tariff=fibernet-wv kind=pic-change amount=5")
        assert once.close_day(END).recorded == 0


@settings(max_examples=6)
@given(facts(SERVICE))
def test_facts_learned_late_come_to_the_same_charges(history):
    def charged(book):
        book.close_day(END)
        return sum(bill.new_charges for bill in book.as_of().bills("A1").bills)

    with Book.open() as timely, Book.open() as late:
        for book in (timely, late):
            load(book, f"{OPENING}1")
        late.close_day("2024-06-01")
        for _, fact in history:
            record(timely, fact)
            record(late, fact)
        assert charged(timely) == charged(late)
