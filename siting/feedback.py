"""Notices and progress: what a run tells the user besides its result."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from siting.findings.finding import Finding, note

T = TypeVar("T")
_MOST_THREADS = 4  # each holds a field or a raster, so more would cost memory
Progress = Callable[[str, float], None]
"""Called with what starts now, and the share of the work that is done (0 to 1)."""

_notices: ContextVar[list[Finding] | None] = ContextVar("notices", default=None)


def no_progress(step: str, share_done: float) -> None:
    """The progress callback that shows nothing."""


def notice(code: str, statement: str, remedy: str = "", keys: Iterable[str] = ()) -> None:
    """Record a repair, a guess or a doubt as a finding of the severity `note`."""
    report([note(code, statement, remedy, keys)])


def report(findings: Iterable[Finding]) -> None:
    """Record findings for the enclosing `collect_notices`, or log them if there is none. A repeat is dropped."""
    notices = _notices.get()
    for finding in findings:
        if notices is None:
            logging.getLogger("siting").warning(finding.message)
        elif finding not in notices:
            notices.append(finding)


@contextmanager
def collect_notices() -> Iterator[list[Finding]]:
    """Gather the notices raised in this thread during the block."""
    notices: list[Finding] = []
    token = _notices.set(notices)
    try:
        yield notices
    finally:
        _notices.reset(token)


class Stopped(BaseException):
    """The run is no longer wanted. It is no `Exception`, so that nothing on the way swallows it."""


_is_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("is_unwanted", default=None)


def checkpoint() -> None:
    """Raise `Stopped` if the run is no longer wanted."""
    if (is_unwanted := _is_unwanted.get()) and is_unwanted():
        raise Stopped


@contextmanager
def stopping_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """Let each `checkpoint` in the block stop the run once `is_unwanted` returns true."""
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def in_threads(jobs: Iterable[Callable[[], T]]) -> list[T]:
    """Run the jobs side by side, and return their results. Their notices come in the order of the jobs."""

    def run(job: Callable[[], T]) -> tuple[T, list[Finding]]:
        with collect_notices() as notices:
            return job(), notices

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        done = [future.result() for future in [pool.submit(copy_context().run, run, job) for job in jobs]]
    finally:
        pool.shutdown(cancel_futures=True)
    for _, notices in done:
        report(notices)
    return [result for result, _ in done]
