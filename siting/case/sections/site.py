"""The geography of a case: the site, where the plant may not stand, and what it costs to cross."""

import re
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from siting.case.base import Metres, Number, Section, within
from siting.case.sections.sources import Layer, NamedLayer, PricedLayer, Tiles

Laying = Literal["cable", "water", "road", "pipeline"]
LAYINGS: tuple[Laying, ...] = get_args(Laying)
Theme = Literal["buildings", "water", "land_cover", "protected", "turbines", "other"]
"""What a layer shows. Forest, wetland and land use are all land cover. Turbines are those of other farms."""
WAY_KINDS = ("motorway", "railway", "main_road", "minor_road", "track")
"""What the lines of `site.roads` are to a plot or a route that meets them."""
HOME_WORDS = re.compile(
    "building|house|home|dwelling|village|town|settlement|residential|geb(ä|ae)ude|wohn|siedlung|bygning|bolig|bati|woning",
    re.IGNORECASE,
)


class Site(Section):
    """The layers of the wind farm, and the rules for where the plant may stand."""

    area: Layer | None = None
    """Polygons in which the plant may stand. Default: the outline of `turbines`, widened by `area_margin_m`."""
    roads: Layer | None = None
    """Existing roads, and any railways, with OpenStreetMap's tags. Needed for the truck modes."""
    pocc: PricedLayer | None = None
    """The point of common coupling; of several points or lines each cell takes its cheapest. Default: the
    point nearest to all `turbines`."""
    water: PricedLayer
    """The water supply. With several points or lines each cell takes its cheapest."""
    demand: Layer | None = None
    """The point of one customer who takes all. For anything more, write `[[customers]]` instead."""
    position: Layer | None = None
    """Pins the plant to the cell under this point. The heat map is still drawn."""
    parcels: NamedLayer | None = None
    """Polygons, of which the plant must lie wholly on one."""
    turbines: Layer | None = None
    """Turbine positions, for the map, setbacks and wakes."""
    dem: Tiles | None = None
    """An elevation raster in metres, or a list of its tiles, for the slope limit and the cost of slopes."""
    mapped: Layer | None = None
    """Polygons within which the layers were gathered. Beyond them no check passes. Default: the outline of the layers."""
    country: Annotated[str, Field(pattern="^[A-Z]{2}$")] | None = None
    """The two-letter code of the country, such as "DE", for the permit check. Default: found from the borders."""
    area_margin_m: Annotated[Number, within(10, 10_000)] = 500
    """Without `area`: how far beyond the outer turbines the plant may stand."""
    cell_size_m: Annotated[Number, within(0.1, 10_000)] = 10
    """The side of a candidate cell."""
    max_slope_deg: Annotated[Number, within(0, 90)] | None = None
    """The steepest ground that the plant may stand on. Needs `dem`."""
    turbine_setback_m: Metres | None = None
    """The least distance from a turbine."""
    turbine_setback_tip_heights: Annotated[Number, within(0, 20, "This key takes a multiple.")] | None = None
    """The same as a multiple of `tip_height_m`. If both are given the larger holds."""
    tip_height_m: Annotated[Number, within(10, 500)] | None = None
    """Hub height plus rotor radius."""
    footprint_m2: Annotated[Number, within(0, 1e7)] = 0
    """The plant's plot: a square that must lie on allowed land. With 0, the preset's `plot_m2`."""

    @model_validator(mode="after")
    def _rules_have_their_data(self) -> Self:
        missing = [key for key in ("area", "pocc") if getattr(self, key) is None]
        if missing and self.turbines is None:
            raise ValueError(
                f"has no {' and no '.join(missing)}. Add what is missing, or site.turbines to derive it from"
            )
        needs = [
            ("max_slope_deg", "dem"),
            ("turbine_setback_m", "turbines"),
            ("turbine_setback_tip_heights", "turbines"),
            ("turbine_setback_tip_heights", "tip_height_m"),
        ]
        for rule, data in needs:
            if getattr(self, rule) is not None and getattr(self, data) is None:
                raise ValueError(f"has {rule} but no {data}. Add site.{data}, or remove the rule")
        return self


class Zone(Section):
    """Land picked from a vector layer, or from classes of a raster."""

    source: Layer
    """A vector layer, or a GeoTIFF together with `classes`."""
    name: str | None = None
    """The name in results. Default: the file's."""
    classes: tuple[int, ...] | None = None
    """The raster values that count, such as CORINE codes."""
    invert: bool = False
    """Take everything outside the source."""
    shows: Theme | None = None
    """What the layer is evidence of, for the design checks. Default: what its name says, such as "forest"."""


class Exclusion(Zone):
    """Where the plant may not stand."""

    setback_m: Metres = 0
    """The distance to keep from the excluded land."""
    homes: bool | None = None
    """Whether people live there, for the design checks. Default: if its name says so, such as "village"."""

    @property
    def holds_homes(self) -> bool:
        source = self.source
        names = f"{self.name} {source.layer} {source.where} {source.path.stem if source.path else ''}"
        return not self.invert and bool(HOME_WORDS.search(names)) if self.homes is None else self.homes


class Terrain(Zone):
    """What it costs to cross. Give one of `factor`, `barrier` and `crossing_eur`."""

    factor: Annotated[Number, within(0.1, 1000)] | None = None
    """Multiplies the price of a metre; under 1 for a corridor. Overlapping factors multiply."""
    barrier: bool = False
    """No route may touch it."""
    crossing_eur: Annotated[Number, within(0, 1e8)] | None = None
    """A fixed price each time that a route crosses one of the source's lines."""
    buffer_m: Metres = 0
    """Widens the source by this on each side, such as a road into its verges."""
    applies_to: tuple[Laying, ...] = LAYINGS
    """The kinds of route that it holds for."""

    @model_validator(mode="after")
    def _one_effect(self) -> Self:
        if (self.factor is not None) + self.barrier + (self.crossing_eur is not None) != 1:
            raise ValueError("needs exactly one of factor, barrier = true and crossing_eur")
        if self.crossing_eur is not None and (self.invert or self.buffer_m or self.classes):
            raise ValueError("has crossing_eur, which prices lines. Remove invert, buffer_m and classes")
        return self


class Routing(Section):
    """How lengths are found."""

    method: Literal["least_cost", "straight"] | None = None
    """Default: `least_cost` if there is any `[[terrain]]`, a DEM, or roads that cost to cross; else `straight`."""
    trucks: Literal["network", "straight"] | None = None
    """Default: `network` with `least_cost` or if trucks obey restrictions, else `straight`."""
    corridor_cell_size_m: Annotated[Number, within(1, 10_000)] | None = None
    """The cell of the coarse grid that carries routes beyond the site. Default: set by the distance."""
