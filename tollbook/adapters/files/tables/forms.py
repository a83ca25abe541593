"""Which form a file has, and the grids of delimited text and of JSON lines."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from tollbook.adapters.files.decoding import open_text, to_utf8
from tollbook.adapters.files.limits import HEADER_WITHIN, LONGEST_CELL, LONGEST_LINE, MOST_COLUMNS
from tollbook.adapters.files.source import Source
from tollbook.adapters.files.tables.grid import BATCH, Batches, Grid, Row, batched


def grids_of(source: Source, encoding: str | None) -> list[Grid]:
    if source.start(4) == b"PK\x03\x04":
        from tollbook.adapters.files.tables.workbook import sheets_of

        return sheets_of(source)
    to_utf8(source, encoding)
    with open_text(source) as text:
        lines = text.readlines(LONGEST_LINE // 8)
    opening = "".join(lines).lstrip()
    if not opening:
        raise source.refusal("the file is empty")
    if re.match(r'\{\s*"', opening):
        return [_json_grid(source)]
    if re.match(r"\[\s*\{", opening):
        raise source.refusal("this is one JSON list; write JSON Lines, with an object on each line")
    return [_delimited_grid(source, lines, separator) for separator in ",;\t|"]


def _delimited_grid(source: Source, lines: list[str], separator: str) -> Grid:
    head: list[Row] = []
    with suppress(csv.Error):  # the full pass reports it, with its row
        head.extend(
            islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), HEADER_WITHIN)
        )
    padded = any(f'" {separator}' in line or line.endswith('" \n') for line in lines)
    return Grid("delimited", separator, head, partial(_delimited, source, separator, padded))


def _delimited(source: Source, separator: str, padded: bool) -> Batches:
    # Strict, because a lenient reader lets one stray quote swallow the rows that follow it.
    quoted = re.compile(rf'(?<![^{separator}])( *+"(?:[^"]|"")*+") *+(?=[{separator}]|$)')
    with open_text(source) as text:
        lines = map(partial(quoted.sub, r"\1"), text) if padded else text
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        done = 0
        while True:
            batch: list[Row] = []
            try:
                batch.extend(islice(rows, BATCH))
            except csv.Error as error:
                problem = "a quote is not closed, or a quote inside a cell is not doubled"
                if "field limit" in str(error):
                    problem = f"a cell is over {LONGEST_CELL:,} characters, or its quote is open"
                raise source.refusal(problem, done + len(batch) + 1) from None
            if not batch:
                return
            done += len(batch)
            yield batch


def _json_grid(source: Source) -> Grid:
    keys: dict[str, None] = {}
    for record in _records(source):
        keys.update(dict.fromkeys(record))
        if len(keys) > MOST_COLUMNS:
            raise source.refusal(f"it has more than the limit of {MOST_COLUMNS:,} different keys")

    def rows() -> Iterator[Row]:
        yield list(keys)
        for record in _records(source):
            yield [record.get(key, "") for key in keys]

    return Grid("json", "", [list(keys)], lambda: batched(rows()), first_row=0)


def _records(source: Source) -> Iterator[dict[str, str]]:
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_record
    )
    with open_text(source) as text:
        for row, line in enumerate(text, 1):
            try:
                record = decoder.decode(line.lstrip("\ufeff")) if line.strip() else {}
            except json.JSONDecodeError as error:
                problem = f"this line is not one whole JSON object ({error.msg})"
                raise source.refusal(problem, row) from None
            except RecursionError:
                raise source.refusal("it is nested too deeply", row) from None
            except KeyError as error:
                raise source.refusal("the key is given twice", row, error.args[0]) from None
            if not isinstance(record, dict):
                raise source.refusal("this line is not a JSON object", row)
            yield record


NESTED = "\x00nested"
"""Stands for a JSON list or object, which is a fault only in a column that is read."""


def _record(pairs: list[tuple[str, object]]) -> dict[str, str]:
    record: dict[str, str] = {}
    for key, value in pairs:
        if key in record:
            raise KeyError(key)
        if isinstance(value, bool):
            value = str(value).lower()
        record[key] = value if isinstance(value, str) else "" if value is None else NESTED
    return record
