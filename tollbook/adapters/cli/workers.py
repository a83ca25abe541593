"""The executor behind --workers and --scheduler."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Annotated

import typer

WorkerCount = Annotated[
    int, typer.Option("--workers", min=1, max=256, metavar="N", help="Split over N processes.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Split over a Dask cluster.")
]


@contextmanager
def executor(workers: int, scheduler: str | None) -> Iterator[Executor | None]:
    if workers == 1:
        yield None
        return
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(workers) as pool:
        yield pool
