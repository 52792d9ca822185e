"""Data that a run keeps beside its results. Each source is taken on the main thread, and saved on any."""

from __future__ import annotations

import glob
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from h2siting.errors import CancelledError, PluginError
from h2siting.folders import safe_name, unused
from h2siting.language import tr

_LARGEST_COPY_BYTES = 500_000_000
_RASTERS = (".tif", ".tiff", ".asc", ".hgt")
_SIDECARS = (".tfw", ".tifw", ".wld", ".prj", ".xml", ".msk")


@dataclass(frozen=True, eq=False)
class Features:
    """A vector layer as QGIS shows it: filtered, with unsaved edits, in the system assigned to it."""

    source: Any
    name: str
    attributes: bool
    origin: tuple[str, bool]
    """The layer's id, and whether only its selection counts."""

    def save(self, folder: Path, feedback: Any) -> dict[str, Any]:
        feedback.setProgressText(tr("Copying {}", self.name))
        path = unused(folder, safe_name(self.name), ".gpkg")
        fields = self.source.fields() if self.attributes else QgsFields()
        request = QgsFeatureRequest() if self.attributes else QgsFeatureRequest().setNoAttributes()
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks  # the engine repairs
        writer = _writer(path, fields, self.source.sourceCrs())
        try:
            for feature in self.source.getFeatures(request, unchecked):
                if feedback.isCanceled():
                    raise CancelledError
                if not writer.addFeature(_plain(feature, fields)):
                    break
            if writer.hasError() or not writer.flushBuffer():
                raise PluginError(tr("Cannot copy {} to {}: {}", self.name, path, writer.errorMessage()))
        finally:
            del writer  # closes the file
        return {"path": path.name}


@dataclass(frozen=True)
class DataFile:
    path: Path
    crs: str | None = None
    """The system assigned in QGIS, where it is not the file's own."""

    def in_place(self) -> dict[str, Any]:
        return {"path": self.path.absolute().as_posix(), **({"crs": self.crs} if self.crs else {})}

    def save(self, folder: Path, feedback: Any) -> dict[str, Any]:
        if self.path.stat().st_size > _LARGEST_COPY_BYTES:
            feedback.pushWarning(
                tr("{} is too large to copy. The case names it where it is.", self.path.name)
            )
            return self.in_place()
        feedback.setProgressText(tr("Copying {}", self.path.name))
        copy = unused(folder, self.path.stem, self.path.suffix)
        shutil.copyfile(self.path, copy)
        for file in self.path.parent.glob(f"{glob.escape(self.path.stem)}.*"):
            if file.suffix.lower() in _SIDECARS:
                shutil.copyfile(file, folder / (copy.stem + file.name[len(self.path.stem) :]))
        return {**self.in_place(), "path": copy.name}


def features_of(source: Any, given: Any, label: str, attributes: bool = False) -> Features:
    """`given` is the parameter's value from which the source was made."""
    _check_crs(source.sourceCrs(), source.sourceName(), label)
    if isinstance(given, QgsProcessingFeatureSourceDefinition):
        origin = str(given.source.staticValue()), given.selectedFeaturesOnly
    else:
        origin = given.id() if hasattr(given, "id") else str(given), False
    return Features(source, source.sourceName(), attributes, origin)


def raster_of(layer: Any, label: str) -> DataFile:
    _check_crs(layer.crs(), layer.name(), label)
    path, provider = Path(layer.source()), layer.dataProvider()
    if path.suffix.lower() not in _RASTERS or not path.is_file() or provider.userNoDataValues(1):
        raise PluginError(
            tr(
                '{}: "{}" must be a GeoTIFF file, with no no-data values added in QGIS. Right-click the layer, '
                "choose Export > Save As, and use the new file.",
                label,
                layer.name(),
            )
        )
    wkt = layer.crs().toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
    return DataFile(path, None if layer.crs() == provider.crs() else wkt)


def tiles_of(layer: Any, label: str) -> DataFile | list[DataFile]:
    """One raster, or the tiles of a virtual one. The engine opens no VRT, and takes the first tile on top."""
    path = Path(layer.source())
    if path.suffix.lower() != ".vrt" or not path.is_file():
        return raster_of(layer, label)
    tiles = [
        Path(name) for name in gdal.Open(str(path)).GetFileList() if not Path(name).name.startswith(path.name)
    ]
    is_changed = re.search(r"subClass|<Scale|<Offset|<LUT", path.read_text("utf-8", "replace"))
    is_changed = (
        is_changed or layer.dataProvider().userNoDataValues(1) or layer.crs() != layer.dataProvider().crs()
    )
    if is_changed or not all(tile.suffix.lower() in _RASTERS and tile.is_file() for tile in tiles):
        raise PluginError(
            tr(
                '{}: "{}" must be a plain mosaic of GeoTIFF or HGT files. Right-click the layer, choose Export > '
                "Save As, and use the new file.",
                label,
                layer.name(),
            )
        )
    return [DataFile(tile) for tile in reversed(tiles)]


def file_of(text: str, label: str) -> DataFile:
    if not Path(text).is_file():
        raise PluginError(tr("{}: there is no file {}.", label, text))
    return DataFile(Path(text))


def _check_crs(crs: Any, name: str, label: str) -> None:
    if not crs.isValid():
        raise PluginError(
            tr(
                '{}: "{}" has no coordinate system. Right-click the layer and choose Layer CRS to set it.',
                label,
                name,
            )
        )


def _writer(path: Path, fields: Any, crs: Any) -> Any:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    # A layer's own "fid" may repeat, as after a merge.
    options.layerOptions = ["FID=h2siting_fid", "GEOMETRY_NAME=h2siting_geometry"]
    return QgsVectorFileWriter.create(
        str(path), fields, QgsWkbTypes.Type.Unknown, crs, QgsCoordinateTransformContext(), options
    )


def _plain(feature: Any, fields: Any) -> Any:
    """The feature with straight segments in two dimensions."""
    copy = QgsFeature(fields)
    if fields.count():
        copy.setAttributes(feature.attributes())
    if feature.hasGeometry():
        shape = feature.geometry().constGet().segmentize()
        shape.dropZValue()
        shape.dropMValue()
        copy.setGeometry(shape)
    return copy
