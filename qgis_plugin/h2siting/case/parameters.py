"""The fields as Processing parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from h2siting.case.fields import (
    FIELDS,
    NEW_PROJECT,
    OVERRIDES,
    Choice,
    Choices,
    Field,
    File,
    Flag,
    Number,
    Raster,
    Vector,
)
from h2siting.case.zones import ZONE_TABLES
from h2siting.language import tr

OVERRIDES_HELP = tr(
    "One name = value to a line: a parameter of the preset, such as wacc = 0.07, "
    "or any key of the case file, such as wind.power.day_first = true."
)
DATA_FILES = tr(
    "Data (*.csv *.txt *.dat *.xlsx *.json *.nc *.zip *.wtg *.tab *.lib *.wrg *.rsf *.tif);;All files (*)"
)
_SOURCE_TYPES = {
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
}


def site_parameters() -> Iterator[Any]:
    for field in FIELDS:
        yield from field_parameters(field)
    for table in ZONE_TABLES:
        headings = [column.heading for column in table.columns]
        matrix = QgsProcessingParameterMatrix(table.name, table.label, headers=headings, optional=True)
        yield described(
            matrix, " ".join(f"{column.heading}: {column.help}" for column in table.columns), True
        )
    overrides = QgsProcessingParameterString(
        OVERRIDES, tr("Parameter overrides"), multiLine=True, optional=True
    )
    yield described(overrides, OVERRIDES_HELP, True)


def field_parameters(field: Field) -> Iterator[Any]:
    names = tr(" By name: {}.", ", ".join(field.names)) if isinstance(field, Choice) else ""
    yield described(_parameter(field), field.help + names, field.advanced)
    if isinstance(field, Vector) and field.clickable:
        point = QgsProcessingParameterPoint(
            field.point_name, tr("{}: or a point", field.label), optional=True
        )
        yield described(point, tr("In place of the layer. Click it on the map."))


def with_places(values: Mapping[str, Any]) -> dict[str, Any]:
    """Choices that are given by name, as the numbers that Processing knows. Models keep storing numbers."""
    numbered = dict(values)
    for field in FIELDS:
        given = values.get(field.name)
        if isinstance(field, Choice) and isinstance(given, (str, list)) and given:
            places = field.places(given)
            numbered[field.name] = places if isinstance(field, Choices) else places[0]
    return numbered


def described(parameter: Any, about: str, advanced: bool = False) -> Any:
    parameter.setHelp(about)
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def _parameter(field: Field) -> Any:
    named = field.name, field.caption
    if isinstance(field, Vector):
        types = [_SOURCE_TYPES[shape] for shape in field.shapes]
        return QgsProcessingParameterFeatureSource(
            *named, types, optional=field.clickable or not field.required
        )
    if isinstance(field, Choice):
        labels = [tr(label) for _, label in field.options]
        if isinstance(field, Choices):
            return QgsProcessingParameterEnum(*named, labels, allowMultiple=True, optional=True)
        choice = QgsProcessingParameterEnum(*named, labels, defaultValue=0)
        if field.name in NEW_PROJECT:
            choice.setGuiDefaultValueOverride(list(dict(field.options)).index(NEW_PROJECT[field.name]))
        return choice
    if isinstance(field, Number):
        return QgsProcessingParameterNumber(*named, QgsProcessingParameterNumber.Type.Double, optional=True)
    if isinstance(field, Flag):
        return QgsProcessingParameterBoolean(*named, defaultValue=False)
    kinds = {File: QgsProcessingParameterFile, Raster: QgsProcessingParameterRasterLayer}
    return kinds.get(type(field), QgsProcessingParameterString)(*named, optional=True)
