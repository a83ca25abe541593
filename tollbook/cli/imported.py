"""What an import did, in words or in JSON."""

from tollbook.application.imports.activity import Imported
from tollbook.cli.output import say, show_json, warn
from tollbook.domain.core.reasons import count


def show_imported(result: Imported, noun: str, as_json: bool) -> None:
    warn(result.warnings)
    if as_json:
        show_json(result)
    else:
        verb = "Would record" if result.dry_run else "Recorded"
        say(f"{verb} {count(result.recorded, noun)}; {count(result.duplicates, 'duplicate')}.")
