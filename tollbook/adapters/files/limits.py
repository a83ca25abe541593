"""Limits far above real use, so that a damaged or hostile file is refused quickly."""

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
