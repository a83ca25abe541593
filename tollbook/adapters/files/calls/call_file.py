"""In a call file each row is a call, and a row that repeats another counts once.

These columns are required:

- `ref` is the call's id.
- `from` and `to` lose only their punctuation. Extensions and feature codes pass through, and rating
  holds them unless a dial plan explains them.
- `start` is when it was answered. That is local time at the origin, unless it has an offset or
  `--time-zone` is given.
- `seconds` runs from answer to hang-up, as `61` or `0:01:01`. It is 0 if nobody answered.

These are optional:

- `account` and `switch`.
- `kind` is `direct`, the default, or another kind of call that the tariff has, such as `directory`.
- `miles` is the airline distance, `lata` is `inter` or `intra`, and `band` is the local calling
  band.
- `payphone` is yes or no.
- `requests` counts the numbers asked of directory assistance, or the lines verified. The default is
  1.
- `exemption` is a keyword that the tariff may excuse, such as `emergency`.
- `billed` is what another system charged.
- `disposition` is `ANSWERED`, or else `NO ANSWER`, `BUSY`, `FAILED` or the like, which makes
  `seconds` 0. Any other word needs a mapping.
- `context` is the switch's context, and `forwarded_by` the number that forwarded the call.
"""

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
