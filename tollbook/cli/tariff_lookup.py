"""Which tariff an argument names."""

from tollbook.adapters.files.tariff_file import is_path, load_tariff
from tollbook.cli import options as o
from tollbook.tariffs.tariff import Tariff


def tariffs_in(book: str, known_at: str | None = None) -> dict[str, Tariff]:
    if not o.exists(book):
        return {}
    with o.to_read(book) as opened:
        return {name: opened.tariffs.get(name, known_at) for name in opened.tariffs.ids(known_at)}


def find_tariff(tariff: str, book: str, known_at: str | None = None) -> Tariff:
    """A file; else the book's own copy; else the shipped one."""
    held = None if is_path(tariff) else tariffs_in(book, known_at).get(tariff)
    return held or load_tariff(tariff)
