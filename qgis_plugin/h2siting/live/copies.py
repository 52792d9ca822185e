"""The project's layers as files for the engine. A layer is copied again only when it has changed."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from h2siting.case.sources import DataFile, Features


class Copies(QObject):
    outdated = pyqtSignal()
    """A layer that was copied has changed."""

    def __init__(self) -> None:
        super().__init__()
        self._files: dict[Any, Path] = {}
        self._edits: dict[str, int] = {}
        self._links: list[tuple[Any, Any]] = []
        self._in_use: set[tuple[str, bool]] = set()

    def clear(self) -> None:
        for signal, slot in self._links:
            with suppress(RuntimeError, TypeError):  # the layer is gone
                signal.disconnect(slot)
        self._files, self._edits, self._links, self._in_use = {}, {}, [], set()

    def stamps(self, sources: Iterable[Any]) -> dict[Features, Any]:
        """What each vector layer is now."""
        stamps = {source: self._stamp(source) for source in sources if isinstance(source, Features)}
        self._in_use = {source.origin for source in stamps}
        return stamps

    def missing(self, stamps: Mapping[Features, Any]) -> dict[Any, Features]:
        return {stamp: source for source, stamp in stamps.items() if not self._has(stamp)}

    def add(self, files: Mapping[Any, Path]) -> None:
        self._files.update(files)

    def files(self, stamps: Mapping[Features, Any]) -> dict[Features, DataFile]:
        return {source: DataFile(self._files[stamp]) for source, stamp in stamps.items()}

    def _has(self, stamp: Any) -> bool:
        return stamp in self._files and self._files[stamp].exists()

    def _stamp(self, source: Features) -> Any:
        name, is_selection = source.origin
        layer = QgsProject.instance().mapLayer(name)
        if layer is None:
            return object()
        if name not in self._edits:
            self._watch(layer)
        chosen = frozenset(layer.selectedFeatureIds()) if is_selection else None
        return name, self._edits[name], chosen, source.attributes, source.name, _file_state(layer)

    def _watch(self, layer: Any) -> None:
        self._edits[layer.id()] = 0
        edits = (layer.dataChanged, layer.layerModified, layer.afterRollBack, layer.subsetStringChanged)
        edits += (layer.crsChanged, layer.dataSourceChanged, layer.willBeDeleted)  # type: ignore[assignment]
        links = [(signal, partial(self._count_edit, layer.id())) for signal in edits]
        links.append((layer.selectionChanged, partial(self._note_selection, layer.id())))
        for signal, slot in links:
            signal.connect(slot)
        self._links += links

    def _count_edit(self, name: str, *_: Any) -> None:
        self._edits[name] += 1
        if self._in_use & {(name, False), (name, True)}:
            self.outdated.emit()

    def _note_selection(self, name: str, *_: Any) -> None:
        if (name, True) in self._in_use:
            self.outdated.emit()


def copy_layers(missing: Mapping[Any, Features], scratch: Path, feedback: Any) -> dict[Any, Path]:
    """Each into a folder of its own, so that it keeps its name. Any thread may call it."""
    folders = {stamp: Path(tempfile.mkdtemp(dir=scratch)) for stamp in missing}
    return {
        stamp: folder / missing[stamp].save(folder, feedback)["path"] for stamp, folder in folders.items()
    }


def _file_state(layer: Any) -> Any:
    """Another program may have written to it."""
    with suppress(OSError, ValueError):
        stat = Path(layer.source().split("|")[0]).stat()
        return stat.st_size, stat.st_mtime_ns
    return None
