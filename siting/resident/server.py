"""Requests and replies as lines of JSON, and the order in which requests are worked off."""

import json
import os
import queue
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

from siting.errors import SitingError
from siting.feedback import Stopped, collect_notices, stopping_when
from siting.resident.session import Session
from siting.version import VERSION

MAX_LINE_BYTES = 4_000_000
_AT_ONCE = ("inspect", "fields")  # these never wait for a run
_OVERTAKING = ("run", "change")
_OVERTAKEN = ("run", "change", "details", "check")


@dataclass(frozen=True, eq=False)
class _Job:
    request: dict[str, Any]
    unwanted: threading.Event = field(default_factory=threading.Event)


class Server:
    def __init__(self, replies: IO[bytes]) -> None:
        self._replies, self._writing = replies, threading.Lock()
        self._session = Session()
        self._waiting: queue.SimpleQueue[_Job] = queue.SimpleQueue()
        self._open: list[_Job] = []

    def read(self, requests: IO[bytes]) -> None:
        """Until they end."""
        self._send({"ready": VERSION})
        while line := requests.readline(MAX_LINE_BYTES):
            if not line.endswith(b"\n") and len(line) == MAX_LINE_BYTES:
                while (rest := requests.readline(MAX_LINE_BYTES)) and not rest.endswith(b"\n"):
                    pass
                self._send(
                    {
                        "id": None,
                        "error": f"A request may have {MAX_LINE_BYTES:,} bytes. Pass layers as files.",
                    }
                )
            elif line.strip():
                self._accept(line)

    def _accept(self, line: bytes) -> None:
        try:
            request = json.loads(line)
            kind = request["do"]
            json.dumps(request.get("id"), allow_nan=False)
        except (ValueError, LookupError, TypeError, RecursionError):
            self._send(
                {"id": None, "error": 'A request is one line of JSON, such as {"id": 1, "do": "fields"}.'}
            )
            return
        for older in list(self._open):
            if kind == "cancel" or (kind in _OVERTAKING and older.request["do"] in _OVERTAKEN):
                older.unwanted.set()
        job = _Job(request)
        if kind == "cancel":
            self._send({"id": request.get("id"), "result": {}})
        elif kind in _AT_ONCE:
            self._answer(job)
        else:
            self._open.append(job)
            self._waiting.put(job)

    def work(self) -> None:
        """For ever."""
        while True:
            job = self._waiting.get()
            self._answer(job)
            self._open.remove(job)

    def _answer(self, job: _Job) -> None:
        number = job.request.get("id")

        def progress(step: str, share_done: float) -> None:
            self._send({"id": number, "progress": step, "share": share_done})

        try:
            with stopping_when(job.unwanted.is_set), collect_notices():
                self._send({"id": number, "result": self._session.answer(job.request, progress)})
        except Stopped:
            self._send({"id": number, "cancelled": True})
        except SitingError as error:
            self._send({"id": number, "error": str(error)})
        except MemoryError:
            self._send({"id": number, "error": "This computer ran out of memory. Raise site.cell_size_m."})
        except Exception as error:  # the engine must outlive any one request
            traceback.print_exc()
            self._send(
                {"id": number, "error": f"The request failed unexpectedly ({type(error).__name__}: {error})."}
            )

    def _send(self, message: dict[str, Any]) -> None:
        line = json.dumps(message, allow_nan=False).encode() + b"\n"
        with self._writing:
            self._replies.write(line)
            self._replies.flush()


def serve() -> None:
    """On standard input and output, until the input is closed or the parent is gone."""
    # The pipes move to other handles. So no library can print into a reply, and on Windows none can hang while
    # loading because another thread is reading standard input.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    server, parent = Server(replies), os.getppid()

    def outlive_parent() -> None:
        while os.getppid() == parent:  # on Windows the pipe's end tells
            time.sleep(1)

    for watch in (lambda: server.read(requests), outlive_parent):
        threading.Thread(target=_then_exit, args=[watch], daemon=True).start()
    server.work()


def _then_exit(watch: Callable[[], None]) -> None:
    try:
        watch()
    finally:
        os._exit(0)
