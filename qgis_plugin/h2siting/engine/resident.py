"""`siting serve` as a child that stays alive. It ends when its input closes, as it does when QGIS dies."""

from __future__ import annotations

import json
import subprocess  # nosec B404
import tempfile
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from h2siting.engine.child import detached, end_child
from h2siting.engine.environment import child_environment


class Resident:
    """A thread hands each reply to `receive(self, reply)`, and at last `{"ended": STATUS, "log": TEXT}`."""

    def __init__(self, path: Path, receive: Callable[[Resident, dict[str, Any]], None]) -> None:
        self.path, self._receive = path, receive
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.child: Any = subprocess.Popen(  # nosec B603
            [str(path), "serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=child_environment(),
            **detached(),
        )
        threading.Thread(target=self._read, daemon=True).start()

    def send(self, request: Mapping[str, Any]) -> None:
        with suppress(OSError):  # the reader reports the end
            self.child.stdin.write(json.dumps(request, default=str).encode() + b"\n")
            self.child.stdin.flush()

    def end(self) -> None:
        with suppress(OSError):
            self.child.stdin.close()
        if self.child.poll() is None:
            end_child(self.child)
        self.child.wait()

    def _read(self) -> None:
        with self.child.stdout, self._log:
            for line in self.child.stdout:
                with suppress(ValueError, TypeError):
                    self._receive(self, dict(json.loads(line)))
            status = self.child.wait()
            self._log.seek(0)
            self._receive(self, {"ended": status, "log": self._log.read().decode("utf-8", "replace")})
