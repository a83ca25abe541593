"""The executor behind --workers and --scheduler."""

import gc
import os
import signal
import threading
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
    if scheduler is not None and workers > 1:
        raise typer.BadParameter("give --workers or --scheduler, not both")
    if scheduler is None and workers == 1:
        yield None
        return
    with _processes(workers) if scheduler is None else _cluster(scheduler) as pool:
        yield pool


def _cluster(scheduler: str) -> Executor:
    from tollbook.api.cluster import Cluster

    return Cluster(scheduler)


def _processes(workers: int) -> Executor:
    """Spawned, since a fork would copy the open book's locks and the progress display's thread."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    return ProcessPoolExecutor(workers, get_context("spawn"), _start_worker, gc.get_threshold())


def _start_worker(*collection_thresholds: int) -> None:
    gc.set_threshold(*collection_thresholds)
    _end_with_parent()


def _end_with_parent() -> None:
    """A pool's workers would otherwise wait for ever after the command was killed."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
