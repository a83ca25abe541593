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

from tollbook.cli.group import OptionSet


class Split(OptionSet):
    """For a verb that can share its accounts out among processes."""

    workers: Annotated[
        int, typer.Option("--workers", min=1, max=256, metavar="N", help="Split over N processes.")
    ] = 1
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Split over a Dask cluster."),
    ] = None

    @contextmanager
    def executor(self) -> Iterator[Executor | None]:
        """None, where this process is to do all the work."""
        workers, scheduler = self.workers, self.scheduler
        if scheduler is not None and workers > 1:
            raise typer.BadParameter("give --workers or --scheduler, not both")
        if scheduler is None and workers == 1:
            yield None
            return
        with _processes(workers) if scheduler is None else _cluster(scheduler) as pool:
            yield pool


def _cluster(scheduler: str) -> Executor:
    from tollbook.api.cluster import Cluster  # heavy: Dask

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
