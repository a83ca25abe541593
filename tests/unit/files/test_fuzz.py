"""Whatever the bytes, only a TollbookError may escape."""

import gzip
import os
from io import BytesIO
from random import Random
from zipfile import ZipFile

import pytest

from tests.unit.files import samples
from tests.unit.files.samples import calls_in, entry, nacha, read, stream
from tollbook.adapters.files.bank import read_bank_file
from tollbook.adapters.files.calls.rate_centers import read_rate_centers
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.table import open_table
from tollbook.adapters.files.yields import read_yields
from tollbook.domain.core.errors import TollbookError

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "120"))
PIECES = [
    *'",;\t\n\r\x00 .-+/:()$%{}[]=0159²٣é',
    *("E+99", "9" * 30, "Total", "\\ud800", "\ufeff", "null", "PM", "13/"),
]


def mutated(content, random):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data) + 1)
        piece = random.choice([random.choice(PIECES).encode()] * 4 + [random.randbytes(1), b""])
        data[at : at + random.choice([0, 1, 1, 1, 5, 200])] = piece
    return bytes(data)


def refusals(attempt, rounds=ROUNDS):
    refused = 0
    for seed in range(rounds):
        try:
            attempt(Random(seed))
        except TollbookError:
            refused += 1
    return refused


def bank(content):
    return read_bank_file(stream(content))


RETURN = entry(26, 1, "A1", "ADA", addenda="99R01011000010000042")
READERS = {
    "table": (read, samples.TABLE),
    "utf-16": (read, samples.TABLE.encode("utf-16")),
    "gzip": (read, gzip.compress(samples.TABLE.encode(), mtime=0)),
    "json": (read, '{"date":"1/5/24","amount":1.5,"name":"Ada"}\n{"date":"1/6/24","x":[1]}\n'),
    "calls": (calls_in, samples.CALLS),
    "asterisk": (
        calls_in,
        samples.asterisk(channel="Local/1@a-1;2") + samples.asterisk(dstchannel="Local/1@a-1;1"),
    ),
    "freeswitch": (calls_in, samples.freeswitch() * 2),
    "centers": (lambda data: read_rate_centers(stream(data)), "npa,nxx,v,h\n405,555,7947,4373\n"),
    "yields": (lambda data: read_yields([stream(data)]), "Date,1 Yr\n09/03/2024,4.35\n"),
    "lockbox": (bank, samples.LOCKBOX),
    "credits": (bank, nacha("CIE", entry(22, 1, "ADA", "A1"), settled="066")),
    "returns": (bank, nacha("WEB", RETURN)),
}


@pytest.mark.parametrize("kind", READERS)
def test_a_damaged_file_is_read_or_refused(kind):
    reader, content = READERS[kind]
    reader(content)
    assert refusals(lambda random: reader(mutated(content, random)))


def test_a_damaged_workbook_is_read_or_refused():
    whole = samples.workbook([["date", "amount"], [45296, 1.5]], {"A2": "m/d/yy", "B2": "0%"})
    with ZipFile(stream(whole)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if "theme" not in name}

    def attempt(random):
        damaged, packed = random.choice([*parts, *["xl/worksheets/sheet1.xml"] * 5, ""]), BytesIO()
        with ZipFile(packed, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, mutated(part, random) if name == damaged else part)
        read(packed.getvalue() if damaged else mutated(packed.getvalue(), random))

    assert refusals(attempt)


def test_a_damaged_mapping_is_read_or_refused(tmp_path):
    mapping = tmp_path / "legacy.toml"
    whole = '[columns]\ndate = "date"\n[codes.name]\na = "b"\n[constants]\namount = 1.5\n'

    def attempt(random):
        mapping.write_bytes(mutated(whole, random))
        read(samples.TABLE, mapping=mapping)

    assert refusals(attempt)


@pytest.mark.parametrize("spelling", ["number", "count", "day", "moment", "flag", "phone"])
def test_a_damaged_cell_is_read_or_refused(spelling):
    cells = [
        "($1,200.50)",
        "1.2E+3",
        "1/5/24 9:30:15.5 PM -06:00",
        "5-Jan-2024",
        "45296.5",
        "+1 405",
    ]
    with open_table(stream("value\n"), [Column("value", spelling)]) as table:

        def attempt(random):
            cell = mutated(random.choice(cells), random).decode(errors="replace")
            table.parser(spelling)(cell)

        assert refusals(attempt, ROUNDS * 10)
