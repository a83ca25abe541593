"""A Dask cluster as an executor."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

from tollbook.domain.core.errors import InvalidValue, StoreError

T = TypeVar("T")

CONNECT_SECONDS = 10


class Cluster(Executor):
    """It connects when it is first given work, so a book that it cannot serve is refused first."""

    def __init__(self, scheduler: str) -> None:
        if not scheduler.strip():
            raise InvalidValue("the scheduler's address is empty; give one such as tcp://HOST:8786")
        self._scheduler = scheduler
        self._client: Any = None
        self._executor: Executor | None = None

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        """Raises StoreError if no scheduler with a worker answers in time."""
        if self._executor is None:
            self._executor = self._connect()
        return self._executor.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Drops the connection. The cluster itself keeps running."""
        if self._client is not None:
            self._client.close()

    def _connect(self) -> Executor:
        try:
            from distributed import Client
        except ImportError:
            raise StoreError("a cluster needs an extra: pip install 'tollbook[dask]'") from None
        connect: Any = Client
        try:
            self._client = connect(self._scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise StoreError(f"no Dask cluster answers at {self._scheduler}: {error}") from None
        executor: Executor = self._client.get_executor(pure=False)
        return executor
