"""The project's layers as files for the engine. A layer is copied again only when it has changed."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayerFeatureSource
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from h2siting.case.sources import DataFile, Features


class _Watcher(QObject):
    """Counts a layer's edits. Its connections end with it, which is safe even if the layer has gone first."""

    changed = pyqtSignal(str, bool)
    """The layer's id, and whether only its selection has changed."""

    def __init__(self, layer: Any) -> None:
        super().__init__()
        self._name, self.edits = layer.id(), 0
        data = (layer.dataChanged, layer.layerModified, layer.afterRollBack, layer.subsetStringChanged)
        for signal in (*data, layer.crsChanged, layer.dataSourceChanged, layer.willBeDeleted):
            signal.connect(self._count)
        layer.selectionChanged.connect(self._select)

    def _count(self) -> None:
        self.edits += 1
        self.changed.emit(self._name, False)

    def _select(self) -> None:
        self.changed.emit(self._name, True)


class _Snapshot:
    """A layer as it is now, which a worker can read while the user edits or removes it."""

    def __init__(self, layer: Any, is_selection: bool) -> None:
        self._features, self._fields, self._crs = (
            QgsVectorLayerFeatureSource(layer),
            layer.fields(),
            layer.crs(),
        )
        self._chosen = layer.selectedFeatureIds() if is_selection else None

    def fields(self) -> Any:
        return self._fields

    def sourceCrs(self) -> Any:
        return self._crs

    def getFeatures(self, request: Any, _: Any) -> Any:
        if self._chosen is not None:
            request.setFilterFids(self._chosen)
        return self._features.getFeatures(request)


class Copies(QObject):
    outdated = pyqtSignal()
    """A layer that was copied has changed."""

    def __init__(self) -> None:
        super().__init__()
        self.clear()

    def clear(self) -> None:
        self._files: dict[Any, Path] = {}
        self._watchers: dict[str, _Watcher] = {}
        self._in_use: set[tuple[str, bool]] = set()

    def stamps(self, sources: Iterable[Any]) -> dict[Features, Any]:
        """What each vector layer is now."""
        stamps = {source: self._stamp(source) for source in sources if isinstance(source, Features)}
        self._in_use = {source.origin for source in stamps}
        return stamps

    def missing(self, stamps: Mapping[Features, Any]) -> dict[Any, Features]:
        return {stamp: _frozen(source) for source, stamp in stamps.items() if not self._has(stamp)}

    def add(self, files: Mapping[Any, Path]) -> None:
        self._files.update(files)

    def files(self, stamps: Mapping[Features, Any]) -> dict[Features, DataFile]:
        return {source: DataFile(self._files[stamp]) for source, stamp in stamps.items()}

    def _has(self, stamp: Any) -> bool:
        return stamp in self._files and self._files[stamp].exists()

    def _stamp(self, source: Features) -> Any:
        name, is_selection = source.origin
        layer = QgsProject.instance().mapLayer(name)
        if name not in self._watchers:
            self._watchers[name] = _Watcher(layer)
            # Queued, since a layer may be half deleted when it tells.
            self._watchers[name].changed.connect(self._note, Qt.ConnectionType.QueuedConnection)
        chosen = frozenset(layer.selectedFeatureIds()) if is_selection else None
        return name, self._watchers[name].edits, chosen, source.attributes, source.name, _file_state(layer)

    def _note(self, name: str, is_selection: bool) -> None:
        if self._in_use & {(name, True), (name, is_selection)}:
            self.outdated.emit()


def _frozen(source: Features) -> Features:
    name, is_selection = source.origin
    return replace(source, source=_Snapshot(QgsProject.instance().mapLayer(name), is_selection))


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
