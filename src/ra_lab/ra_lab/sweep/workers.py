"""Where games are played: in this process, on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import islice
from multiprocessing.connection import Connection
from multiprocessing.connection import wait as wait_for

from ra_core.errors import InputError, RunError
from ra_core.interrupts import deaf_to_ctrl_c
from ra_core.scenario import Scenario
from ra_lab.sweep.games import Game, Score, score

# Games handed out ahead for each worker, so that none waits for the next.
_AHEAD = 4
_CONNECT_SECONDS, _WORKER_SECONDS = 10, 120


def scored(
    games: Iterable[tuple[Game, Scenario]], jobs: int | None, scheduler: str | None
) -> Generator[tuple[Game, Score], None, None]:
    """Each game's score, as soon as it is known.

    Raises:
        InputError: The scheduler's address is malformed, or a strategy does not exist.
        RunError: The cluster cannot be reached, a strategy failed, or a worker died.
    """
    if scheduler is None and jobs == 1:
        yield from ((game, score(game, scenario)) for game, scenario in games)
        return
    waiting, running = iter(games), dict[Future[Score], Game]()
    with _processes(jobs) if scheduler is None else _cluster(scheduler) as (executor, workers):
        while True:
            for game, scenario in islice(waiting, _AHEAD * workers - len(running)):
                running[executor.submit(score, game, scenario)] = game
            if not running:
                return
            done, _ = wait(running, return_when=FIRST_COMPLETED)
            failed = [f for f in running if f in done and (f.cancelled() or f.exception())]
            yield from ((running.pop(future), future.result()) for future in done - {*failed})
            if failed:
                raise _failure(failed[0], running[failed[0]])


def _failure(future: Future[Score], game: Game) -> Exception:
    error = (
        "it was cancelled, or the scheduler is gone" if future.cancelled() else future.exception()
    )
    if isinstance(error, InputError | RunError):
        return error
    return RunError(f"a worker failed at or near the game {game}: {error}")


@contextmanager
def _processes(jobs: int | None) -> Iterator[tuple[Executor, int]]:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers, context = jobs or allowed or 1, multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, initializer=_end_with, initargs=(lifeline,))
    with pool, held, lifeline:
        try:
            # Workers leave Ctrl-C to the sweep, which ends them quietly.
            with deaf_to_ctrl_c():
                for _ in range(workers):
                    pool.submit(int)
            yield pool, workers
        except BrokenProcessPool as error:
            raise RunError(f"a worker failed: {error}") from None
        pool.shutdown()


def _end_with(lifeline: Connection) -> None:
    """End this worker once the sweep lets go of the pipe, as it does even when it is killed."""

    def watch() -> None:
        wait_for([lifeline])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    from distributed import Client
    from distributed.comm import get_address_host_port

    try:
        get_address_host_port(address)
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise RunError(f"no Dask scheduler answers at {address}") from None
    except ValueError as error:
        raise InputError(f"{address!r} is not a Dask scheduler's address: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except OSError:
            raise RunError(f"the Dask cluster at {address} has no workers") from None
        # Twice the threads at hand, so that workers which join later find something to do.
        yield client.get_executor(pure=False), 2 * sum(client.nthreads().values())
