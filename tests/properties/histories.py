"""Random histories that can have happened, as rows of text."""

from datetime import date, timedelta

from hypothesis import strategies as st

from tests.support import load
from tollbook.api.book import Book
from tollbook.tariffs.shipped import shipped_ids

START = date(2022, 1, 1)
DAYS = 500
END = START + timedelta(DAYS + 70)

amounts = st.sampled_from(["0.33", "20.00", "33.33", "50.00", "100.00", "101.50", "250.00"])
offsets = st.integers(0, DAYS)
waits = st.sampled_from([0, 1, 5, 12, 13, 22, 31, 45, 70])


def day(offset):
    return START + timedelta(offset)


@st.composite
def histories(draw):
    tariff = draw(st.sampled_from(shipped_ids()))
    service_class = draw(st.sampled_from(["residential", "business"]))
    term = draw(st.sampled_from([0, 24]))
    rows = [f"{START} open A1 tariff={tariff} class={service_class} term={term}"]
    for kind, amount in {
        "deposit": 3,
        "deposit-short": 4.28,
        "deposit-long": 3.77,
        "returned-check": 20,
    }.items():
        rows.append(f"{START} rate tariff={tariff} kind={kind} amount={amount}")
    for n, billed in enumerate(draw(st.lists(offsets, min_size=1, max_size=6))):
        amount, unregulated = draw(amounts), draw(st.sampled_from(["0", "0.33"]))
        rows.append(f"{day(billed)} bill A1 ref=B{n} amount={amount} unregulated={unregulated}")
        if draw(st.booleans()):
            paid = billed + draw(waits)
            rows.append(f"{day(paid)} payment A1 ref=P{n} amount={draw(st.just(amount) | amounts)}")
            if draw(st.integers(0, 2)) == 0:
                rows.append(f"{day(min(paid + draw(waits), DAYS + 70))} dishonor A1 of=P{n}")
        if draw(st.integers(0, 2)) == 0:
            opened, part = billed + draw(waits), draw(st.sampled_from(["0.33", amount]))
            rows.append(f"{day(opened)} dispute A1 ref=D{n} of=B{n} amount={part}")
            if draw(st.booleans()):
                credited = draw(st.sampled_from(["0", "0.20", part]))
                ended = day(min(opened + draw(waits), DAYS + 70))
                rows.append(f"{ended} resolution A1 of=D{n} amount={credited}")
    others = ["notice A1", "contact A1", "credit A1 amount=7.50", "charge A1 amount=12.00"]
    others += ["disconnect A1 reason=customer", "restore A1"]
    others += ["deposit A1 amount=80.00"]
    rows += draw(st.sampled_from([[], [f"{START} deposit A1 amount=200.00"]]))
    rows += (
        f"{day(on)} {row}"
        for on, row in draw(st.lists(st.tuples(offsets, st.sampled_from(others)), max_size=5))
    )
    return rows


def book_of(rows):
    book = Book.open()
    load(book, "\n".join(rows))
    return book


def eventful_days(book):
    return sorted({END, *(event.on for event in book.as_of(END).history("A1").events)})


def figures(book, days, known_at=None):
    found = []
    for each in days:
        then = book.as_of(each, known_at)
        owed, deposit = then.owed("A1"), then.deposit("A1")
        found.append(
            (owed, deposit.principal, deposit.interest_paid, deposit.applied, deposit.refunded)
        )
    return found
