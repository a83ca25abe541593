"""Calls written as text, and bills read back as text."""

import io
import shlex

from tests.support import as_csv, load

OKLAHOMA = "2024-03-31 open A1 tariff=mettel-ok class=residential bill_day=1 line=4055550101"
HOME_CONNECT = "open A1 tariff=sebastian-interstate class=residential plan=home-connect bill_day=1 line=5595550101"  # noqa: E501
FLAT_LINE = "open A1 tariff=fibernet-wv class=business plan=business-flat bill_day=1"


def calls_csv(text):
    """One call a line: "REF FROM TO START SECONDS column=value ..."."""
    rows = []
    for line in filter(str.strip, text.splitlines()):
        words = shlex.split(line)
        row = dict(zip(("ref", "from", "to", "start", "seconds"), words, strict=False))
        rows.append(row | dict(word.split("=", 1) for word in words[5:]))
    return as_csv(rows)


def load_calls(book, text, **options):
    return book.calls.import_file(io.BytesIO(calls_csv(text).encode()), **options)


def close(book, day, rows="", calls="", account="A1"):
    """Loads what is given, closes without trouble, and gives each bill's date and new charges."""
    if rows:
        load(book, rows)
    if calls:
        load_calls(book, calls)
    assert book.close_day(day).troubles == ()
    return [(str(b.date), str(b.new_charges)) for b in book.as_of(day).bills(account).bills]


def lines(book, index=-1, account="A1", category=None):
    found = book.as_of().bills(account).bills[index].lines
    return [(x.text, str(x.amount)) for x in found if category in (None, x.category)]


def held(book):
    return [(call.account, call.ref, call.code) for call in book.as_of().held_calls()]
