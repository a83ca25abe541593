"""What the audit's report says. The page, the PDF and the workbook each lay this out.

It has these sections:

- The rules tested, each with its count of acts and findings, and what is still owed.
- The rules that could not be judged, because their every act was left unchecked.
- The findings, each with its clause, base, arithmetic, amount and restitution ("Still owed").
- The withdrawn findings, each with the entry that removed it, who recorded that, and when.
- Each act that could not be checked, because the records lack something.
- The findings and restitution by customer, with the one who is owed most first.
- The tariffs, their editions and the source files, from the docket.
- The rules with no data, to which no act in the records is subject. They are never shown as kept.

A missing extra, a wrong ending or a missing folder is refused before the audit runs. An earlier
file is replaced only by a whole one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from attrs import frozen

from tollbook.domain.core.money import dollars, total
from tollbook.domain.core.reasons import count

if TYPE_CHECKING:
    from tollbook.projections.audit.summary import Audit, RuleTotal

TITLE = "Tariff audit"
NO_DIGEST = "No file's digest is recorded in this book."

Kind = Literal[
    "account", "code", "name", "text", "digest", "day", "instant", "position", "count", "money"
]
Value = str | int | Decimal | date | None


class Column(NamedTuple):
    field: str
    title: str
    kind: Kind
    under: bool = False
    """On a page it is a small line in the cell before it. A workbook gives it a column."""
    summed: bool = False

    def of(self, record: object) -> Value:
        """An instant is in UTC, without a zone."""
        value = getattr(record, self.field)
        if isinstance(value, tuple):
            return ", ".join(map(str, value))
        if isinstance(value, datetime):
            return value.astimezone(UTC).replace(tzinfo=None)
        plain: Value = value
        return plain


class Fact(NamedTuple):
    title: str
    value: Value


@frozen
class Section:
    name: str
    title: str
    columns: tuple[Column, ...]
    records: Sequence[Any]
    empty: str
    """What it says in place of a table without rows."""
    note: str = ""
    long: bool = False
    """It grows with the book."""

    @property
    def cells(self) -> list[list[Column]]:
        """Each column of a page, followed by those that stand under it."""
        cells: list[list[Column]] = []
        for column in self.columns:
            if not column.under:
                cells.append([])
            cells[-1].append(column)
        return cells

    def totals(self) -> dict[str, Value]:
        """By field, for the columns that are summed."""
        return {
            column.field: (total if column.kind == "money" else sum)(
                getattr(record, column.field) for record in self.records
            )
            for column in self.columns
            if column.summed
        }


class Rules(NamedTuple):
    """Every rule is in one of these."""

    tested: list[RuleTotal]
    """Those that were broken come first, the dearest at their head."""
    unjudged: list[RuleTotal]
    without_data: list[RuleTotal]

    @classmethod
    def of(cls, totals: Iterable[RuleTotal]) -> Rules:
        rules = cls([], [], [])
        for rule in sorted(totals, key=lambda r: (-r.restitution, not r.findings, r.code)):
            if rule.tested or rule.findings:
                rules.tested.append(rule)
            else:
                (rules.unjudged if rule.unchecked else rules.without_data).append(rule)
        return rules


_ACT = (
    Column("account", "Account", "account"),
    Column("date", "Date", "day"),
    Column("code", "Rule", "code"),
    Column("clause", "Clause", "name", under=True),
)
_EVENTS = Column("events", "Events", "name", under=True)
_AMOUNT = Column("amount", "Amount", "money")
_OWED = Column("restitution", "Still owed", "money")
_RULE = (Column("code", "Rule", "code"), Column("meaning", "What a finding means", "text"))
_NOT_CHECKED = Column("unchecked", "Not checked", "count", summed=True)

FINDINGS = (
    *_ACT,
    Column("text", "What the records show", "text"),
    Column("arithmetic", "Arithmetic", "text", under=True),
    _EVENTS,
    Column("base", "Base", "money"),
    _AMOUNT,
    _OWED,
)
WITHDRAWN = (
    *_ACT,
    Column("text", "What the records showed", "text"),
    _EVENTS,
    _AMOUNT,
    Column("entry", "Removed by", "text"),
    Column("position", "Event", "position", under=True),
    Column("by", "Recorded by", "name", under=True),
    Column("recorded_at", "Recorded (UTC)", "instant", under=True),
    Column("source", "Source", "name", under=True),
)
UNCHECKED = (*_ACT, Column("text", "What is lacking", "text"), _EVENTS)
TESTED = (
    *_RULE,
    Column("tested", "Acts tested", "count", summed=True),
    Column("findings", "Findings", "count", summed=True),
    _NOT_CHECKED,
    _OWED._replace(summed=True),
)
CUSTOMERS = (
    Column("customer", "Customer", "account"),
    Column("name", "Name", "text"),
    Column("findings", "Findings", "count"),
    _OWED,
)
EDITIONS = (
    Column("name", "Tariff", "text"),
    Column("tariff", "Id", "name", under=True),
    Column("carrier", "Carrier", "text", under=True),
    Column("origin", "Edition", "name"),
    Column("effective", "Effective", "day", under=True),
    Column("latest_page", "Latest page", "day", under=True),
    Column("first_day", "Applied from", "day"),
    Column("last_day", "Through", "day"),
    Column("texts", "Text", "text"),
    Column("digest", "SHA-256", "digest", under=True),
)
SOURCES = (
    Column("name", "File", "text"),
    Column("digest", "SHA-256", "digest"),
    Column("recorded_at", "Recorded (UTC)", "instant"),
    Column("by", "Recorded by", "name"),
)


def facts(audit: Audit) -> list[Fact]:
    """The heading."""
    docket = audit.docket
    tariffs = dict.fromkeys(each.tariff for each in docket.editions)
    named, files = docket.accounts, [each.name for each in docket.sources]
    return [
        Fact(_heading("Carrier", docket.carriers), "; ".join(docket.carriers) or "None is named"),
        Fact(_heading("Tariff", tariffs), ", ".join(tariffs) or "None"),
        Fact("Period", period(audit).capitalize()),
        Fact(
            "Scope", "The whole book" if named is None else f"Only {_listed(named, 'account', 20)}"
        ),
        Fact("Sources", _listed(files, "file", 6) if files else NO_DIGEST),
        Fact("Seal", docket.seal),
        Fact("Made", f"{docket.made}, by Tollbook {docket.version}"),
    ]


def period(audit: Audit) -> str:
    first = audit.docket.first_day
    return f"from {first} through {audit.on}" if first else f"through {audit.on}"


def figures(audit: Audit) -> list[Fact]:
    return [
        Fact("Still owed to customers", audit.restitution),
        Fact("Findings", len(audit.findings)),
        Fact("Accounts with a finding", audit.accounts_with_findings),
        Fact("Accounts audited", audit.accounts),
        Fact("Withdrawn", len(audit.withdrawn)),
        Fact("Could not be checked", len(audit.unchecked)),
    ]


def how_to_read(audit: Audit) -> str:
    return (
        f"Event numbers are positions in the book's log, which was read up to event "
        f"{audit.position}. The seal stands for all of those events: tollbook verify --seal "
        "shows whether a book still holds them unchanged."
    )


def sections(audit: Audit) -> list[Section]:
    rules = Rules.of(audit.by_rule)
    return [
        Section("rules", "Rules tested", TESTED, rules.tested, "No act was tested."),
        Section(
            "unjudged",
            "Rules that could not be judged",
            (*_RULE, _NOT_CHECKED),
            rules.unjudged,
            "There is none.",
            "The records hold acts under these rules, but too little to judge any of them.",
        ),
        Section(
            "findings",
            "Findings",
            FINDINGS,
            audit.findings,
            "No breach was found in the acts tested.",
            "The base is the sum on which the tariff's figure is worked out, the amount is the "
            "size of the breach, and what is still owed is the restitution on the last day.",
            long=True,
        ),
        Section(
            "withdrawn",
            "Withdrawn findings",
            WITHDRAWN,
            audit.withdrawn,
            "No finding was removed by a later entry.",
            "Each stood until a later entry in the log removed it. None is in the totals.",
            long=True,
        ),
        Section(
            "unchecked",
            "Could not be checked",
            UNCHECKED,
            audit.unchecked,
            "No act was left unchecked.",
            "The records lack what is needed to judge these. They do not count as lawful.",
            long=True,
        ),
        Section(
            "customers",
            "By customer",
            CUSTOMERS,
            audit.by_customer,
            "No customer has a finding.",
            long=True,
        ),
        Section(
            "tariffs",
            "Tariffs and editions",
            EDITIONS,
            audit.docket.editions,
            "The book holds no tariff.",
            "A page that replaces one which is not on file is applied to earlier days too.",
        ),
        Section(
            "sources",
            "Source files",
            SOURCES,
            audit.docket.sources,
            NO_DIGEST,
            "Each digest is that of the file's bytes, as sha256sum prints it. What was entered by "
            "a command, or imported by release 1.0.0, has no file here.",
        ),
        Section(
            "no-data",
            "Rules with no data",
            _RULE,
            rules.without_data,
            "There is none.",
            "The records hold no act to which these apply. They were not checked, and this "
            "report does not say that they were kept.",
        ),
    ]


def shown(value: Value) -> str:
    """A value in words."""
    if isinstance(value, Decimal):
        return dollars(value)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else str(value)


def _heading(noun: str, items: Iterable[str]) -> str:
    return f"{noun}s" if len(list(items)) > 1 else noun


def _listed(names: Sequence[str], noun: str, most: int) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return f"{count(len(names), noun)}: {', '.join(names[:most])}{rest}"
