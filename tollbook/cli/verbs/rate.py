import shutil
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import chain, repeat
from json import dumps
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Annotated

import typer
from attrs import frozen

from tollbook.adapters.files.tables.table import ReadOptions
from tollbook.adapters.plain import plain
from tollbook.api.rating import CallFile
from tollbook.application.view import batches
from tollbook.cli import options as o
from tollbook.cli.output import harmless, say, show_json, show_reasons, warn
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import count
from tollbook.tariffs.rating.quote import Held, Rated

_ROW = "{:<20}  {:<19}  {:<15}  {:>7}  {:>8}  {}"


@frozen
class Sums:
    total: Decimal
    rated: int
    unrated: int


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="'-' is standard input.")],
    tariff: Annotated[str, typer.Option(metavar="ID_OR_FILE", help="Shipped, or your own.")],
    service_class: Annotated[
        str, typer.Option("--class", metavar="CLASS", help="residential or business.")
    ],
    plan: Annotated[
        str | None, typer.Option(metavar="ID", help="Default: the tariff's default plan.")
    ] = None,
    term: Annotated[int, typer.Option(min=0, metavar="MONTHS", help="Of a term agreement.")] = 0,
    rate_centers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For mileage and LATA.")
    ] = None,
    time_zone: o.TimeZone = None,
    total: Annotated[bool, typer.Option("--total", help="Give the total; list no calls.")] = False,
    explain: Annotated[
        str | None, typer.Option(metavar="REF", help="Explain one call step by step.")
    ] = None,
    day_first: o.DayFirst = False,
    mapping: o.Mapping = None,
    encoding: o.Encoding = None,
    as_json: o.Json = False,
) -> None:
    """Price the calls in a file, with no book.

    A plan's bundle or accumulated time runs by calendar month, in the file's order. Monthly and
    minimum charges, free directory calls, volume rates and taxes are left to the bill.

    Example: `tollbook rate calls.csv --tariff mettel-ok --plan station --class residential`
    """
    calls = CallFile(
        file,
        tariff,
        service_class,
        plan=plan,
        term=term,
        rate_centers=rate_centers,
        time_zone=time_zone,
        options=ReadOptions(day_first=day_first or None, mapping=mapping, encoding=encoding),
    )
    if explain is not None:
        _explain(calls, explain, as_json)
    elif total:
        sums = _add_up(calls, None)
        (show_json if as_json else _say_sums)(sums)
    else:
        (_list_as_json if as_json else _list)(calls)
    warn(calls.warnings)


def _add_up(calls: Iterable[Rated | Held], each: Callable[[Rated | Held], object] | None) -> Sums:
    total, rated, unrated = ZERO, 0, 0
    for batch in batches(calls):
        charges = [call.charge for call in batch if isinstance(call, Rated)]
        total += sum(charges)
        rated, unrated = rated + len(charges), unrated + len(batch) - len(charges)
        if each:
            for call in batch:
                each(call)
    return Sums(total, rated, unrated)


def _say_sums(sums: Sums) -> None:
    left_out = f"; {sums.unrated} unrated, and not in the total" if sums.unrated else ""
    say(f"Total {dollars(sums.total)} for {count(sums.rated, 'call')}{left_out}.")


def _scratch() -> "SpooledTemporaryFile[str]":
    """Nothing is shown until the whole file is known to be sound."""
    return SpooledTemporaryFile(1 << 22, "w+", encoding="utf-8")


def _list_as_json(calls: CallFile) -> None:
    with _scratch() as scratch:
        commas = chain([""], repeat(", "))
        sums = _add_up(calls, lambda call: scratch.write(next(commas) + dumps(_record(call))))
        scratch.seek(0)
        sys.stdout.write('{"calls": [')
        shutil.copyfileobj(scratch, sys.stdout)
    say(f"], {dumps(plain(sums))[1:]}")


def _list(calls: CallFile) -> None:
    with _scratch() as scratch:
        sums = _add_up(calls, lambda call: scratch.write(f"{_row(call)}\n"))
        scratch.seek(0)
        say(_ROW.format("Ref", "Start", "To", "Seconds", "Charge", "Priced as"))
        for rows in batches(scratch, 1000):
            say(*(row.rstrip() for row in rows))
    _say_sums(sums)


def _record(rated: Rated | Held) -> dict[str, object]:
    if isinstance(rated, Held):
        why = {"code": rated.code, "reason": rated.reason, "clause": rated.clause}
        return {"ref": rated.call.ref, "charge": None, **why}
    return {
        "ref": rated.call.ref,
        "charge": str(rated.charge),
        "billed_seconds": rated.seconds,
        "text": rated.text,
        "clause": rated.clause,
    }


def _row(rated: Rated | Held) -> str:
    call = rated.call
    charge, text = (
        ("", f"Held: {rated.reason}") if isinstance(rated, Held) else (rated.charge, rated.text)
    )
    start = f"{call.start:%Y-%m-%d %H:%M:%S}" if isinstance(rated, Held) else f"{rated.start}"[:19]
    return harmless(_ROW.format(call.ref, start, call.to, call.seconds, charge, text))


def _explain(calls: CallFile, ref: str, as_json: bool) -> None:
    rated, steps = calls.explain(ref)
    if as_json:
        show_json({**_record(rated), "steps": steps})
    else:
        say(f"Call {ref}, from {rated.call.origin} to {rated.call.to}")
        show_reasons(steps)
