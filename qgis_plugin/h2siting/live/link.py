"""Requests to the resident engine, whose answers arrive on the main thread. It is started when it is needed."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from h2siting.about import VERSION
from h2siting.engine.command import SET_UP, cause_of, crash, refusal, tail, wrong_version
from h2siting.engine.resident import Resident
from h2siting.engine.settings import find_engine
from h2siting.errors import CancelledError, NoEngineError, PluginError
from h2siting.language import tr


@dataclass(frozen=True)
class _Asker:
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    progress: Callable[[str, float], None]


class Link(QObject):
    lost = pyqtSignal()
    """The engine ended by itself, and has forgotten its last result."""
    _received = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.resident: Resident | None = None
        self._is_ready = False
        self._askers: dict[int, _Asker] = {}
        self._numbers = itertools.count(1)
        self._received.connect(self._take)

    def start(self) -> Resident:
        path = find_engine().path
        if self.resident is None or self.resident.path != path:
            self.stop()
            try:
                self.resident = Resident(path, self._hand_over)
            except OSError as error:
                raise NoEngineError(
                    tr("The engine {} does not start: {}. {}", path, error.strerror, SET_UP)
                ) from None
        return self.resident

    def ask(
        self,
        request: Mapping[str, Any],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
        progress: Callable[[str, float], None] = lambda step, share: None,
    ) -> int:
        """Gives the request's number."""
        number = next(self._numbers)
        try:
            self.start().send({**request, "id": number})
        except PluginError as error:
            failed(error)
        else:
            self._askers[number] = _Asker(done, failed, progress)
        return number

    def forget(self, *numbers: int) -> None:
        """Their answers are dropped."""
        for number in numbers:
            self._askers.pop(number, None)

    def is_waiting(self) -> bool:
        return bool(self._askers)

    def stop(self, error: Exception | None = None) -> None:
        resident, askers = self.resident, self._askers
        self.resident, self._askers, self._is_ready = None, {}, False
        if resident:
            resident.end()
        for asker in askers.values():
            asker.failed(error or CancelledError())

    def _hand_over(self, resident: Resident, reply: dict[str, Any]) -> None:
        with suppress(RuntimeError):  # the plugin was unloaded
            self._received.emit(resident, reply)

    def _take(self, resident: Resident, reply: dict[str, Any]) -> None:
        if resident is not self.resident:
            return
        if "ready" in reply:
            self._is_ready = True
            if reply["ready"] != VERSION:
                self.stop(wrong_version(resident.path, reply["ready"]))
        elif "ended" in reply:
            self._take_end(resident, reply)
        elif reply.get("id") in self._askers:
            self._take_answer(reply)

    def _take_end(self, resident: Resident, reply: Mapping[str, Any]) -> None:
        was_ready = self._is_ready
        remedy = cause_of(reply["ended"], reply["log"]) or SET_UP
        broken = tr("{} is not a working siting command. {}\n{}", resident.path, remedy, tail(reply["log"]))
        self.stop(crash(reply["ended"], reply["log"]) if self._is_ready else NoEngineError(broken))
        if was_ready:
            self.lost.emit()

    def _take_answer(self, reply: Mapping[str, Any]) -> None:
        if "progress" in reply:
            self._askers[reply["id"]].progress(reply["progress"], reply["share"])
        elif "result" in reply:
            self._askers.pop(reply["id"]).done(reply["result"])
        else:
            error = refusal(reply["error"]) if "error" in reply else CancelledError()
            self._askers.pop(reply["id"]).failed(error)
