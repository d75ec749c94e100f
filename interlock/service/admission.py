"""Whether a service may start on a database, beside any that already run on it.

Each instance holds one of a yard's numbered leases for as long as it lives, whether or not it
drives the field. So a newcomer can tell that a yard is being served.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from interlock.errors import InputError, UnavailableError
from interlock.store.database import Database
from interlock.store.lease import Lease, lease_for

MAX_INSTANCES = 16
_START_SECONDS = 120
_LINGER_SECONDS = 1
"""PostgreSQL frees a lease a moment after its holder has gone."""
_RENEW_SECONDS = 0.5


@contextmanager
def starting_alone(database: Database) -> Iterator[None]:
    """Keep other services from starting, so that two cannot each find the other absent."""
    lease = lease_for(database, "/start")  # No yard's id holds a slash.
    try:
        if not _within(_START_SECONDS, lease.keep):
            raise UnavailableError(
                f"another service has been starting on {database.name} for {_START_SECONDS} s, "
                "or its locks cannot be taken"
            )
        yield
    finally:
        lease.release()


def is_served(database: Database, yard: str) -> bool:
    # A service of release 0.1 holds only the field's lease, which bears the yard's id.
    names = [*_names(yard), yard]
    return not _within(_LINGER_SECONDS, lambda: all(_is_free(database, name) for name in names))


class Presence:
    """Shows other services that this one serves these yards, until it is closed."""

    def __init__(self, database: Database, yards: list[str]) -> None:
        self._database = database
        self._leases: dict[str, Lease | None] = dict.fromkeys(yards)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="presence", daemon=True)

    def start(self) -> None:
        self._renew()
        for yard, lease in self._leases.items():
            if lease is None:
                raise InputError(
                    f"{yard} has {MAX_INSTANCES} instances already, which is the limit, "
                    f"or {self._database.name} takes no more connections"
                )
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        for lease in filter(None, self._leases.values()):
            lease.release()

    def _run(self) -> None:
        while not self._closing.wait(_RENEW_SECONDS):
            self._renew()

    def _renew(self) -> None:
        """A lease is lost when PostgreSQL restarts."""
        for yard, lease in self._leases.items():
            if lease and lease.keep():
                continue
            if lease:
                lease.release()
            names = (name for name in _names(yard) if not self._closing.is_set())
            taken = (_taken(self._database, name) for name in names)
            self._leases[yard] = next(filter(None, taken), None)


def _names(yard: str) -> list[str]:
    return [f"{yard}/instance {number}" for number in range(MAX_INSTANCES)]


def _taken(database: Database, name: str) -> Lease | None:
    lease = lease_for(database, name)
    if lease.keep():
        return lease
    lease.release()
    return None


def _is_free(database: Database, name: str) -> bool:
    if lease := _taken(database, name):
        lease.release()
    return lease is not None


def _within(seconds: float, check: Callable[[], bool]) -> bool:
    give_up = time.monotonic() + seconds
    while not check():
        if time.monotonic() > give_up:
            return False
        time.sleep(0.05)
    return True
