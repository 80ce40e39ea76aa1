"""Running independent jobs here, on all cores, or on a Dask cluster, behind one interface."""

import multiprocessing
import os
import pkgutil
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from optlabs import __version__
from optlabs.core.errors import UsageError

Job = TypeVar("Job")


@dataclass(frozen=True)
class Pool:
    executor: Executor
    size: int  # how many jobs run at once
    is_local: bool


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait_for_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait_for_parent, daemon=True).start()


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    jobs = min(jobs, 61) if sys.platform == "win32" else jobs  # the most that Windows waits on
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, context, initializer=_follow_parent)
    try:
        yield Pool(pool, jobs, is_local=True)
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('--scheduler needs Dask: install optlabs with the "dask" extra.') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"No Dask scheduler at {address}: check the address. ({error})") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise UsageError(f"The Dask scheduler at {address} has no workers: start some.")
        _require_optlabs(client)
        yield Pool(client.get_executor(pure=False), threads, is_local=False)


def _require_optlabs(client: Any) -> None:
    """The scheduler unpacks each job too, so it needs this release as much as the workers do."""
    question = (pkgutil.resolve_name, "optlabs:__version__")  # it can be asked without optlabs
    for who, ask in (
        ("The Dask scheduler", lambda: [client.run_on_scheduler(*question)]),
        ("A Dask worker", lambda: client.run(*question).values()),
    ):
        try:
            others = [f"optlabs {found}" for found in ask() if found != __version__]
        except (ImportError, AttributeError):
            others = ["no optlabs"]
        if others:
            raise UsageError(f"{who} has {others[0]}: install {__version__} there, and restart it.")


def as_finished(
    pool: Executor, work: Callable[[Job], Any], jobs: Iterable[Job], window: int
) -> Iterator[tuple[Job, "Future[Any]"]]:
    """Each job with its finished future. At most `window` are held, so memory stays flat."""
    running: dict[Future[Any], Job] = {}

    def drain(down_to: int) -> Iterator[tuple[Job, "Future[Any]"]]:
        while len(running) > down_to:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future

    for job in jobs:
        running[pool.submit(work, job)] = job
        yield from drain(window - 1)
    yield from drain(0)
