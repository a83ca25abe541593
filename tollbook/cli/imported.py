"""What an import did, in words or in JSON."""

import tollbook
from tollbook.cli.options import Answering
from tollbook.cli.output import warn
from tollbook.domain.core.reasons import count


def show_imported(result: "tollbook.Imported", noun: str, form: Answering) -> None:
    """Its warnings, and then its counts. `noun` is what the file holds one of in each row."""
    warn(result.warnings)
    verb = "Would record" if result.dry_run else "Recorded"
    counts = f"{count(result.recorded, noun)}; {count(result.duplicates, 'duplicate')}"
    form.tell(result, f"{verb} {counts}.")
