"""Small made-up files in each format."""

from io import BytesIO

from tollbook.adapters.files.calls.reading import Calls
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.table import ReadOptions, open_table
from tollbook.domain.core.errors import Faults

COLUMNS = (
    Column("date", "day", required=True),
    Column("account"),
    Column("amount", "number"),
    Column("name"),
)
TABLE = "date,account,amount,name\n2024-01-05,007,1200.50,Zoë Example\n2024-01-25,A2,3.00,\n"
CALLS = "ref,from,to,start,seconds\nc1,4055550101,12125550150,2024-03-05 10:00:00,61\n"


def stream(content):
    return BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, columns=COLUMNS, **options):
    """The parsed rows, and the warnings."""
    spellings = {column.name: column.spelling for column in columns}
    with open_table(stream(content), columns, ReadOptions(**options)) as table:
        rows = [
            {
                name: table.parser(spellings[name])(cell)
                for name, cell in zip(table.columns, cells, strict=True)
                if cell
            }
            for _, cells in table
        ]
    return rows, table.warnings


def calls_in(content, faults=None, time_zone=None, **options):
    found = faults or Faults()
    calls = Calls([stream(content)], ReadOptions(**options), time_zone=time_zone, faults=found)
    listed = [call for found in calls for call in found.calls]
    if faults is None:
        found.raise_any()
    return listed


def workbook(rows, formats=None):
    from openpyxl import Workbook

    book, saved = Workbook(), BytesIO()
    for row in rows:
        book.active.append(row)
    for place, code in (formats or {}).items():
        book.active[place].number_format = code
    book.save(saved)
    return saved.getvalue()


def asterisk(
    to="12125550150",
    channel="SIP/101-00000000",
    dstchannel="SIP/trunk-00000001",
    billsec=61,
    disposition="ANSWERED",
    uniqueid="1709661600.10",
):
    answer = '"2024-03-05 10:00:20"' if disposition == "ANSWERED" else ""
    return (
        f'"","4055550101","{to}","out","""Desk, Front"" <4055550101>","{channel}","{dstchannel}",'
        f'"Dial","","2024-03-05 10:00:00",{answer},"2024-03-05 10:01:21",81,{billsec},'
        f'"{disposition}","DOCUMENTATION"' + (f',"{uniqueid}",""\n' if uniqueid else "\n")
    )


def freeswitch(answer="2024-03-05 10:00:05", cause="NORMAL_CLEARING", uuid="u-1"):
    return (
        f'"Desk","4055550101","12125550150","default","2024-03-05 10:00:00","{answer}",'
        f'"2024-03-05 10:01:17","77","72","{cause}","{uuid}","","A1","PCMU","PCMU"\n'
    )


BANK_ACCOUNT = "9876543210"


def entry(code, cents, first, second, trace=1, addenda=""):
    """`addenda` has a line for each record."""
    detail = (
        f"6{code}011000015{BANK_ACCOUNT:17}{cents:010}{first:15}{second:22}  "
        f"{int(bool(addenda))}01100001{trace:07}"
    )
    return [detail, *(f"7{line:93}" for line in addenda.splitlines())]


def nacha(
    entry_class, *entries, settled="   ", sent="2403060900A", effective="240305", purpose="PAYMENT"
):
    lines = [line for one in entries for line in one]
    debits = sum(int(one[0][29:39]) for one in entries if one[0][2] >= "5")
    credits = sum(int(one[0][29:39]) for one in entries) - debits
    sums = f"{1100001 * len(entries):010}{debits:012}{credits:012}"
    records = [
        f"101 011000015 011000015{sent}094101",
        f"5200{'Example Bank':36}1234567890"
        f"{entry_class}{purpose:16}{effective}{settled}1011000010000001",
        *lines,
        f"8200{len(lines):06}{sums}",
        f"9000001000001{len(lines):08}{sums}",
        "9" * 94,
    ]
    return "".join(f"{record:94}\n" for record in records)


def check(cents, account, number, name="ADA EXAMPLE", drawn_on=BANK_ACCOUNT):
    return cents, account, f"{cents:010}011000015{drawn_on}{number:010}030124{name}"


def lockbox(*checks, sent="2403051200", day="240305", batch=1):
    lines = []
    for item, (_, account, detail) in enumerate(checks, 1):
        lines.append(f"6{batch:03}{item:03}{detail}")
        lines += [f"4{batch:03}{item:03}6019{account}"] if account else []
    cents = sum(each[0] for each in checks)
    records = [
        f"100EXAMPLETEL0011000015{sent}",
        f"50000000012345{day}EXAMPLETEL0011000015",
        *lines,
        f"7{batch:03}0000012345{day}{len(checks):03}{cents:010}",
        f"80000000012345{day}{len(checks):04}{cents:010}",
        f"9{len(lines) + 5:06}",
    ]
    return "".join(f"{record}\n" for record in records)


LOCKBOX = f"""\
100EXAMPLETEL00110000152403051800
2EXAMPLETEL0011000015000000000040008000801
50000000012345240305EXAMPLETEL0011000015
60010010000004250011000015{BANK_ACCOUNT}0000000180030124ADA EXAMPLE
40010016019A1
60010020000001000011000015{BANK_ACCOUNT}0000000077030224BO SAMPLE
700100000123452403050020000005250
8000000001234524030500020000005250
9000009
"""
