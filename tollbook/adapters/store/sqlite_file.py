"""A book in an SQLite file of its own: durable for writers, and untouched by readers."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from tollbook.domain.core.errors import Conflict, StoreError

_RETRY_SECONDS = 0.01
_CACHE_KIB = 32_768
_WITHOUT_LOCKS = f"ro&vfs={'win32' if os.name == 'nt' else 'unix'}-none"
"""With an exclusive locking mode, SQLite then indexes a `-wal` file in memory, not beside it."""


class SqliteFile:
    def __init__(self, given: Path, *, read_only: bool, create: bool, lock_wait: float) -> None:
        try:
            self.path = given.resolve()
            self.is_new = not self.path.exists()
        except (OSError, ValueError) as error:
            raise StoreError(f"{given} cannot be opened: {error}") from None
        if self.path.is_dir():
            raise StoreError(f"{given} is a folder; name a file in it")
        if self.is_new and not create:
            hint = "" if read_only else "; an import creates one"
            raise StoreError(f"there is no book at {given}{hint}")
        if not self.path.parent.is_dir():
            raise StoreError(f"there is no folder {given.parent}")
        if not self.is_new and not self.path.is_file():
            raise StoreError(f"{given} is not a plain file")
        self.writable = _writable(self.path.parent) and (self.is_new or _writable(self.path))
        """If not, it is read without SQLite's locks, which need files beside the book."""
        if not read_only and not self.writable:
            raise StoreError(f"{given} cannot be written: the file or its folder is read-only")
        self._read_only = read_only
        self._lock_wait = lock_wait
        self._mode = "rwc" if self.is_new else "rw"

    def connect(self) -> sqlite3.Connection:
        mode = self._reading_mode() if self._read_only else self._mode
        connection, self._mode = self._open(mode), "rw"
        try:
            if mode == _WITHOUT_LOCKS:
                connection.execute("PRAGMA locking_mode=EXCLUSIVE")
            connection.execute("PRAGMA synchronous=FULL")
            connection.execute("PRAGMA fullfsync=ON")
            connection.execute(f"PRAGMA cache_size=-{_CACHE_KIB}")
            if self._read_only:
                connection.execute("PRAGMA query_only=ON")
            elif not connection.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchall():
                self._write_ahead(connection)
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    @contextmanager
    def watched(self) -> Iterator[None]:
        """A read without locks cannot be trusted if the file changed meanwhile."""
        has_locks = self._left_beside("-wal") and self._left_beside("-shm")
        before = None if has_locks else self._fingerprint()
        try:
            yield
        finally:
            if before not in (None, self._fingerprint()):
                raise Conflict(f"{self.path} changed while it was being read; ask again")

    def remove_if_blank(self) -> None:
        """Only a sole connection can leave WAL mode, so no other process loses its file."""
        with suppress(sqlite3.Error, OSError), closing(self._open("rw")) as connection:
            connection.execute("PRAGMA busy_timeout=0")
            if connection.execute("PRAGMA journal_mode=DELETE").fetchall() == [("delete",)]:
                connection.execute("BEGIN EXCLUSIVE")
                if not connection.execute("SELECT 1 FROM sqlite_master").fetchall():
                    self.path.unlink()

    def _open(self, mode: str) -> sqlite3.Connection:
        return sqlite3.connect(
            f"{self.path.as_uri()}?mode={mode}",
            timeout=self._lock_wait,
            isolation_level=None,
            check_same_thread=False,
            uri=True,
        )

    def _reading_mode(self) -> str:
        """`ro` leaves WAL files behind, while `rw` tidies them up but folds a pending one in."""
        if self._left_beside("-wal"):
            return "ro" if self.writable or self._left_beside("-shm") else _WITHOUT_LOCKS
        if self.writable:
            return "rw"
        return "ro" if self._left_beside("-journal") else "ro&immutable=1"

    def _left_beside(self, suffix: str) -> bool:
        """Whether a writer, living or dead, has changes in that file."""
        with suppress(OSError):
            return bool(Path(f"{self.path}{suffix}").stat().st_size)
        return False

    def _fingerprint(self) -> list[tuple[int, int]]:
        found = []
        for suffix in ("", "-wal") if self._left_beside("-wal") else ("",):
            with suppress(OSError):
                status = Path(f"{self.path}{suffix}").stat()
                found.append((status.st_mtime_ns, status.st_size))
        return found

    def _write_ahead(self, connection: sqlite3.Connection) -> None:
        """SQLite does not wait for this lock by itself."""
        for tries_left in range(int(self._lock_wait / _RETRY_SECONDS), -1, -1):
            try:
                connection.execute("PRAGMA journal_mode=WAL").fetchall()
                return
            except sqlite3.OperationalError as error:
                if not tries_left or error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise
                time.sleep(_RETRY_SECONDS)


def _writable(path: Path) -> bool:
    return os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids)
