"""NACHA files: their batches and control totals."""

from collections.abc import Iterable, Iterator

from attrs import define

from tollbook.adapters.files.bank.entries import Entry, item_of
from tollbook.adapters.files.bank.items import Item
from tollbook.adapters.files.bank.records import Record, Records

WIDTH = 94


@define
class Totals:
    records: int = 0
    routing: int = 0
    debits: int = 0
    credits: int = 0

    def add(self, entry: Entry) -> None:
        self.records += 1 + len(entry.addenda)
        self.routing += entry.detail.number(4, 11, "routing number")
        self.debits += entry.cents if entry.is_debit else 0
        self.credits += 0 if entry.is_debit else entry.cents

    def hold_to(self, control: Record, whose: str, first: int, last: int) -> None:
        """`first` and `last` bound the count, which the three sums follow."""
        control.check(first, last, f"{whose}'s count of entries and addenda", self.records)
        control.check(last + 1, last + 10, f"{whose}'s entry hash", self.routing % 10**10)
        control.check(last + 11, last + 22, f"{whose}'s debit total in cents", self.debits)
        control.check(last + 23, last + 34, f"{whose}'s credit total in cents", self.credits)


def nacha_records(lines: Iterable[Record]) -> Iterator[Record]:
    """Without the filler. Some banks send no line ends, and editors trim trailing spaces."""
    for record in lines:
        text = record.line.rstrip()
        if len(text) > WIDTH and (record.row > 1 or text[WIDTH] not in "59"):
            raise record.refusal(f"a record has {WIDTH} characters, but this has {len(text)}")
        for at in range(0, len(text), WIDTH):
            if (line := text[at : at + WIDTH]).strip("9"):
                yield Record(record.source, record.row + at // WIDTH, line)


def nacha_items(records: Records) -> Iterator[Item]:
    while records.coming:
        created = records.take("1", "file header").day(24, "file's creation date")
        in_file, batches = Totals(), 0
        while records.at("5"):
            header, in_batch = records.take("5", "batch header"), Totals()
            while records.at("6"):
                detail, addenda = records.take("6", "entry"), []
                while records.at("7"):
                    addenda.append(records.take("7", "addenda"))
                entry = Entry(created, header, detail, addenda)
                in_batch.add(entry)
                in_file.add(entry)
                yield item_of(entry)
            in_batch.hold_to(records.take("8", "batch control"), "batch", 5, 10)
            batches += 1
        control = records.take("9", "file control")
        control.check(2, 7, "file's count of batches", batches)
        in_file.hold_to(control, "file", 14, 21)
