"""The limits lie far above real use, so that a damaged or hostile file is refused quickly.

- A cell may have 100,000 characters, and a line 1 MiB.
- A file may have 1,000 columns, or different JSON keys. A JSON value that is read may not be
  nested; any other may be, up to Python's recursion limit.
- An archive may unpack to 200 times its size, or to 32 MiB if that is more. A workbook may unpack
  to 2 GiB, and a sheet's rows times its columns may come to 50 million.
- A number may reach 999,999,999,999.99, in 60 characters.
- A date lies in the years 1900 to 2999, and a call may last 31 days.
- A mapping file or a dial plan may have 1 MiB.
"""

LONGEST_CELL = 100_000
LONGEST_LINE = 1 << 20
MOST_COLUMNS = 1_000
HEADER_WITHIN = 50
LONGEST_NUMBER = 60
LONGEST_CALL = 31 * 86_400
LARGEST_MAPPING = 1 << 20

EXPANSION = 200
EXPANSION_ALLOWED_ANYWAY = 32 << 20
LARGEST_WORKBOOK = 2 << 30
MOST_SHEET_CELLS = 50_000_000


def expansion_limit(packed: int) -> int:
    """The bytes to which an archive of this size may unpack."""
    return max(EXPANSION_ALLOWED_ANYWAY, packed * EXPANSION)
