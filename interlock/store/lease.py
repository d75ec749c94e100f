"""The right to talk to a yard's field, which one instance holds at a time.

It is a lock that the operating system or the database frees when its holder dies. Routes are
safe without it; it only keeps two instances from both driving one link.
"""

from hashlib import sha256
from typing import Protocol

from filelock import FileLock, Timeout
from sqlalchemy import Connection, text
from sqlalchemy.exc import SQLAlchemyError

from interlock.store.database import Database

# A session can take its own lock twice. If a pooler comes to share it, that must not count.
_TAKE = text(
    "SELECT pg_backend_pid() WHERE CASE WHEN EXISTS "
    "(SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()) "
    "THEN false ELSE pg_try_advisory_lock(:key) END"
)
_PROCESS = text("SELECT pg_backend_pid()")


class Lease(Protocol):
    def keep(self) -> bool:
        """Take it if it is free, and say whether it is still ours. False at least once if lost."""

    def release(self) -> None: ...


def lease_for(database: Database, yard: str) -> Lease:
    digest = sha256(yard.encode()).digest()[:8]
    if database.path:
        return _FileLease(f"{database.path}-{digest.hex()}.lock")
    return _AdvisoryLease(database, int.from_bytes(digest, signed=True))


class _FileLease:
    def __init__(self, path: str) -> None:
        self._lock = FileLock(path, thread_local=False)

    def keep(self) -> bool:
        try:
            if not self._lock.is_locked:
                self._lock.acquire(blocking=False)
        except (Timeout, OSError):
            return False
        return True

    def release(self) -> None:
        self._lock.release(force=True)


class _AdvisoryLease:
    def __init__(self, database: Database, key: int) -> None:
        self._engine = database.engine
        self._key = key
        self._connection: Connection | None = None
        self._holder: int | None = None
        """The server process that has the lock."""

    def keep(self) -> bool:
        try:
            if self._connection is None:
                self._connection = self._engine.connect()
                self._connection.execution_options(isolation_level="AUTOCOMMIT")
                self._connection.detach()  # The lock must end with it, not go back to the pool.
            if self._holder is None:
                self._holder = self._connection.scalar(_TAKE, {"key": self._key})
            elif self._connection.scalar(_PROCESS) != self._holder:
                self.release()
        except SQLAlchemyError:
            self.release()
        return self._holder is not None

    def release(self) -> None:
        if self._connection is not None:
            # SQLAlchemy leaves a detached connection to the garbage collector, lock and all.
            if not self._connection.invalidated:
                driver = self._connection.connection.dbapi_connection
                assert driver
                driver.close()
            self._connection.invalidate()
            self._connection.close()
        self._connection = self._holder = None
