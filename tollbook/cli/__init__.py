"""The `tollbook` command.

Each module in `verbs` is one verb, named after it, with a function `command` or a Typer `app`.
Only the verb that is asked for is imported.
"""

import os
import sys
from importlib import import_module
from pkgutil import iter_modules

import typer

from tollbook.cli import verbs
from tollbook.cli.output import complain
from tollbook.domain.core.errors import TollbookError

HELP = """Record what happens to a carrier's accounts, apply its tariff, and ask about any date.

Exit status: 0 answered, yes or no; 1 refused; 2 wrong usage; 3 audit or verify found something.
"""


def application(only: str = "") -> typer.Typer:
    app = typer.Typer(
        name="tollbook",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )
    app.callback(help=HELP)(_root)
    modules = {m.name.strip("_").replace("_", "-"): m.name for m in iter_modules(verbs.__path__)}
    for verb in [only] if only in modules else sorted(modules):
        module = import_module(f"{verbs.__name__}.{modules[verb]}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=verb)
        else:
            app.command(verb)(module.command)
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
