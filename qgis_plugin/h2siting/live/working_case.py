"""The case that is being worked on: its last result, and whether that still answers the inputs."""

from __future__ import annotations

import itertools
import shutil
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from h2siting.case.draft import sources_in, with_sources, write_case
from h2siting.errors import CancelledError, explain
from h2siting.folders import new_folder
from h2siting.gui.jobs import Job
from h2siting.language import tr
from h2siting.live.copies import Copies, copy_layers
from h2siting.live.link import Link


@dataclass(frozen=True)
class Written:
    """A case that the engine can read. Its tables name files, and no layer of the project."""

    tables: dict[str, Any]
    path: Path


class WorkingCase(QObject):
    solved = pyqtSignal(object, object)
    """The engine's answer, and the heat map's file."""
    changed = pyqtSignal()
    previewed = pyqtSignal(object)
    progressed = pyqtSignal(str, float)
    failed = pyqtSignal(object)
    not_kept = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.link, self.copies = Link(), Copies()
        self.summary: dict[str, Any] = {}
        self.is_current = self.is_busy = self.has_details = False
        self.details_fault = ""
        self.keeping: Path | None = None
        self._written: Written | None = None
        self._scratch: Path | None = None
        self._numbers = itertools.count(1)
        self._asked: list[int] = []
        self._job: Job | None = None
        self._keep_job: Job | None = None

    def outdate(self, is_busy: bool = False) -> None:
        """No answer to an earlier question may count after this."""
        self.link.forget(*self._asked)
        if self._job:
            self._job.abandon()
        self._asked, self._job, self.is_current, self.is_busy = [], None, False, is_busy
        self.changed.emit()

    def submit(self, tables: dict[str, Any], runs: bool, previews: bool) -> None:
        self.outdate(is_busy=True)
        stamps = self.copies.stamps(sources_in(tables))
        missing = self.copies.missing(stamps)

        def go_on(files: Mapping[Any, Path]) -> None:
            self.copies.add(files)
            plain = with_sources(tables, self.copies.files(stamps))
            self._written = Written(plain, write_case(plain, self._new_folder(), None))
            if runs:
                self._run(self._written)
            if previews and self.is_busy:
                self.preview(ends_work=not runs)

        if missing:
            work = partial(copy_layers, missing, self._new_folder())
            self.progressed.emit(tr("Copying the layers"), 0)
            self._job = Job(tr("Copying the layers"), work, go_on, self.fail).start()
        else:
            go_on({})

    def preview(self, ends_work: bool = False) -> None:
        """Of the case that was submitted last."""

        def show(answer: dict[str, Any]) -> None:
            self.previewed.emit(answer)
            if ends_work:
                self.outdate()

        if self._written:
            picture = self._new_folder() / "check.png"
            if ends_work:
                self.progressed.emit(tr("Reading the inputs"), 0.3)
            self._ask({"do": "check", "case": self._written.path, "picture": picture}, show, self.fail)

    def add_details(self) -> None:
        """The size curve and the risk take longer, so they follow the figures."""

        def take(answer: dict[str, Any]) -> None:
            self.summary, self.has_details = answer["summary"], True
            self.changed.emit()

        def miss(error: Exception) -> None:
            self.details_fault = explain(error)
            if self.link.resident is None:  # nor can it tell a cell's figures any more
                self.fail(error)
            self.changed.emit()

        if self.is_current and not self.has_details:
            self._asked.append(self.link.ask({"do": "details"}, take, miss))

    def keep(self, name: str, folder: Path, done: Callable[[Path], None]) -> None:
        """Writes the result as it is now to a new folder, with a copy of its inputs. A failure leaves nothing."""
        if not (self.is_current and self._written):
            return
        tables = {**self._written.tables, "name": name}
        case, inputs = write_case(tables, self._new_folder(), None), new_folder(folder, "inputs")

        def end(error: Exception | None) -> None:
            self.keeping = None
            if error:
                shutil.rmtree(folder, ignore_errors=True)
            self.changed.emit()
            if error:
                self.not_kept.emit(error)
            else:
                done(folder)

        def save(twin: Path) -> None:
            request = {"do": "save", "case": case, "twin": twin, "folder": folder}
            self.link.ask(request, lambda _: end(None), end, self._tell_progress)

        self.keeping = folder
        self.changed.emit()
        self.progressed.emit(tr("Copying the layers"), 0)
        self._keep_job = Job(tr("Copying the layers"), partial(write_case, tables, inputs), save, end).start()

    def fail(self, error: Exception) -> None:
        self.outdate()
        self.failed.emit(error)

    def cancel(self) -> None:
        """Ends the engine, since one step of a large case may take minutes."""
        if self._keep_job and self._keep_job.is_running():
            self._keep_job.cancel()
        self.outdate()
        self.link.stop()
        self.failed.emit(CancelledError())

    def clear(self) -> None:
        if self.is_busy or self.keeping:
            self.cancel()
        self.summary, self._written = {}, None
        self.copies.clear()
        self.outdate()
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)
        self._scratch = None

    def _run(self, written: Written) -> None:
        heat_map = written.path.with_name("lcoh.tif")

        def take(answer: dict[str, Any]) -> None:
            self.summary, self.details_fault = answer["summary"], ""
            self.is_current, self.is_busy, self.has_details = True, False, False
            self.solved.emit(answer, heat_map)
            self.changed.emit()

        self._ask({"do": "run", "case": written.path, "heat_map": heat_map}, take, self.fail)

    def _ask(self, request: Mapping[str, Any], done: Any, failed: Any) -> None:
        self._asked.append(self.link.ask(request, done, failed, self._tell_progress))

    def _tell_progress(self, step: str, share: float) -> None:
        self.progressed.emit(step, share)

    def _new_folder(self) -> Path:
        self._scratch = self._scratch or Path(tempfile.mkdtemp(prefix="h2siting-"))
        return new_folder(self._scratch, str(next(self._numbers)))
