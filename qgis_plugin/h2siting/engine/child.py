"""Runs a program with no shell and no console window, and ends it when the user cancels."""

from __future__ import annotations

import os
import queue
import signal
import subprocess  # nosec B404
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from h2siting.engine.environment import child_environment
from h2siting.errors import CancelledError

_POLL_S = 0.1


@dataclass(frozen=True)
class Finished:
    status: int
    output: str
    """Standard output, unless it was merged into the log."""
    log: str
    """Standard error."""


def run_child(
    command: Sequence[object],
    is_cancelled: Callable[[], bool],
    on_line: Callable[[str], None] = lambda line: None,
    merge: bool = False,
    variables: Mapping[str, str] | None = None,
) -> Finished:
    """`on_line` gets each line of the log as it comes."""
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(  # nosec B603
            [str(part) for part in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE if merge else output,
            stderr=subprocess.STDOUT if merge else subprocess.PIPE,
            env={**child_environment(), **(variables or {})},
            **detached(),
        )
        log = []
        try:
            for line in _lines(child.stdout or child.stderr, is_cancelled):
                log.append(line)
                on_line(line)
        except BaseException:
            end_child(child)
            raise
        finally:
            child.wait()
        output.seek(0)
        return Finished(child.returncode, output.read().decode("utf-8", "replace"), "\n".join(log))


def detached() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def end_child(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            child.kill()  # a launcher such as siting.exe takes its Python with it
        else:
            os.killpg(child.pid, signal.SIGKILL)


def _lines(pipe: IO[bytes] | None, is_cancelled: Callable[[], bool]) -> Iterator[str]:
    """A thread reads, since Windows cannot wait on a pipe with a time limit."""
    lines: queue.Queue[bytes | None] = queue.Queue()

    def read() -> None:
        if pipe:
            with pipe:
                for line in pipe:
                    lines.put(line)
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while not is_cancelled():
        with suppress(queue.Empty):
            line = lines.get(timeout=_POLL_S)
            if line is None:
                return
            yield line.decode("utf-8", "replace").rstrip()
    raise CancelledError
