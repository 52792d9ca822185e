"""Notices and progress: what a run tells the user besides its result."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

T = TypeVar("T")
_MOST_THREADS = 4  # each holds a field or a raster, so more would cost memory
Progress = Callable[[str, float], None]
"""Called with what starts now, and the share of the work that is done (0 to 1)."""

_notices: ContextVar[list[str] | None] = ContextVar("notices", default=None)


def no_progress(step: str, share_done: float) -> None:
    """The progress callback that shows nothing."""


def notice(text: str) -> None:
    """Record a repair, guess or doubt for the enclosing `collect_notices`. A repeat is dropped."""
    notices = _notices.get()
    if notices is None:
        logging.getLogger("siting").warning(text)
    elif text not in notices:
        notices.append(text)


@contextmanager
def collect_notices() -> Iterator[list[str]]:
    """Gather the notices raised in this thread during the block."""
    notices: list[str] = []
    token = _notices.set(notices)
    try:
        yield notices
    finally:
        _notices.reset(token)


class Stopped(BaseException):
    """The run is no longer wanted. It is no `Exception`, so that nothing on the way swallows it."""


_is_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("is_unwanted", default=None)


def checkpoint() -> None:
    """A place at which a run may be stopped."""
    if (is_unwanted := _is_unwanted.get()) and is_unwanted():
        raise Stopped


@contextmanager
def stopping_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def in_threads(jobs: Iterable[Callable[[], T]]) -> list[T]:
    """Runs them side by side. Their notices are given in the order of the jobs."""

    def run(job: Callable[[], T]) -> tuple[T, list[str]]:
        with collect_notices() as notices:
            return job(), notices

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        done = [future.result() for future in [pool.submit(copy_context().run, run, job) for job in jobs]]
    finally:
        pool.shutdown(cancel_futures=True)
    for text in (text for _, notices in done for text in notices):
        notice(text)
    return [result for result, _ in done]
