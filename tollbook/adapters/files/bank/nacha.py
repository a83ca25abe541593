"""NACHA files: their batches and control totals.

The count, entry hash, debits and credits of each batch and of the file are checked, and so is the
count of batches. Records may have their trailing spaces trimmed or, in a file of up to 1 MiB, no
line ends.

- A credit, a debit or a reversal is dated on the settlement date, or else on the effective date.
  Its identification number names the customer's account.
- A CCD or CTX entry takes the account instead from an `RMR` or `REF` segment with qualifier 11 or
  12, if its addenda have one.
- A return is dated on the settlement date, or else on the file's date. It names the account as the
  entry that came back did.
- A converted check (ARC, BOC, POP, RCK, TRC, XCK) and its return name no account, because that
  field is the check's serial number.
"""

from attrs import define

from tollbook.adapters.files.bank.entries import Entry
from tollbook.adapters.files.bank.items import Transmission
from tollbook.adapters.files.bank.meaning import item_of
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


def nacha_transmission(records: Records) -> Transmission:
    file = _take(records, "1", "file header")
    created, in_file, batches, items = file.day(24, "file's creation date"), Totals(), 0, []
    while records.at("5"):
        header, in_batch = _take(records, "5", "batch header"), Totals()
        if header.text(51, 53) == "ADV":
            raise header.refusal("this is an ACH operator's accounting advice (ADV), for banks")
        while records.at("6"):
            detail, addenda = _take(records, "6", "entry"), []
            while records.at("7"):
                addenda.append(_take(records, "7", "addenda"))
            entry = Entry(file, created, header, detail, addenda)
            in_batch.add(entry)
            in_file.add(entry)
            items.append(item_of(entry))
        in_batch.hold_to(_take(records, "8", "batch control"), "batch", 5, 10)
        batches += 1
    control = _take(records, "9", "file control")
    control.check(2, 7, "file's count of batches", batches)
    in_file.hold_to(control, "file", 14, 21)
    return Transmission(file.text(24, 34), tuple(items))


def _take(records: Records, kind: str, what: str) -> Record:
    """One may be short, since editors trim trailing spaces."""
    record = records.take(kind, what)
    if (length := len(record.line.rstrip(" \x1a\ufeff"))) > WIDTH:
        raise record.refusal(f"a record has {WIDTH} characters, but this has {length}")
    return record
