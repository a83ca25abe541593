"""BAI lockbox files: the checks that a bank received for the carrier.

A check is dated on the deposit date, and its first memo line names the customer's account. Each
batch's and each lockbox's count and total are checked, and so is the file's count of records. Banks
vary the layout, and Tollbook reads these positions:

- Record 5, the lockbox header: lockbox 8-14, deposit date 15-20 (YYMMDD).
- Record 6, a check: batch 2-4, item 5-7, cents 8-17, routing 18-26, bank account 27-36, check
  number 37-46, date 47-52, remitter 53-82.
- Record 4, a memo: batch and item 2-7, text 12-80.
- Record 7, the batch total: count 21-23, cents 24-33.
- Record 8, the lockbox total: count 21-24, cents 25-34.
- Record 9, the trailer: records 2-7.
"""

from datetime import date

from tollbook.adapters.files.bank.items import BankItem, Item, SkippedItem, Transmission, digest_of
from tollbook.adapters.files.bank.records import Record, Records
from tollbook.domain.bank.marks import Mark
from tollbook.domain.core.money import from_cents, to_cents


def lockbox_transmission(records: Records) -> Transmission:
    before, header = records.taken, records.take("1", "file header")
    sent = digest_of(header.text(4, 33))
    if records.at("2"):
        records.take("2", "service record")
    items: list[Item] = []
    while records.at("5"):
        items += _lockbox(records, sent)
    trailer = records.take("9", "file trailer")
    trailer.check(2, 7, "file's record count", records.taken - before)
    return Transmission(header.text(24, 33), tuple(items))


def _lockbox(records: Records, sent: str) -> list[Item]:
    items: list[Item] = []
    while records.at("5"):  # some banks repeat the header for each batch
        header = records.take("5", "lockbox header")
        box, day = header.digits(8, 14, "lockbox number"), header.day(15, "deposit date")
        while records.at("6") or records.at("7"):
            batch = []
            while records.at("6"):
                batch.append(_check(records, sent, box, day))
            _hold_to(records.take("7", "batch total"), "batch", 23, batch)
            items += batch
    _hold_to(records.take("8", "lockbox total"), "lockbox", 24, items)
    return items


def _hold_to(control: Record, whose: str, count_ends: int, items: list[Item]) -> None:
    control.check(21, count_ends, f"{whose}'s count of checks", len(items))
    cents = sum(to_cents(item.amount) for item in items if isinstance(item, BankItem))
    control.check(count_ends + 1, count_ends + 10, f"{whose}'s total in cents", cents)


def _check(records: Records, sent: str, box: str, day: date) -> Item:
    detail = records.take("6", "check")
    place, name = detail.digits(2, 7, "batch and item number"), detail.text(53, 82)
    amount = from_cents(detail.number(8, 17, "amount"))
    memos = []
    while records.at("4"):
        overflow = records.take("4", "memo")
        if overflow.digits(2, 7, "batch and item number") != place:
            raise overflow.refusal(f"this memo is not for the check in row {detail.row}")
        memos.append(overflow.text(12, 80))
    if not amount:
        return SkippedItem(kind="zero", reason="an envelope with no money", row=detail.row)
    number = detail.text(37, 46).lstrip("0")
    # A digest of the whole account number could be undone by trying every one.
    check = digest_of(detail.text(18, 26), detail.text(27, 36)[-4:], number)
    return BankItem(
        kind="payment",
        mark=Mark(sent, check, digest_of(name.upper(), detail.text(47, 52), size=3)),
        ref=f"lockbox-{box}-{day:%Y%m%d}-{place[:3]}-{place[3:]}",
        day=day,
        amount=amount,
        account=next(filter(None, memos), ""),
        name=name,
        memo=" ".join(filter(None, memos)),
        check_number=number,
        row=detail.row,
    )
