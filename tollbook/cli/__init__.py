"""The `tollbook` command.

Each module in `verbs` is one heading of `--help`. All of them load at every start, so they import
at the top only what any verb needs, and reach the rest through the layers' lazy faces.
"""

import os
import sys

import typer
from typer.core import TyperGroup

from tollbook.cli.output import complain
from tollbook.cli.verbs import (
    accounts,
    audit,
    billing,
    calls,
    deposits,
    documents,
    evidence,
    recording,
    service,
    tariffs,
)
from tollbook.domain.core.errors import TollbookError

HELP = """Record what happens to a carrier's accounts, apply its tariff, and ask about any date.

The exit status is 0 for an answer, whether yes or no, and 2 for wrong usage. It is 1 if the command
was refused, or if `close-day` had to leave something out. It is 3 if `audit` or `verify` found
something. Errors and warnings go to standard error.

`TOLLBOOK_BOOK` names the book where `--book` is not given. `TOLLBOOK_PREFIX` and `TOLLBOOK_SCHEMA`
give the prefix and schema of a host's tables. If `TOLLBOOK_DEBUG` is set, a fault in Tollbook
itself shows its traceback.
"""

GROUPS = (
    accounts.verbs,
    recording.verbs,
    billing.verbs,
    deposits.verbs,
    service.verbs,
    calls.verbs,
    documents.verbs,
    audit.verbs,
    tariffs.verbs,
    evidence.verbs,
)
VERBS = [name for group in GROUPS for name in group.members]


class _InOrder(TyperGroup):
    def list_commands(self, ctx: object) -> list[str]:
        """As their groups list them. Typer would put a verb that has verbs of its own last."""
        return sorted(self.commands, key=VERBS.index)


def application(only: str = "") -> typer.Typer:
    """The command with every verb or, if `only` names a verb, with that one alone."""
    app = typer.Typer(
        name="tollbook",
        cls=_InOrder,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )
    app.callback(help=HELP)(_root)
    for group in GROUPS:
        group.register(app, only if only in VERBS else "")
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"tollbook {version('tollbook')}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Its presence keeps a lone verb a verb."""


def main(arguments: list[str] | None = None) -> int:
    """Runs a command line, and returns its exit status."""
    words = sys.argv[1:] if arguments is None else arguments
    try:
        try:
            application(words[0] if words else "")(words, prog_name="tollbook")
        finally:
            sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (TollbookError, OSError) as error:
        complain(str(error))
    except Exception as error:
        if os.environ.get("TOLLBOOK_DEBUG"):
            raise
        complain(f"this is a fault in Tollbook: {error!r}. Set TOLLBOOK_DEBUG=1 to see where.")
    return 1
