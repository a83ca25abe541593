"""What `rate` shows of a file's calls, however many they are."""

import shutil
import sys
from collections.abc import Callable
from decimal import Decimal
from itertools import chain, repeat
from json import dumps
from tempfile import SpooledTemporaryFile

from attrs import frozen

from tollbook.adapters.plain import plain
from tollbook.api.rating import CallFile
from tollbook.application.view import batches
from tollbook.cli.imported import rows_told
from tollbook.cli.output import harmless, say, show_json, show_reasons
from tollbook.domain.calls.row_counts import RowCounts
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import count
from tollbook.tariffs.rating.quote import Held, Rated

_ROW = "{:<20}  {:<19}  {:<15}  {:>7}  {:>8}  {}"


@frozen
class Sums:
    """What the calls of a file come to."""

    total: Decimal
    rated: int
    unrated: int
    rows: RowCounts


def add_up(calls: CallFile, each: Callable[[Rated | Held], object] | None = None) -> Sums:
    """The total and the counts. `each` is given every call on the way."""
    total, rated, unrated = ZERO, 0, 0
    for call in calls:
        if isinstance(call, Rated):
            total += call.charge
            rated += 1
        else:
            unrated += 1
        if each:
            each(call)
    return Sums(total, rated, unrated, calls.rows)


def say_sums(sums: Sums) -> None:
    """The total, and how many calls it leaves out."""
    if sums.rows.calls < sums.rows.read:
        say(rows_told(sums.rows))
    left_out = f"; {sums.unrated} unrated, and not in the total" if sums.unrated else ""
    say(f"Total {dollars(sums.total)} for {count(sums.rated, 'call')}{left_out}.")


def _scratch() -> "SpooledTemporaryFile[str]":
    """Nothing is shown until the whole file is known to be sound."""
    return SpooledTemporaryFile(1 << 22, "w+", encoding="utf-8")


def list_as_json(calls: CallFile) -> None:
    """Every call and then the sums, as one object."""
    with _scratch() as scratch:
        commas = chain([""], repeat(", "))
        sums = add_up(calls, lambda call: scratch.write(next(commas) + dumps(_record(call))))
        scratch.seek(0)
        sys.stdout.write('{"calls": [')
        shutil.copyfileobj(scratch, sys.stdout)
    say(f"], {dumps(plain(sums))[1:]}")


def list_as_table(calls: CallFile) -> None:
    """Every call on a line, and then the sums."""
    with _scratch() as scratch:
        sums = add_up(calls, lambda call: scratch.write(f"{_row(call)}\n"))
        scratch.seek(0)
        say(_ROW.format("Ref", "Start", "To", "Seconds", "Charge", "Priced as"))
        for rows in batches(scratch, 1000):
            say(*(row.rstrip() for row in rows))
    say_sums(sums)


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


def explain(calls: CallFile, ref: str, as_json: bool) -> None:
    """The steps to one call's charge."""
    rated, steps = calls.explain(ref)
    if as_json:
        show_json({**_record(rated), "steps": steps})
    else:
        say(f"Call {ref}, from {rated.call.origin} to {rated.call.to}")
        show_reasons(steps)
