"""Where a case's data comes from: files, coordinates, or objects in memory."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from siting.case.base import CasePath, Number, Section, within

_Height = Annotated[Number, within(1, 400)]
_Roughness = Annotated[Number, within(0, 3, "This key takes the roughness length, not its class.")]


class Layer(Section):
    """Geodata: a path, a table of these keys, or in Python a GeoDataFrame, GeoSeries or shapely object."""

    path: CasePath | None = None
    """The file, or the folder of a File Geodatabase."""
    layer: str | None = None
    """The layer in a file that has several; also a KML folder, a DXF layer, a part of a windIO plant or a sheet of a workbook."""
    where: str | None = None
    """An SQL filter on the attributes, such as `"highway <> 'track'"`."""
    crs: str | None = None
    """The coordinate system of a file that names none, or of `x` and `y`."""
    encoding: str | None = None
    """The code page of the attributes, such as `"cp1252"`."""
    x_column: str | None = None
    """For points in a table: the heading of the easting or longitude."""
    y_column: str | None = None
    """The heading of the northing or latitude."""
    geometry_column: str | None = None
    """For a table with several columns of WKT or WKB: the heading of the one to read."""
    hemisphere: Literal["east", "west"] | None = None
    """For points in a table: what a letter such as O after a longitude means, where languages differ."""
    fill: bool | None = None
    """Whether lines are the outlines of land, however wide their gaps. Default: those that are nearly closed
    and not part of a network."""
    decimal: Literal[".", ","] | None = None
    """For points in a table: the decimal mark, where the numbers leave it open."""
    lon: Annotated[Number, within(-180, 180, "For metres use x, y and crs.")] | None = None
    """In place of a file: a point's longitude in degrees."""
    lat: Annotated[Number, within(-90, 90, "For metres use x, y and crs.")] | None = None
    """Its latitude."""
    x: Number | None = None
    """In place of a file: a point's easting in `crs`."""
    y: Number | None = None
    """Its northing."""
    data: Any = Field(default=None, exclude=True, repr=False)
    """In Python only: the object in memory. A shapely object is in `crs`, or else in degrees."""

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        if isinstance(value, str | Path):
            return {"path": value}
        return {"data": value} if hasattr(value, "geom_type") else value

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = [(self.path,), (self.lon, self.lat), (self.x, self.y), (self.data,)]
        given = [form for form in forms if any(part is not None for part in form)]
        if len(given) != 1 or any(part is None for part in given[0]):
            raise ValueError("needs exactly one of: a path, { lon, lat }, or { x, y, crs }")
        if self.x is not None and self.crs is None:
            raise ValueError('needs the coordinate system of x and y, such as crs = "EPSG:25832"')
        return self


class NamedLayer(Layer):
    """A [layer](#layer) whose features have names. It takes one key more."""

    name_column: str | None = None
    """The heading of the names. Default: the features are numbered."""


class PricedLayer(Layer):
    """A [layer](#layer) of sources that each have their price. It takes one key more."""

    price_column: str | None = None
    """The heading of what it costs in € to connect to each. Default: nothing."""


def parse_tiles(value: Any) -> Layer | tuple[Layer, ...]:
    """Checks only the form that was given, so that a fault gets one message and not one for each form."""
    if not isinstance(value, list | tuple):
        return Layer.model_validate(value)
    if not value:
        raise ValueError("is empty. List at least one tile, or remove the key")
    return TypeAdapter(tuple[Layer, ...]).validate_python(value)


Tiles = Annotated[Layer | tuple[Layer, ...], BeforeValidator(parse_tiles)]
"""One raster, or a list of them that is read as one."""


class Table(Section):
    """A CSV or XLSX file: a path, or a table of these keys."""

    path: CasePath
    """The file."""
    sheet: str | None = None
    """The sheet in a workbook that has several."""
    encoding: str | None = None
    """The code page of a text file, such as `"cp1250"`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers leave it open, as 1,234 does."""
    column: str | None = None
    """The heading of the values, or a part of it that no other heading has, or `"column 3"`."""
    unit: str | None = None
    """The unit of the values, where the file does not state it."""

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | Path) else value


class Series(Table):
    """One column of a time series. Prices may also be Energy-Charts JSON, and wind may be NetCDF."""

    where: str | None = None
    """An SQL filter on the rows, such as `"PriceArea = 'DK1'"`."""
    time_column: str | None = None
    """The heading of the time stamps, where several columns hold some."""
    day_first: bool | None = None
    """Whether 01/02/2024 is 1 February, where the dates leave it open."""
    stamps: Literal["start", "end"] | None = None
    """Whether a time stamp marks the start or the end of its interval. Default: the start."""
    step_minutes: Annotated[Number, within(0.01, 1440)] | None = None
    """The time from row to row, in a file that has no time stamps or leaves out many rows."""
    timezone: str | None = None
    """The zone of time stamps that carry none, such as `"Europe/Berlin"`."""
    height_m: _Height | None = None
    """For wind speed: the height of the measurement."""
    rated_power_mw: Annotated[Number, within(0.0001, 5000, "Is it in kW? This key takes MW.")] | None = None
    """For power: the rating of the plant that was measured, if the series is to be scaled to ours."""
    missing_value: Number | None = None
    """A number that stands for a missing value, where the file does not say so."""
    omitted_repeats: bool | None = None
    """Whether rows are left out while the value stays the same. It then holds until the next row."""
    gaps: Literal["zero", "fill"] | None = None
    """What a step without a value means: zero, or an unknown value that is copied from a like hour.
    Default: the wind's gaps are left out, and small gaps in other series are filled."""
    repeat: bool | None = None
    """Whether the file's period stands for the rest of the year. Default: only a day or week of demand does."""
    cumulative: bool | None = None
    """Whether the values are the readings of a meter, which counts up."""
    constant_runs: Literal["real", "missing"] | None = None
    """What days of one unchanged value are. Default: missing in measured wind, and else real, with a warning."""
    currency_per_eur: Annotated[Number, within(0.01, 100_000)] | None = None
    """For prices in another currency: how much of it one euro buys, such as 7.46 for DKK."""


class Climate(Table):
    """A wind climate: WAsP `.tab`, `.lib`, `.wrg` or `.rsf`, or a GeoTIFF of mean speeds."""

    height_m: _Height | None = None
    """The height of a GeoTIFF's speeds, or the one to take from a file with several. Default: the hub's."""
    roughness_m: _Roughness | None = None
    """For `.lib`: the roughness length round the farm. 0 is water, 0.03 open fields, 0.4 woods. Default: 0.1."""
    weibull_shape: Annotated[Number, within(0.8, 5)] | None = None
    """For a GeoTIFF: the Weibull shape k that goes with its mean. Default: 2."""
    crs: str | None = None
    """The coordinate system of a `.wrg` or `.rsf`, or of a GeoTIFF that names none."""

    @property
    def is_map(self) -> bool:
        """A map of mean speeds knows no directions."""
        return self.path.suffix.lower() in (".tif", ".tiff", ".gtiff", ".geotiff", ".asc")
