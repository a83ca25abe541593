"""Orders written as text, and what they were charged."""

from tests.support import load
from tollbook.domain.account.entries import ChargeAssessed

BUSINESS = "tariff=fibernet-wv class=business plan=business-flat line=3045550101"
RESIDENCE = "tariff=fibernet-wv class=residential plan=basic-local line=3045550101"


def order(day, details, ref="O1", account="A1"):
    """Placed and completed on one day."""
    return f"\n{day} order {account} ref={ref} {details}\n{day} order-complete {account} of={ref}\n"


def assessed(book, rows="", day="2024-12-31"):
    """The kind and amount of each one-time charge, once the book is closed."""
    if rows:
        load(book, rows)
    assert book.close_day(day).troubles == ()
    return [(e.kind, str(e.amount)) for e in book.follow() if isinstance(e, ChargeAssessed)]


def revise(book, folder, tariff, text, on="2023-01-01"):
    file = folder / "revision.toml"
    file.write_text(f'id = "{tariff}"\nextends = "{tariff}"\n{text}')
    return book.tariffs.adopt(file, on=on)
