"""Reads the call file, in which each row is a call."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from tollbook.adapters.files.calls.dispositions import was_answered
from tollbook.adapters.files.calls.found import NO_TRACE, Found, Trace
from tollbook.adapters.files.calls.repeats import Repeats
from tollbook.adapters.files.calls.rows import CallRows
from tollbook.adapters.files.tables.blocks import Block
from tollbook.adapters.files.tables.table import Table
from tollbook.domain.core.errors import Fault, Faults, InvalidValue
from tollbook.tariffs.rating.call import Call


class CallFileRows:
    """Leaves out a row that repeats another."""

    def __init__(self, fates: Counter[str], faults: Faults) -> None:
        self._fates, self._faults = fates, faults
        self.repeats = Repeats()

    def read(self, table: Table, rows: CallRows) -> Iterator[Found]:
        name = table.name
        for block in table.blocks():
            unanswered = self._unanswered(name, block) if "disposition" in block.cells else ()
            columns = rows.columns(block)
            calls = list(map(Call, *columns.values()))
            traces = [NO_TRACE] * len(calls)
            if unanswered:
                for at, call in enumerate(calls):
                    if call.seconds and call.row in unanswered:
                        calls[at], traces[at] = replace(call, seconds=0), Trace(readings=(call,))
                columns["seconds"] = [call.seconds for call in calls]
            del columns["row"]
            if repeated := self.repeats.among(columns["ref"], zip(*columns.values(), strict=False)):
                self._fates["repeated"] += len(repeated)
                kept = [at for at in range(len(calls)) if at not in repeated]
                calls, traces = [calls[at] for at in kept], [traces[at] for at in kept]
            yield Found(name, calls, traces)

    def _unanswered(self, name: str, block: Block) -> set[int]:
        found = set()
        for row, cell in zip(block.rows, block.cells["disposition"], strict=True):
            try:
                if cell and not was_answered(cell):
                    found.add(row)
            except InvalidValue as error:
                self._faults.add(Fault(str(error), name, row, "disposition", cell))
        return found
