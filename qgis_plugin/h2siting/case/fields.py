"""Every input of a siting run, declared once. The algorithm, the dialog and the case file follow this table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from h2siting.about import MODES
from h2siting.errors import PluginError
from h2siting.language import tr


@dataclass(frozen=True)
class Field:
    name: str
    """The parameter's name in Processing."""
    key: str
    """The key in the case file."""
    label: str
    unit: str = ""
    help: str = ""
    required: bool = False
    advanced: bool = False
    placeholder: str = ""

    def __post_init__(self) -> None:
        for part in ("label", "unit", "help"):
            object.__setattr__(self, part, tr(getattr(self, part)))

    @property
    def caption(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


class Number(Field):
    pass


class Text(Field):
    pass


class Flag(Field):
    """Sets its key to "auto"."""


class File(Field):
    """A table or time series."""


class Raster(Field):
    pass


@dataclass(frozen=True)
class Choice(Field):
    options: tuple[tuple[str, str], ...] = ()
    """Values with their English labels. The first is the default; an empty value leaves the key out."""

    @property
    def names(self) -> list[str]:
        return [value or _folded(label) for value, label in self.options]

    def places(self, given: object) -> list[int]:
        """Of options that are given by place, name or label, alone, in a list or with commas between."""
        if isinstance(given, (list, tuple)):
            return [place for item in given for place in self.places(item)]
        text = _folded(f"{given:g}" if isinstance(given, float) else str(given))
        for place, (name, (_, label)) in enumerate(zip(self.names, self.options)):
            if text in (str(place), name, _folded(label), _folded(tr(label))):
                return [place]
        if isinstance(self, Choices) and "," in str(given):
            return self.places(str(given).split(","))
        raise PluginError(tr('{}: "{}" is none of {}.', self.label, given, ", ".join(self.names)))


def _folded(text: str) -> str:
    return re.sub(r"\s+", "_", text.strip().lower())


class Choices(Choice):
    """Any number of the options. All of them is the default."""


@dataclass(frozen=True)
class Vector(Field):
    shapes: tuple[str, ...] = ("point",)
    clickable: bool = False
    """Whether a point on the map can stand for the layer."""
    attributes: bool = False
    """Whether the engine reads its attributes."""

    @property
    def point_name(self) -> str:
        return f"{self.name}_POINT"


def _series(name: str, key: str, label: str, about: str, units: str) -> tuple[Field, ...]:
    def text(part: str, caption: str, hint: str) -> Text:
        return Text(
            f"{name}_{part.upper()}", f"{key}.{part}", f"{tr(label)}: {tr(caption)}", "", hint, advanced=True
        )

    return (
        File(name, key, label, help=about, advanced=True),
        text("column", "column", "The heading of the values, if the file has several columns."),
        text("unit", "unit", tr("Such as {}, if the file does not state it.", units)),
        text("timezone", "time zone", "Such as Europe/Berlin, if the time stamps carry none."),
    )


_PRESETS = (  # models store a choice by its place, so new ones go last
    ("reichartz2023", "The paper (Reichartz et al. 2023)"),
    ("catalogue2025", "Catalogues 2025 (superseded)"),
    ("planning2025", "Planning 2025"),
    ("planning2026", "Planning 2026"),
)
NEW_PROJECT = {"PRESET": "planning2026", "TRUCKS": "network"}
"""What a new project or model starts with. A stored one that names no value keeps the first option."""
TECHNOLOGIES = (
    ("", "Constant efficiency"),
    ("pem", "PEM"),
    ("alkaline", "Alkaline"),
    ("solid_oxide", "Solid oxide"),
    ("auto", "Cheapest of the three"),
)
_STRATEGIES = (
    ("", "Hydrogen first"),
    ("electricity_first", "Electricity first"),
    ("price_led", "Led by the power price"),
)
_METHODS = (("", "Automatic"), ("least_cost", "Least cost"), ("straight", "Straight lines"))
_TRUCKS = (("", "Automatic"), ("network", "Along the roads"), ("straight", "Straight lines"))
ANY_SHAPE = ("point", "line", "polygon")

# fmt: off
FIELDS: tuple[Field, ...] = (
    Text("NAME", "name", "Name", help="The title of the results."),
    Text("CREDIT", "credit", "Data credit", advanced=True, help="Whose map data this is, for the map and report."),
    Vector("AREA", "site.area", "Wind farm area", required=True, shapes=("polygon",),
           help="Polygons in which the plant may stand."),
    Vector("ROADS", "site.roads", "Roads", shapes=("line",), attributes=True,
           help="Existing roads, and any railways. Trucks need them, and routes pay to cross them."),
    Vector("POCC", "site.pocc", "Grid connection", "POCC", required=True, shapes=ANY_SHAPE, clickable=True,
           help="The point of common coupling. With several, each cell takes its cheapest."),
    Vector("WATER", "site.water", "Water supply", required=True, shapes=ANY_SHAPE, clickable=True,
           help="Points or mains. With several, each cell takes its cheapest."),
    Vector("DEMAND", "site.demand", "Point of demand", required=True, clickable=True,
           help="The one point to which the hydrogen goes."),
    Vector("TURBINES", "site.turbines", "Turbines", attributes=True,
           help="Turbine positions, for the map and the setback."),
    Number("RATED_POWER_MW", "wind.rated_power_mw", "Wind farm rating", "MW", "All turbines together."),
    Number("WEIBULL_SCALE_M_S", "wind.weibull_scale_m_s", "Weibull scale A", "m/s", "At hub height."),
    Number("WEIBULL_SHAPE", "wind.weibull_shape", "Weibull shape k", help="About 2 at most sites."),
    Number("SPECIFIC_POWER_W_PER_M2", "wind.specific_power_w_per_m2", "Specific power", "W/m²",
           "A turbine's rating over its rotor area, for a generic power curve."),
    Number("ELECTRICITY_COST_EUR_PER_MWH", "wind.electricity_cost_eur_per_mwh", "Cost of wind power", "€/MWh",
           "Default: the preset's."),
    Number("POWER_MW", "electrolyser.power_mw", "Electrolyser size", "MW", "Rated electrical input."),
    Flag("AUTO_SIZE", "electrolyser.power_mw", "Find the cheapest size",
         help="Searches size, position and mode together."),
    Choice("TECHNOLOGY", "electrolyser.technology", "Technology", options=TECHNOLOGIES,
           help="A technology brings its load range, part-load efficiency and ageing."),
    Choice("PRESET", "preset", "Costs from", options=_PRESETS, help="The preset: the model's default values."),
    Number("CELL_SIZE_M", "site.cell_size_m", "Cell size", "m", "The side of a candidate cell. Default: 10."),
    Choices("MODES", "distribution.modes", "Delivery modes", advanced=True, options=MODES,
            help="GH2 is compressed gas, LH2 is liquid, and LOHC is a liquid organic carrier."),
    Number("CAPACITY_FACTOR", "electrolyser.capacity_factor", "Electrolyser capacity factor", "0 to 1",
           "If it is known, no wind figures are needed.", advanced=True),
    File("POWER_CURVE", "wind.power_curve", "Power curve", advanced=True,
         help="One turbine's curve as CSV, XLSX or WAsP .wtg, in place of the specific power."),
    Text("TURBINE_TYPE", "wind.turbine_type", "Turbine type", advanced=True,
         help="A type in windpowerlib's library, such as V112/3000, in place of the specific power."),
    *_series("WIND_POWER", "wind.power", "Measured power", "A time series as CSV or XLSX.", "kW"),
    Number("WIND_POWER_RATED_MW", "wind.power.rated_power_mw", "Measured power: rating", "MW",
           "The rating of what was measured, if the series is to be scaled to this farm.", advanced=True),
    *_series("WIND_SPEED", "wind.wind_speed", "Wind speed", "A time series as CSV, XLSX or NetCDF.", "m/s"),
    Number("WIND_SPEED_HEIGHT_M", "wind.wind_speed.height_m", "Wind speed: height", "m",
           "The height of the measurement.", advanced=True),
    File("WIND_DIRECTION", "wind.wind_direction", "Wind direction", advanced=True,
         help="A time series, often the file of the speeds. With turbines it turns wakes on."),
    Text("WIND_DIRECTION_TIMEZONE", "wind.wind_direction.timezone", "Wind direction: time zone", advanced=True,
         help="Such as Europe/Berlin, if the time stamps carry none."),
    File("CLIMATE", "wind.climate", "Wind climate", advanced=True,
         help="WAsP .tab, .lib, .wrg or .rsf, or a GeoTIFF of mean speeds as from the Global Wind Atlas."),
    Number("CLIMATE_HEIGHT_M", "wind.climate.height_m", "Wind climate: height", "m",
           "The height of a GeoTIFF's speeds, or the one to take from a file with several.", advanced=True),
    Number("CLIMATE_ROUGHNESS_M", "wind.climate.roughness_m", "Wind climate: roughness", "m",
           "For .lib: 0 is water, 0.03 open fields, 0.4 woods.", advanced=True),
    Number("CLIMATE_WEIBULL_SHAPE", "wind.climate.weibull_shape", "Wind climate: Weibull shape k",
           help="For a GeoTIFF, which has only the mean.", advanced=True),
    Text("CLIMATE_CRS", "wind.climate.crs", "Wind climate: coordinate system", advanced=True,
         help="For .wrg and .rsf, such as EPSG:25832."),
    Number("SCALE_TO_MEAN_M_S", "wind.scale_to_mean_m_s", "Scale to a mean of", "m/s",
           "The long-term mean at hub height, if the file's is another.", advanced=True),
    Number("HUB_HEIGHT_M", "wind.hub_height_m", "Hub height", "m",
           "Wind speed from another height is lifted to this.", advanced=True),
    Choice("STRATEGY", "operation.strategy", "Operation", advanced=True, options=_STRATEGIES,
           help="Which wind power the electrolyser gets."),
    Number("EXPORT_LIMIT_MW", "operation.export_limit_mw", "Export limit", "MW",
           "The most that the grid takes. With electricity first, the electrolyser gets the rest.", advanced=True),
    Number("MAX_PRICE_EUR_PER_MWH", "operation.max_price_eur_per_mwh", "Highest price", "€/MWh",
           "When led by the price, the electrolyser stops above this. Default: the best.", advanced=True),
    *_series("PRICES", "operation.prices", "Power prices", "Day-ahead prices as CSV or XLSX.", "EUR/MWh"),
    Number("HYDROGEN_PRICE_EUR_PER_KG", "finance.hydrogen_price_eur_per_kg", "Hydrogen price", "€/kg",
           "What the hydrogen sells for, for NPV and payback in the report.", advanced=True),
    Number("TURBINE_SETBACK_M", "site.turbine_setback_m", "Turbine setback", "m",
           "The least distance from a turbine.", advanced=True),
    Number("FOOTPRINT_M2", "site.footprint_m2", "Plot size", "m²",
           "A square that must lie on allowed land.", advanced=True),
    Raster("DEM", "site.dem", "Elevation", advanced=True,
           help="Heights in metres, for slopes: a GeoTIFF, or a virtual raster (VRT) of tiles."),
    Number("MAX_SLOPE_DEG", "site.max_slope_deg", "Steepest ground", "°",
           "The plant stands on nothing steeper. Needs the elevation.", advanced=True),
    Choice("ROUTING", "routing.method", "Cables and pipes", advanced=True, options=_METHODS,
           help="Automatic is least cost if there is anything to go round, else straight lines."),
    Choice("TRUCKS", "routing.trucks", "Truck drives", advanced=True, options=_TRUCKS,
           help="Automatic is along the roads, except for the paper's straight routes."),
)
# fmt: on
FIELD = {field.name: field for field in FIELDS}
OVERRIDES = "PARAMETERS"
CURVES = ("SPECIFIC_POWER_W_PER_M2", "POWER_CURVE", "TURBINE_TYPE")


def needed_text(groups: Sequence[Sequence[str]], others: Sequence[str] = ()) -> str:
    """Names every missing input at once. Of each group of fields one is enough. `others` are labels."""
    labels = [tr(" or ").join(tr("“{}”", FIELD[name].label) for name in names) for names in groups]
    labels += [tr("“{}”", label) for label in others]
    if len(labels) == 1:
        return tr("{} is needed. {}", labels[0], FIELD[groups[0][0]].help if groups else "").strip()
    return tr("These are needed: {}.", "; ".join(labels))
