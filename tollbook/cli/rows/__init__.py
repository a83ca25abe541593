"""`record`: a row of the activity file, typed on the command line.

Its types and columns come from the catalogue of events, so a new one needs nothing here.
"""

from tollbook.cli.rows.listing import show_columns, show_types
from tollbook.cli.rows.reading import read_row
from tollbook.cli.rows.recording import record

__all__ = ["read_row", "record", "show_columns", "show_types"]
