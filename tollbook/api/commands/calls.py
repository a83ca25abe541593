"""Calls and rate centers, from their files into the book."""

from collections.abc import Callable
from os import PathLike
from tempfile import TemporaryFile

from attrs import evolve
from msgspec.structs import replace

from tollbook.adapters.files.calls import reading
from tollbook.adapters.files.calls.dial_plan import DialPlanFile, read_dial_plan
from tollbook.adapters.files.calls.found import Found
from tollbook.adapters.files.calls.rate_centers import read_rate_centers
from tollbook.adapters.files.calls.spool import Spool
from tollbook.adapters.files.source import FileLike
from tollbook.adapters.files.tables.table import ReadOptions
from tollbook.api.commands.part import BookPart
from tollbook.application.imports.activity import Imported
from tollbook.application.imports.call_duplicates import Offered
from tollbook.application.imports.calls import (
    CallsImported,
    in_future,
    record_calls,
    record_rate_centers,
)
from tollbook.application.imports.dial_plans import record_dial_plan
from tollbook.application.imports.provenance import Provenance
from tollbook.application.recording.appending import Origin
from tollbook.domain.calls.events import CallRow
from tollbook.domain.core import values
from tollbook.domain.core.errors import Fault, Faults
from tollbook.ledger.calls.owners import paying_numbers
from tollbook.tariffs.rating.call import Call, packed


class Calls(BookPart):
    """Calls are stored as they come, and rated only when they are billed or listed."""

    def import_file(
        self,
        *files: FileLike,
        switch: str = "",
        time_zone: str | None = None,
        dial_plan: DialPlanFile | None = None,
        dry_run: bool = False,
        day_first: bool | None = None,
        mapping: str | PathLike[str] | None = None,
        encoding: str | None = None,
        by: str = "",
        progress: Callable[[int], None] | None = None,
    ) -> CallsImported:
        """Records the calls in one or more files, all or nothing, and none of them twice.

        `switch` names the switch of the calls whose row names none. `dial_plan` is recorded with
        them, as by `import_dial_plan`. A call in the future refuses the import. A call with a
        `billed` amount was charged by another system: the book audits it and never bills it.

        A call with a known `ref` is another call if the two name different switches. Otherwise, in
        the same minute and with a number in common, it is a duplicate if all else agrees, and an
        error if not. At another time it is an error if both name the same switch, and another call
        if either names none.
        """
        options = ReadOptions(
            day_first=day_first, mapping=mapping, encoding=encoding, progress=progress
        )
        switch, origin = switch and values.name(switch), self._origin(by, "import-calls")
        faults, now, of_plan = Faults(), self._office.clock.now(), Provenance()
        plan = None if dial_plan is None else (read_dial_plan(dial_plan, switch, of_plan), of_plan)
        calls = reading.Calls(files, options, time_zone=time_zone, faults=faults, traced=True)
        with TemporaryFile() as scratch:
            spool = Spool(scratch)
            for found in calls:
                for call in in_future(found.calls, now):
                    problem = f"it is in the future; today is {now.date()}"
                    faults.add(Fault(problem, found.file, call.row, "start", f"{call.start}"))
                spool.extend(map(_payer, found.calls), _offered(found, switch))
            faults.raise_any()
            result = record_calls(
                self._office, spool, origin, calls.provenance, dry_run, plan, calls.refs_differ
            )
        rows, warnings = calls.counts, tuple(calls.warnings)
        duplicates = result.duplicates + rows.repeated
        return evolve(result, duplicates=duplicates, rows=rows, warnings=warnings)

    def import_dial_plan(
        self, file: DialPlanFile, *, switch: str = "", dry_run: bool = False, by: str = ""
    ) -> Imported:
        """Records how a switch's users dial. It counts for the calls that the book has, too.

        Without `switch`, it is for the calls that name none. A new plan with the same `effective`
        replaces the old, for billed calls too. Recording one reads all the book's calls once.
        """
        provenance, origin = Provenance(), self._origin(by, "import-dial-plan")
        plan = read_dial_plan(file, switch and values.name(switch), provenance)
        return record_dial_plan(self._office, plan, origin, provenance, dry_run)

    def import_rate_centers(
        self,
        file: FileLike,
        *,
        dry_run: bool = False,
        mapping: str | PathLike[str] | None = None,
        encoding: str | None = None,
        by: str = "",
    ) -> Imported:
        """Records where each exchange lies. It counts for unbilled calls of any date."""
        warnings, provenance = list[str](), Provenance()
        options = ReadOptions(mapping=mapping, encoding=encoding)
        centers = read_rate_centers(file, options, warnings=warnings, provenance=provenance)
        origin = self._origin(by, "import-rate-centers")
        result = record_rate_centers(self._office, centers, origin, provenance, dry_run)
        return evolve(result, warnings=tuple(warnings))

    def _origin(self, by: str, source: str) -> Origin:
        return Origin(values.text(by) or self._office.by, source)


def _payer(call: Call) -> str:
    return call.account or paying_numbers(call)[-1] or call.origin


def _offered(found: Found, switch: str) -> list[Offered]:
    def of_switch(call: Call) -> CallRow:
        return packed(call if call.switch else replace(call, switch=switch))

    pack = of_switch if switch else packed
    return [
        (
            found.file,
            call.row,
            pack(call),
            x.legs,
            tuple(map(pack, x.readings)) if x.readings else (),
            x.joined,
        )
        for call, x in zip(found.calls, found.traces, strict=True)
    ]
