"""Takes the picture of the audit's page that the README shows: `make screenshot`."""

import shutil
import sys
from contextlib import chdir
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from tollbook import Book

ROOT = Path(__file__).parent.parent
PICTURE = ROOT / "docs" / "audit-page.png"
WIDTH = 1240
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def write_page(page: Path) -> None:
    """The clock and the clerk are fixed, so that only a change to the page changes the picture."""
    made = datetime(2024, 7, 1, 12, tzinfo=UTC)
    with Book.open(clock=lambda: made, by="analyst") as book, chdir(ROOT / "examples" / "handover"):
        book.import_file(*sorted(Path().glob("*.csv")), mapping="mapping.toml")
        book.as_of("2024-06-30").audit(html=page)


def photograph(page: Path, chromium: str) -> None:
    """From its top through its findings."""
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=QUIET)
        tab = browser.new_page(viewport={"width": WIDTH, "height": 800})
        tab.goto(page.as_uri())
        last = tab.locator("#findings tbody tr").last.bounding_box()
        clip = {"x": 0, "y": 0, "width": WIDTH, "height": last["y"] + last["height"]}
        tab.screenshot(path=PICTURE, full_page=True, clip=clip)


if __name__ == "__main__":
    chromium = shutil.which("chromium") or sys.exit("There is no chromium on the PATH.")
    with TemporaryDirectory() as folder:
        write_page(page := Path(folder, "audit.html"))
        photograph(page, chromium)
