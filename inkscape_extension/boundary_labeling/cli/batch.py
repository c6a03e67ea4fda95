"""Labelling many files side by side, in worker processes."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from ..svg.programs import stop_all
from .console import OUT_OF_MEMORY
from .planning import Task
from .work import Outcome, Request, failed, label_file

#: Python refuses a larger pool on Windows.
_MOST_ON_WINDOWS = 61
#: This many tasks for each worker keep it busy, without holding every result in memory.
_AHEAD = 8


def label_in_parallel(
    tasks: list[Task], request: Request, jobs: int
) -> Generator[Outcome, None, None]:
    """Give the outcomes in order. Workers write no output, so they can be ended at any moment."""
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    waiting = deque(tasks)
    while waiting:
        running: deque[Future[Outcome]] = deque()
        try:
            with _workers(jobs) as pool:
                while waiting:
                    with _interrupts_held_back():
                        while len(running) < min(len(waiting), _AHEAD * jobs):
                            running.append(pool.submit(label_file, waiting[len(running)], request))
                    yield running.popleft().result()
                    waiting.popleft()
        except BrokenProcessPool:
            yield failed(OUT_OF_MEMORY)
            waiting.popleft()


@contextlib.contextmanager
def _workers(jobs: int) -> Iterator[ProcessPoolExecutor]:
    """A worker that is ended cannot tidy up, so all scratch files go in one folder of ours."""
    others = set(multiprocessing.active_children())
    scratch = tempfile.mkdtemp(prefix="boundary-label-")
    pool = ProcessPoolExecutor(jobs, initializer=_set_up_worker, initargs=(scratch,))
    try:
        yield pool
    finally:
        with _interrupts_held_back():
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            pool.shutdown(cancel_futures=True)
            shutil.rmtree(scratch, ignore_errors=True)


def _set_up_worker(scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _end_worker)
    tempfile.tempdir = scratch


def _end_worker(*_: object) -> None:
    """An Inkscape that outlived its worker would add our requests to the user's shell history."""
    stop_all()
    os._exit(1)


@contextlib.contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """Workers that start meanwhile inherit this, so Ctrl+C cannot hit them during their imports."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
