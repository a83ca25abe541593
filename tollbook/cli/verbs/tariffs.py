"""Reading, checking and adopting tariffs."""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import Annotated, get_args

import typer

from tollbook.adapters.files.tariff_file import holds_rules_alone, load_tariff, rules_text
from tollbook.adapters.plain import plain
from tollbook.application.clock import Clock
from tollbook.cli.group import Group
from tollbook.cli.options import Answering, Change, InBook, Question, day_option
from tollbook.cli.output import cell, say, show_json, show_reasons, show_table, warn
from tollbook.cli.tariff_lookup import find_tariff, tariffs_in
from tollbook.domain.carrier.tariff import RateSet
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.domain.core.reasons import Reason, count
from tollbook.tariffs.corrections import as_shipped_today, corrections
from tollbook.tariffs.shipped import shipped_ids

verbs = Group("Tariffs")
tariff_verbs = verbs.group(
    "tariff", "List, show, check and adopt tariffs.\n\nExample: `tollbook tariff show mettel-ok`"
)

TariffArgument = Annotated[
    str,
    typer.Argument(
        metavar="ID_OR_FILE",
        help="A file, a folder or an id. The book's copy of an id comes first.",
    ),
]
Over = Annotated[
    str | None,
    typer.Option(metavar="ID_OR_FILE", help="The tariff under a file of a state's rules."),
]

_ONLY_LIMITS = "These rules limit a tariff. They grant no charge, penalty or ground that it lacks."
_BOTH_BIND = "Of rules with one key, the kindest to the customer governs; of `payments`, the last."


@tariff_verbs.verb()
def list_(where: InBook) -> None:
    """The shipped tariffs, those that the book has adopted, and which of those are outdated.

    A book's tariff is outdated where this release ships other rules, figures or readings for it, or
    for the shipped tariff that it extends.

    Example: `tollbook tariff list`
    """
    adopted, today = tariffs_in(where), Clock().today()
    rows = [
        {
            "id": name,
            "name": (adopted.get(name) or load_tariff(name)).on(today).heading.name,
            "shipped": name in shipped_ids(),
            "adopted": name in adopted,
            "outdated": name in adopted and bool(corrections(adopted[name])),
        }
        for name in sorted({*shipped_ids(), *adopted})
    ]
    if where.as_json:
        show_json({"tariffs": rows})
        return
    headings = "Id", "Name", "Shipped", "In the book", "Outdated"
    show_table(headings, (list(row.values()) for row in rows))
    for name in (row["id"] for row in rows if row["outdated"]):
        say(
            "",
            f"The shipped text corrects the book's copy in {name}.",
            f"`tollbook what-if --tariff {name}` shows what that would change, and",
            f"`tollbook tariff adopt {name}` takes it.",
        )


@tariff_verbs.verb()
def show(ask: Question, tariff: TariffArgument, over: Over = None) -> None:
    """Every rule and price in force on a day, as a sentence with its clause and its reading.

    Example: `tollbook tariff show fidelity-mo --on 2009-10-14`
    """
    from tollbook.adapters.schema import wording  # heavy: the templates
    from tollbook.tariffs.overlay import RulesAlone  # heavy: the whole schema

    day = ask.on or Clock().today()
    if not over and holds_rules_alone(tariff):
        rules = RulesAlone(rules_text(Path(tariff)))
        said = [each for path, rule in rules.on(day) for each in wording.sentences_at(path, rule)]
        figures, notes = plain(rules.heading), [_ONLY_LIMITS]
    else:
        found = find_tariff(tariff, ask, ask.known_at, over=over)
        edition, kinds = found.on(day), sorted({rate.kind for rate in found.facts.of(RateSet)})
        said = list(wording.sentences(edition))
        notes = [_BOTH_BIND] if len({each.key for each in said}) < len(said) else []
        supplied = {kind: rate for kind in kinds if (rate := found.rate(kind, day)) is not None}
        said += (
            wording.Sentence(f"rates.{kind}", f"The supplied {kind} rate is {cell(rate)}.")
            for kind, rate in supplied.items()
        )
        figures = plain(edition.heading) | plain(edition.terms)
        figures["rates"] = edition.terms.rates | supplied
        figures |= {key: part for key, part in edition.parts().items() if key != "coverage"}
    if ask.as_json:
        show_json(figures | {"on": day, "sentences": said})
        return
    say(f"{figures['id']}: {figures['name']}, on {day}")
    show_reasons(Reason(f"{s.key}: {s.text}", s.clause, reading=s.reading) for s in said)
    for note in notes:
        say("", note)


@tariff_verbs.verb()
def schema(_: Answering) -> None:
    """The JSON Schema of a tariff file, with which an editor completes and checks one.

    It requires no key of a file that extends another, of a part of a folder or of a revision, and
    it cannot see what spans several keys. `tariff check` has the last word.

    Example: `tollbook tariff schema`
    """
    from tollbook.adapters.schema.json_schema import tariff_schema  # heavy: the whole schema

    show_json(tariff_schema())


