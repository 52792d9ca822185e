"""Turns the values of Processing parameters into those of a case. Use it on the main thread only."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorLayer,
)

from h2siting.case.fields import Choice, Choices, Field, File, Flag, Number, Raster, Vector
from h2siting.case.schema import Amount, Switch
from h2siting.case.sources import Features, features_of, file_of, raster_of, tiles_of
from h2siting.case.zones import ZoneTable, is_yes, marks_of, zone_rules
from h2siting.errors import PluginError
from h2siting.language import tr

DEGREES = "EPSG:4326"


class Reader:
    def __init__(self, definitions: Iterable[Any], values: Mapping[str, Any], context: Any) -> None:
        self._definitions = {definition.name(): definition for definition in definitions}
        self._values = dict(values)
        self._context = context

    def value(self, field: Field) -> Any:
        """None where the user left it open."""
        if isinstance(field, Vector):
            return self._vector(field)
        if not self._is_given(field.name):
            return None
        if isinstance(field, (Amount, Switch)):  # only the dock has these, and it has read them
            return self._values[field.name]
        if isinstance(field, Number):
            return self._number(field)
        if isinstance(field, Choice):
            return self._choice(field)
        if isinstance(field, Flag):
            return "auto" if self._as("Boolean", field.name) else None
        if isinstance(field, Raster):
            return tiles_of(self._found(self._as("RasterLayer", field.name), field.label), field.label)
        text = self.text(field.name)
        return file_of(text, field.label) if isinstance(field, File) else text

    def text(self, name: str) -> str:
        return str(self._as("String", name)).strip() if self._is_given(name) else ""

    def point(self, name: str, label: str) -> dict[str, float] | None:
        """A point with no system of its own is in the project's, or else in degrees."""
        if not self._is_given(name):
            return None
        point, crs = self._as("Point", name), self._as("PointCrs", name)
        degrees = QgsCoordinateReferenceSystem(DEGREES)
        try:
            point = QgsCoordinateTransform(crs, degrees, self._context.transformContext()).transform(point)
        except QgsCsException:
            raise PluginError(tr("{}: the point lies outside its coordinate system.", label)) from None
        return {"lon": point.x(), "lat": point.y()}

    def zones(self, table: ZoneTable) -> list[dict[str, Any]]:
        cells = self._values.get(table.name)  # QGIS's own conversion drops empty cells at the end
        cells = cells.split(",") if isinstance(cells, str) else cells or []
        return [
            self._zone(table, row, tr("{}, row {}", table.label, n))
            for n, row in enumerate(table.rows(cells), 1)
        ]

    def _as(self, kind: str, name: str) -> Any:
        convert = getattr(QgsProcessingParameters, f"parameterAs{kind}")
        return convert(self._definitions[name], self._values, self._context)

    def _evaluated(self, name: str) -> Any:
        value = self._values.get(name)
        return value.value(self._context.expressionContext())[0] if isinstance(value, QgsProperty) else value

    def _is_given(self, name: str) -> bool:
        value = self._evaluated(name)
        return not (value is None or str(value).strip() in ("", "NULL", "[]"))

    def _number(self, field: Number) -> float:
        """QGIS's own conversion would make 0 of text that is no number."""
        value = self._evaluated(field.name)
        try:
            return float(value)
        except (TypeError, ValueError):
            raise PluginError(
                tr('{}: "{}" is not a number with a decimal point.', field.label, value)
            ) from None

    def _choice(self, field: Choice) -> Any:
        values = [field.options[place][0] for place in field.places(self._evaluated(field.name))]
        if isinstance(field, Choices):
            return values
        return {"": None, "true": True, "false": False}.get(values[0], values[0])

    def _vector(self, field: Vector) -> Any:
        point = self.point(field.point_name, field.label) if field.clickable else None
        if not self._is_given(field.name):
            return point
        if point:
            raise PluginError(tr("{} has both a layer and a point. Clear one of them.", field.label))
        source = self._found(self._as("Source", field.name), field.label)
        if source.featureCount() == 0:
            raise _empty(source.sourceName(), field.label)
        return features_of(source, self._values[field.name], field.label, field.attributes)

    def _zone(self, table: ZoneTable, row: Mapping[str, str], label: str) -> dict[str, Any]:
        layer, rules = self._layer(row["layer"], label), zone_rules(row, label)
        if isinstance(layer, QgsRasterLayer) != ("classes" in rules):
            raise PluginError(tr("{}: a raster needs its classes, and a vector layer takes none.", label))
        is_raster = "classes" in rules
        source = raster_of(layer, label) if is_raster else self._features(layer, row["selected"], label)
        name = f"outside {layer.name()}" if rules.get("invert") else layer.name()
        return {"name": name, "source": source, **rules, "marks": marks_of(layer, table)}

    def _features(self, layer: Any, selected: str, label: str) -> Features:
        if is_yes(selected, label):
            if not layer.selectedFeatureCount():
                raise _empty(layer.name(), label)
            layer = QgsProcessingFeatureSourceDefinition(layer.id(), True)
        return features_of(QgsProcessingUtils.variantToSource(layer, self._context), layer, label)

    def _layer(self, text: str, label: str) -> Any:
        project = self._context.project()
        if project and len(project.mapLayersByName(text)) > 1:
            raise PluginError(
                tr('{}: several layers are named "{}". Rename the one that you mean.', label, text)
            )
        layer = QgsProcessingUtils.mapLayerFromString(text, self._context)
        is_usable = isinstance(layer, (QgsVectorLayer, QgsRasterLayer)) and layer.isValid()
        return self._found(layer if is_usable else None, label)

    @staticmethod
    def _found(layer: Any, label: str) -> Any:
        if layer is None:
            raise PluginError(tr("{}: the layer is missing or cannot be read. Choose it again.", label))
        return layer


def _empty(name: str, label: str) -> PluginError:
    return PluginError(
        tr('{}: "{}" has no features to use. Check its filter and its selection.', label, name)
    )
