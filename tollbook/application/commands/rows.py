"""Any row of the activity file, as a command."""

from collections.abc import Mapping

from tollbook.application.commands.running import record
from tollbook.application.commands.voiding import void_row
from tollbook.application.office import Office
from tollbook.application.options import Options
from tollbook.domain.catalogue import command_for, row_types
from tollbook.domain.core import values
from tollbook.domain.core.dates import as_day
from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.event import Event
from tollbook.domain.core.inputs import inputs
from tollbook.domain.voiding import VoidRow


def record_row(office: Office, row: str, columns: Mapping[str, object], options: Options) -> Event:
    """Judged as the row's own command is. A column goes by its name in the file, or its field's."""
    kinds = row_types()
    if (kind := kinds.get(values.keyword(row))) is None:
        raise InvalidValue(f"there is no type of row {row!r}{nearest(row, kinds)}")
    names = {each.column: each.name for each in inputs(kind).values()}
    fields = {names.get(column, column): value for column, value in columns.items()}
    if (day := fields.pop("on", None)) is not None:
        if options.get("on") is not None:
            raise InvalidValue("give the day as on or as date, not both")
        options = options | {"on": as_day(day)}
    if kind is VoidRow:
        return void_row(office, fields, options)
    return record(office, command_for(kind), fields, options)
