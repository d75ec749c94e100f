"""Where runs are made: in this process, in local ones, or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, as_completed
from contextlib import contextmanager
from signal import SIG_DFL, SIGINT, signal

from interlock.cli.common import warn
from interlock.errors import InputError, UnavailableError
from interlock.extras import how_to_install
from sim.days.run import Task, run_days
from sim.requests.compare import check_jobs
from sim.results import Totals

_CONNECT_SECONDS = 10


def totals_of(
    tasks: Sequence[Task], jobs: int, scheduler: str | None
) -> Iterator[tuple[int, Totals]]:
    """Each task's index and totals, as it finishes."""
    check_jobs(jobs)
    if not tasks or (scheduler is None and min(jobs, len(tasks)) == 1):
        yield from enumerate(map(run_days, tasks))
        return
    with _processes(min(jobs, len(tasks))) if scheduler is None else _cluster(scheduler) as pool:
        futures = {pool.submit(run_days, task): index for index, task in enumerate(tasks)}
        for future in as_completed(futures):
            yield futures[future], future.result()


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    from concurrent.futures import ProcessPoolExecutor

    # Ctrl-C ends a worker at once, where an exception would only end its run.
    pool = ProcessPoolExecutor(jobs, initializer=_end_on_interrupt)
    try:
        yield pool
    except BrokenExecutor:
        raise UnavailableError("a worker process was killed, perhaps for want of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _end_on_interrupt() -> None:
    signal(SIGINT, SIG_DFL)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError(f"--scheduler needs Dask; {how_to_install('cluster')}") from None
    try:
        if not get_address_host_port(address)[0]:
            raise ValueError
    except (ValueError, NotImplementedError):
        raise InputError(f"{address!r} is not an address such as tcp://127.0.0.1:8786") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"the scheduler at {address} cannot be used: {error}") from None
    with client:
        if not client.nthreads():
            warn([f"the scheduler at {address} has no workers yet; waiting for them"])
        try:
            yield client.get_executor(pure=False)
        except (CancelledError, KilledWorker, OSError, ImportError) as error:
            cause = str(error) or "the scheduler has gone"
            raise UnavailableError(f"the cluster at {address} failed: {cause}") from None
