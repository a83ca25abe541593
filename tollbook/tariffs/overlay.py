"""A state's rules, laid over a tariff.

A state's rule joins the tariff's under `also`, so the choice of the kinder is made for each answer.
"""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple, get_args, get_origin

import attrs

from tollbook.domain.carrier.tariff import TariffText
from tollbook.domain.core.dates import FIRST_DAY, Day
from tollbook.domain.core.errors import BadTariff, Fault, nearest
from tollbook.domain.core.kinds import required
from tollbook.domain.core.values import ServiceClass
from tollbook.tariffs.parts import PARTS
from tollbook.tariffs.schema.calendar import Holidays
from tollbook.tariffs.schema.rule import EVERY_CLASS, Rule, Term
from tollbook.tariffs.schema.terms import Terms
from tollbook.tariffs.source import FORMAT, Document, Source
from tollbook.tariffs.structure import hints, structure

Path = tuple[str, ...]

TABLES: dict[str, Any] = {
    "holidays": Holidays,
    **{key: kind for key, kind in hints(Terms).items() if key != "rates"},
    **{key: PARTS[key] for key in ("credit", "deadlines", "billing", "promotions", "transfer")},
}
"""Those that a file of rules may have."""

_POWERS = {"late_charge", "returned_check", "early_demand", "disconnection", "advance"}
_POWERS |= {"penalty", "draws_late_charges"}
"""A state's rule limits these, and gives none to a carrier whose tariff lacks it."""

_REMARKS = {"clause", "reading", "effective", "adds"}


@attrs.frozen(kw_only=True)
class RulesHeading:
    """A file with `rules_only = true` holds only the rules that a state makes.

    It needs no table, so no figure has to be invented. It may have `holidays`, the tables from
    `due` to `early_demand`, and `credit`, `deadlines`, `billing`, `promotions` and `transfer`.

    - Each rule joins the tariff's under `also`, and an answer cites both. In a rule that takes no
      `also`, the longer notice governs, and any other difference is a fault that names the key.
    - A state's rule limits the carrier. It grants no charge, penalty or ground that the tariff
      lacks.
    - A late charge needs no figure here or under `also`, so `late_charge = { clause = "5", exempt =
      ["senior"] }` limits whatever the tariff charges.
    - Its holidays count for every period and barred day, and never for a price.
    - It stays when the tariff is adopted again. A later file with its `id` replaces it.
    """

    id: str
    name: str
    rules_only: bool
    format: int = FORMAT
    effective: Day | None = None
    """For each of its rules that gives none."""
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    """For each of its rules that lists none."""


class Laid(NamedTuple):
    path: Path
    kind: type[Rule]
    table: Document


def rules_heading(rules: Document, file: str) -> RulesHeading:
    heading = {key: rules[key] for key in hints(RulesHeading) if key in rules}
    return structure(RulesHeading, heading, "", file, None)


class RulesAlone:
    """A file of rules under no tariff, checked in full. Raises BadTariff."""

    def __init__(self, text: TariffText) -> None:
        self._source = Source([text])
        self.heading = rules_heading(self._source.on(FIRST_DAY), text.name)
        self.change_days = self._source.change_days
        for day in self.change_days:
            self.on(day)

    def on(self, day: date) -> list[tuple[Path, Rule]]:
        return checked_rules(self._source.on(day), self._source.name)


def checked_rules(rules: Document, file: str) -> list[tuple[Path, Rule]]:
    """Each rule of the file, read by itself. Raises BadTariff with all the faults."""
    found, faults = [], list[Fault]()
    for path, kind, table in _rules_in(rules, file):
        try:
            found.append((path, structure(kind, table, ".".join(path), file, None)))
        except BadTariff as bad:
            faults += bad.faults
    if faults:
        raise BadTariff.of(*faults)
    return found


def laid_over(tariff: Document, rules: Document, file: str) -> Document:
    for rule in _rules_in(rules, file):
        tariff = _with(tariff, rule.path, rule, file)
    return tariff


def _rules_in(rules: Document, file: str) -> Iterator[Laid]:
    heading = rules_heading(rules, file)
    tables = {key: table for key, table in rules.items() if key not in hints(RulesHeading)}
    for path, kind, table in _walk((), TABLES, tables, file):
        given: Document = {"effective": heading.effective} if heading.effective else {}
        if "classes" in rules and issubclass(kind, Term):
            given["classes"] = rules["classes"]
        yield Laid(path, kind, given | table)


def _walk(path: Path, kinds: dict[str, Any], tables: Document, file: str) -> Iterator[Laid]:
    for key, table in tables.items():
        kind, here = required(kinds.get(key)), (*path, key)
        is_table = get_origin(kind) is dict or (isinstance(kind, type) and attrs.has(kind))
        if not (is_table and isinstance(table, dict)):
            problem = (
                f"has no place in a file of rules{nearest(key, kinds) if kind is None else ''}"
            )
            problem = "must be a table" if is_table else problem
            raise BadTariff.of(Fault(problem, file, column=".".join(here)))
        if get_origin(kind) is dict:
            yield from _walk(here, dict.fromkeys(table, get_args(kind)[1]), table, file)
        elif issubclass(kind, Rule):
            yield Laid(here, kind, table)
        else:
            yield from _walk(here, hints(kind), table, file)


def _with(tables: Document, path: Path, rule: Laid, file: str) -> Document:
    key, own = path[0], tables.get(path[0])
    if own is None and not _POWERS.isdisjoint(rule.path):
        return tables
    if not isinstance(own, dict | None):
        return tables  # the check names the tariff's own fault
    if path[1:]:
        return tables | {key: _with(own or {}, path[1:], rule, file)}
    if rule.kind is Holidays:
        own = own or {"clause": ""}
    if own is None:
        return tables | {key: {k: v for k, v in rule.table.items() if k not in _POWERS}}
    return tables | {key: _joined(own, rule, file)}


def _joined(own: Document, rule: Laid, file: str) -> Document:
    if issubclass(rule.kind, Term | Holidays):
        return own | {"also": [*own.get("also", []), rule.table]}
    joined = own | {"clause": f"{own.get('clause')}; {rule.table.get('clause')}"}
    for key in rule.table.keys() - _REMARKS:
        mine, theirs = own.get(key), rule.table[key]
        if mine is None or mine == theirs:
            joined[key] = theirs
        elif key == "reasons" and isinstance(mine, list) and isinstance(theirs, list):
            joined[key] = [*mine, *(each for each in theirs if each not in mine)]
        elif key.endswith("days") and rule.path[-1].endswith("notice"):
            joined[key] = max(mine, theirs)
        else:
            problem = (
                "differs from the tariff's, and which is kinder cannot be worked out: "
                "leave it out here, and amend the tariff"
            )
            raise BadTariff.of(Fault(problem, file, column=".".join((*rule.path, key))))
    return joined