@tariff_verbs.verb()
def coverage(
    where: InBook,
    tariff: TariffArgument,
    status: Annotated[str | None, typer.Option(metavar="S", help="List only these.")] = None,
) -> None:
    """Every section of the filing: implemented, needs-data, no-effect or missing.

    A book's tariff shows today's table. If its rules are outdated it shows its own, with a warning.

    Example: `tollbook tariff coverage mettel-ok --status missing`
    """
    from tollbook.tariffs.schema.coverage import Coverage, Status  # heavy: no other verb reads it

    if status not in (None, *get_args(Status)):
        raise typer.BadParameter(f"--status must be one of {', '.join(get_args(Status))}")
    found, today = find_tariff(tariff, where), Clock().today()
    if corrections(found):
        warn([f"this is the table of the book's outdated copy; see `tariff adopt {found.id}`"])
        clauses = found.on(today).part(Coverage).clauses
    else:
        clauses = as_shipped_today(found, today).on(today).part(Coverage).clauses
    listed = {name: each for name, each in clauses.items() if status in (None, each.status)}
    counts = Counter(each.status for each in clauses.values())
    totals = {name: counts[name] for name in get_args(Status)}
    if where.as_json:
        rows = [
            {"clause": name, "status": each.status, "note": each.note, "rule": each.rule}
            for name, each in listed.items()
        ]
        show_json({"id": found.id, "clauses": rows, "totals": totals})
        return
    notes = ((n, c.status, f"{c.note} [{c.rule}]" if c.rule else c.note) for n, c in listed.items())
    show_table(("Clause", "Status", "Note"), notes)
    summary = ", ".join(f"{number} {name}" for name, number in totals.items())
    say("", summary if clauses else f"{found.id} has no clause table.")


@tariff_verbs.verb()
def check(where: InBook, tariff: TariffArgument, over: Over = None) -> None:
    """Read a tariff file in full, name each fault, and warn of what is surely not meant.

    Example: `tollbook tariff check examples/sparklight-prices.toml`
    """
    from tollbook.tariffs.doubts import doubts  # heavy: the whole schema
    from tollbook.tariffs.overlay import RulesAlone  # heavy: the whole schema

    if not over and holds_rules_alone(tariff):
        rules = RulesAlone(rules_text(Path(tariff)))
        name, days, warnings = rules.heading.id, rules.change_days, list[str]()
    else:
        found = find_tariff(tariff, where, over=over)
        name, days, warnings = found.id, found.change_days(), doubts(found)
    warn(warnings)
    text = f"{name}, under {tariff}," if over else name
    text += " is sound" + (f", with {count(len(warnings), 'warning')}" if warnings else "")
    text += f"; it changes on {', '.join(map(str, days[1:]))}." if days[1:] else "."
    where.tell({"id": name, "valid": True, "changes": days[1:], "warnings": warnings}, text)


@tariff_verbs.verb()
def adopt(
    change: Change,
    tariff: TariffArgument,
    since: Annotated[
        date | None, day_option("--from", "A revision's first day. Default: today.", "--on")
    ] = None,
    over: Over = None,
) -> None:
    """Copy a tariff into the book, or a revision of one that it has.

    The first text of an id governs all days. A later one governs from `--from`, and replaces
    whatever was adopted for later days. The text that is already in force records nothing. A
    revision is never refused for want of notice, but there is a warning. It creates the book if
    there is none.

    With no day, a shipped id takes the shipped text's corrections, for all days, and so does the
    unchanged file that is in force. Each outdated text is adopted again on its own day, under the
    carrier's own texts, also in the book's tariffs that extend it. A correction is no change of
    terms, and needs no notice.

    With a day, or where the book's copy has never needed a correction, a shipped id means the
    shipped text alone, from that day or from today.

    Example: `tollbook tariff adopt examples/sparklight-prices.toml`
    """
    if not change.exists():
        find_tariff(tariff, change, over=over)
    with change.writing(create=True) as book:
        outdated = book.tariffs.outdated()
        adopted = book.tariffs.adopt(tariff, over=over, on=since)
        warn(book.tariffs.notice_warnings(adopted))
        corrected = sorted({*outdated} - {*book.tariffs.outdated()})
    first_day = None if adopted.on == FIRST_DAY else adopted.on
    lines = [
        f"{name} now has the corrected text. The next close posts what that changes."
        for name in corrected
    ]
    if adopted.tariff not in corrected:
        days = f"from {first_day}" if first_day else "for all days"
        what = f"{adopted.tariff}, under {tariff}," if over else adopted.tariff
        lines.insert(0, f"{what} is adopted {days}.")
    answer = {"id": adopted.tariff, "from": first_day, "position": adopted.position}
    change.tell(answer | {"corrected": corrected}, *lines)
