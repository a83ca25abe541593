"""Files from the bank: BAI lockbox and NACHA.

A file is refused whole if it is cut short, a record is out of place, or a control figure is wrong.
No bank account number is kept or shown. To tell checks apart, the book keeps a digest in which only
the last four digits have a part.

A file of another kind is refused by its name: BAI2, X9 image cash letter, ISO 20022 (camt, pain,
pacs), SWIFT MT, EDI X12 (820, 823), OFX, QIF, Fedwire, CPA 005, or anything in EBCDIC. For a table
of payments, use `import` with a mapping file.
"""

import re
from collections.abc import Iterable, Iterator

from tollbook.adapters.files.bank.items import BankFile, BankItem, SkippedItem, Transmission
from tollbook.adapters.files.bank.lockbox import lockbox_transmission
from tollbook.adapters.files.bank.nacha import WIDTH, nacha_transmission
from tollbook.adapters.files.bank.other_kinds import refuse_binary, unread_kind
from tollbook.adapters.files.bank.records import Record, Records
from tollbook.adapters.files.decoding import open_text, to_utf8
from tollbook.adapters.files.source import FileLike, open_source

__all__ = ["BankFile", "BankItem", "SkippedItem", "read_bank_file"]

_NACHA_HEADER = re.compile(rf"1.{{33}}0{WIDTH}10")
_LOCKBOX_HEADER = re.compile(r"1[0-9]{2}.{20}[0-9]{6}")
_NACHA_END = re.compile(r"(?:9{94}|9[0-9]{54})[ \x1a\ufeff]*")
_LOCKBOX_END = re.compile(r"9[0-9]{6}[ \x1a\ufeff]*")


def read_bank_file(file: FileLike) -> BankFile:
    """The whole file or, if a record or a control total is wrong, nothing of it."""
    with open_source(file) as source:
        digest = source.digest()
        refuse_binary(source)
        to_utf8(source, None)
        with open_text(source) as text:
            numbered = ((row, line.strip("\n\x1a\ufeff")) for row, line in enumerate(text, 1))
            lines = [Record(source, row, line) for row, line in numbered if line.strip()]
    if not lines:
        raise source.refusal("the file is empty")
    transmissions = tuple(_transmissions(Records(source, _records(lines))))
    for each in transmissions:
        for item in each.items:
            if isinstance(item, SkippedItem):
                source.warn(f"skipped row {item.row}: {item.reason}")
    return BankFile(source.name, transmissions, tuple(source.warnings), digest)


def _transmissions(records: Records) -> Iterator[Transmission]:
    while header := records.coming:
        if _NACHA_HEADER.match(header.line):
            yield nacha_transmission(records)
        elif _LOCKBOX_HEADER.match(header.line):
            yield lockbox_transmission(records)
        else:
            raise header.refusal(unread_kind(records.rest()))


def _records(lines: Iterable[Record]) -> Iterator[Record]:
    """Some banks send NACHA with no line ends, and a file may be appended to one with no last."""
    is_nacha = False
    for record in lines:
        row, text = record.row, record.line.rstrip()
        while text:
            if text[0] == "1":
                is_nacha = bool(_NACHA_HEADER.match(text))
            end = len(text)
            trailer = (_NACHA_END if is_nacha else _LOCKBOX_END).match(text)
            if trailer and _is_header(text[trailer.end() :]):
                end = trailer.end()
            elif is_nacha and end > WIDTH and record.line[0] in "19" and text[WIDTH] in "156789":
                end = WIDTH
            if not (is_nacha and not text[:end].strip("9 \x1a\ufeff")):  # filler
                yield Record(record.source, row, text[:end])
            row, text = row + 1, text[end:]


def _is_header(text: str) -> bool:
    return bool(_NACHA_HEADER.match(text) or _LOCKBOX_HEADER.match(text))
