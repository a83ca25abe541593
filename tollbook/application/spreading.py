"""Working through many accounts, in this process or on an executor's workers."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import AbstractContextManager
from functools import partial
from typing import TypeVar

from attrs import frozen

from tollbook.application.office import Office
from tollbook.application.view import View, batches
from tollbook.domain.core.errors import StoreError
from tollbook.ledger.case import Case

T = TypeVar("T")

Work = Callable[[View, list[str]], list[T]]
"""For a batch of accounts."""

IN_FLIGHT = 16


@frozen
class Workers:
    executor: Executor
    reopen: Callable[[], AbstractContextManager[Office]]
    """Opens the same book to read, in a worker. It must pickle."""


def spread(
    office: Office,
    upto: int,
    accounts: Iterable[str],
    work: Work[T],
    workers: Workers | None = None,
) -> Iterator[list[T]]:
    """Yields the results a batch at a time, in order. For workers, `work` must pickle."""
    if workers is None:
        for batch in batches(accounts):
            yield _work_through(office, upto, batch, work)
        return
    waiting: deque[Future[list[T]]] = deque()
    try:
        for batch in batches(accounts):
            waiting.append(workers.executor.submit(_in_worker, workers.reopen, upto, batch, work))
            if len(waiting) >= IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except Exception as error:
        if not _lost_workers(error):
            raise
        raise StoreError(
            f"the workers died before the work was done ({type(error).__name__}); "
            "what was recorded stands, and running again finishes the job"
        ) from None
    finally:
        for future in waiting:
            future.cancel()


def _lost_workers(error: Exception) -> bool:
    from_dask = type(error).__module__.startswith("distributed.")
    return from_dask or isinstance(error, BrokenExecutor | CancelledError)


def for_each(work: Callable[[Case], T]) -> Work[T]:
    return partial(_for_each, work)


def _for_each(work: Callable[[Case], T], view: View, accounts: list[str]) -> list[T]:
    return [work(case) for case in view.in_turn(accounts)]


def _work_through(office: Office, upto: int, batch: list[str], work: Work[T]) -> list[T]:
    with office.reading(upto) as view:
        return work(view, batch)


def _in_worker(
    reopen: Callable[[], AbstractContextManager[Office]],
    upto: int,
    batch: list[str],
    work: Work[T],
) -> list[T]:
    with reopen() as office:
        return _work_through(office, upto, batch, work)
