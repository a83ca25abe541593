"""From the words after `record` to a row. No message repeats a word that may be a PIN."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

import typer

from tollbook.adapters.files.tables.cells import read_flag, read_phone
from tollbook.adapters.files.tables.moments import order_proved_by, read_day
from tollbook.adapters.files.tables.numbers import read_count, read_number
from tollbook.cli.output import warn
from tollbook.domain.catalogue import row_types
from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.event import Event
from tollbook.domain.core.inputs import Input, inputs
from tollbook.domain.core.values import keyword

_FOR_EVERY_ROW = ("on", "date", "override", "key", "by", "book", "json", "dry-run", "help")


class Row(NamedTuple):
    """A type of row, and the value of each field that was given."""

    kind: type[Event]
    fields: dict[str, object]


def kind_named(word: str) -> type[Event]:
    """The kind of event that a `type` stands for."""
    if word.startswith("-"):
        raise typer.BadParameter("give the TYPE first; `tollbook record --help` lists them")
    kinds = row_types()
    if (kind := kinds.get(keyword(word))) is None:
        hint = nearest(word, kinds) or "; `tollbook record --help` lists them"
        raise InvalidValue(f"there is no type of row {word!r}{hint}")
    return kind


def columns_of(kind: type[Event]) -> dict[str, Input]:
    """By flag, without its dashes; the required first. The account and the day are not here."""
    own = (each for each in inputs(kind).values() if each.name not in ("account", "on", "override"))
    return {_flag(each.column): each for each in sorted(own, key=lambda each: not each.required)}


def usage(kind: type[Event]) -> str:
    """'payment ACCOUNT --ref --amount [--method] [--trace]'."""
    account = ["ACCOUNT"] if "account" in inputs(kind) else []
    flags = (f"--{f}" if each.required else f"[--{f}]" for f, each in columns_of(kind).items())
    return " ".join((kind.row, *account, *flags))


def read_row(words: Sequence[str], on: str | None) -> Row:
    """The words are TYPE, and then the account and `--COLUMN VALUE` in any order."""
    kind = kind_named(words[0])
    columns = columns_of(kind) | {"date": inputs(kind)["on"]}
    if account := inputs(kind).get("account"):
        columns["account"] = account
    cells: dict[str, str] = {} if on is None else {"date": on}
    for flag, cell in _cells(kind, columns, words[1:]):
        if flag in cells:
            raise typer.BadParameter(f"give {_shown(flag)} once, and quote a value with spaces")
        cells[flag] = cell
    given = {flag: cell.strip() for flag, cell in cells.items() if cell.strip()}
    needed = (flag for flag, each in columns.items() if each.required and flag != "date")
    if missing := [_shown(flag) for flag in needed if flag not in given]:
        raise InvalidValue(f"{kind.row} needs {' and '.join(missing)}; its row is: {usage(kind)}")
    if on is not None and "date" not in given:
        raise InvalidValue("--on: the day cannot be empty")
    return Row(kind, {columns[f].name: _value(f, columns[f], cell) for f, cell in given.items()})


def _flag(column: str) -> str:
    return column.lower().replace("_", "-")


def _shown(flag: str) -> str:
    return "ACCOUNT" if flag == "account" else f"--{flag}"


def _cells(
    kind: type[Event], columns: dict[str, Input], words: Sequence[str]
) -> Iterator[tuple[str, str]]:
    waiting = list(reversed(words))
    while waiting:
        word = waiting.pop()
        if not word.startswith("--"):
            if "account" not in columns:
                raise InvalidValue(f"{kind.row} takes no account; its row is: {usage(kind)}")
            yield "account", word
            continue
        name, equals, cell = word[2:].partition("=")
        if (flag := _flag(name)) not in columns:
            raise _no_such_column(kind, flag)
        if equals:
            yield flag, cell
        elif waiting and not waiting[-1].startswith("--"):
            yield flag, waiting.pop()
        elif columns[flag].kind.spelling == "flag":
            yield flag, "yes"
        else:
            raise typer.BadParameter(f"--{flag} needs a value")


def _no_such_column(kind: type[Event], flag: str) -> InvalidValue:
    """A secret may have been run into its flag, as in --pin1234."""
    flag = next((each for each in map(_flag, kind.secrets) if flag.startswith(each)), flag)
    guess = nearest(f"--{flag}", (f"--{each}" for each in (*columns_of(kind), *_FOR_EVERY_ROW)))
    if flag in columns_of(kind):
        return InvalidValue(f"put a space between --{flag} and its value")
    hint = guess if guess.endswith("?") else f"; its row is: {usage(kind)}"
    shown = re.sub(r"[0-9]", "", flag) if kind.secrets else flag
    return InvalidValue(f"{kind.row} has no column --{shown}{hint}")


def _value(flag: str, column: Input, cell: str) -> object:
    try:
        value = _READERS.get(column.kind.spelling, str)(cell)
        column.kind.check(value)
    except InvalidValue as error:
        shown = "" if column.kind.spelling == "text" else f" {cell!r}"
        raise InvalidValue(f"{_shown(flag)}{shown}: {error}") from None
    return value


def _mark(_cell: str, in_doubt: bool) -> str:
    """Where a point or a comma could be either mark, it is read as a file with commas reads it."""
    return "." if in_doubt else ","


def _day(cell: str) -> date:
    def day_first(text: str) -> bool:
        if order := order_proved_by(text):
            return order == "day first"
        if "." in text:
            raise InvalidValue("either number could be the month; write it as 2024-03-31")
        warn([f"{cell!r} was read month first"])
        return False

    return read_day(cell, day_first)


_READERS: dict[str, Callable[[str], object]] = {
    "number": partial(read_number, mark_for=_mark),
    "count": partial(read_count, mark_for=_mark),
    "day": _day,
    "flag": read_flag,
    "phone": read_phone,
}
