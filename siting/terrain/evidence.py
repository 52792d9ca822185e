"""What the layers can show round a design, and where they show nothing. A check passes only where they can."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from siting.case.model import Case
from siting.case.sections.site import HOME_WORDS, Exclusion, Theme, Zone
from siting.errors import InputError
from siting.feedback import collect_notices
from siting.inputs.geo.geometry import Kind
from siting.inputs.geo.site import SiteLayers
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.memo import remembered
from siting.terrain.grid import padded
from siting.terrain.zones import outside, read_zone, zone_name
from siting.units import Bounds, Shapes

if TYPE_CHECKING:
    from siting.terrain.routing.cost_factors import Feature

Subject = Literal["buildings", "water", "land_cover", "protected", "roads"]
"""What a check may need to know of a place."""

SHOWN_WITHIN_M: dict[Subject, float] = {
    "buildings": 3000,
    "water": 2000,
    "land_cover": 2000,
    "protected": 5000,
    "roads": 3000,
}
"""A layer counts as evidence only this near to one of its features. Farther off, it may just not reach there. Our assumption."""

_LACKS: dict[Subject, str] = {
    "buildings": "homes",
    "water": "land_cover",
    "land_cover": "land_cover",
    "protected": "protected",
}
"""The word for each subject in a gap's `lacks`."""
_RIM_M = 500  # how far beyond their outermost features the layers are taken to hold
_WINDOW_STEP_M = (
    2000  # windows are rounded outwards to this, so that a moved optimum seldom reads the layers again
)
_FARTHEST_M = 50_000  # from the area; a country's buildings are not read for the sake of one long pipeline
_NAMES: dict[Theme, str] = {
    "protected": r"protected|natura.?2000|schutzgeb|naturschutz|cdda|wdpa|nature|reserve|fred(et|ning)|\bffh\b|\bnsg\b|ramsar",
    "land_cover": r"forest|wood|wald|forst|skov|skog|\bbos\b|corine|land.?(cover|use)|wetland|marsh|moor|heath",
    "water": r"lake|water|river|stream|pond|\bsea\b|coast|ocean|wässer|\bseen?\b|bach|fluss|vand|\bsøer?\b",
    "buildings": HOME_WORDS.pattern,
}


@dataclass(frozen=True)
class ZoneLayer:
    """The shapes of one exclusion or terrain entry, as far as they lie near the design."""

    name: str
    zone: Zone
    theme: Theme
    shapes: Shapes
    is_read: bool = True
    """False if so wide a window is past a limit on the layer's size. The layer then hides what it holds."""

    @cached_property
    def tree(self) -> shapely.STRtree:
        """Return an index of the shapes."""
        return shapely.STRtree(self.shapes)

    def met_by(self, shape: shapely.Geometry) -> Shapes:
        """Return the polygons of the layer that a shape touches."""
        met = self.shapes[self.tree.query(shape, "intersects")]
        return np.asarray(met[shapely.get_dimensions(met) == 2])


@dataclass(frozen=True)
class KnownGap:
    """Land where the case says that its layers lack something."""

    name: str
    lacks: tuple[str, ...]
    land: shapely.Geometry


@dataclass(frozen=True)
class Evidence:
    """The layers of a case round its site and its routes."""

    zones: tuple[ZoneLayer, ...]
    ways: Shapes
    gaps: tuple[KnownGap, ...]
    extent: shapely.Geometry
    """The land that the layers cover: `site.mapped`, or else the outline of all their features."""

    def of_theme(self, *themes: Theme) -> list[ZoneLayer]:
        """Return the layers that show any of these themes."""
        return [layer for layer in self.zones if layer.theme in themes]

    def is_mapped_near(self, subject: Subject, points: Shapes) -> bool:
        """Return whether every point has a feature near it which shows that the subject was mapped there."""
        if not all(layer.is_read for layer in self.zones if layer.theme == subject):
            return False
        is_near = np.zeros(len(points), bool)
        for tree in self._trees_for(subject):
            is_near[tree.query_nearest(points, SHOWN_WITHIN_M[subject], all_matches=False)[0]] = True
        return bool(is_near.all())

    def gaps_in(self, subject: Subject) -> list[KnownGap]:
        """Return the gaps in which the layers may miss the subject."""
        return [gap for gap in self.gaps if _LACKS.get(subject) in gap.lacks]

    def _trees_for(self, subject: Subject) -> list[shapely.STRtree]:
        """Return the features that show, where they lie near, that the subject was mapped."""
        if subject == "roads":
            return [self._tree_of_ways]
        if subject == "water" and self.of_theme("water"):
            # Dry land may have no water for miles. Its woods then show that it was mapped.
            return [layer.tree for layer in self.of_theme("water", "land_cover")]
        if subject == "protected":  # Only an area can hold a plot.
            areas = (
                layer.shapes[shapely.get_dimensions(layer.shapes) == 2] for layer in self.of_theme(subject)
            )
            return [shapely.STRtree(shapes) for shapes in areas]
        return [layer.tree for layer in self.of_theme(subject)]

    @cached_property
    def _tree_of_ways(self) -> shapely.STRtree:
        return shapely.STRtree(self.ways)

    def unmapped_land(self, bounds: Bounds) -> shapely.Geometry:
        """Return the land within the bounds that lies beyond the layers, or in a gap in their homes or land cover."""
        view = shapely.box(*bounds)
        gaps = [gap.land for gap in self.gaps if gap.lacks != ("protected",)]
        return shapely.union_all([view.difference(self.extent), *gaps]).intersection(view)


def theme_of(zone: Zone) -> Theme:
    """Return what a layer shows: what the case says, or else what its name suggests."""
    if zone.shows:
        return zone.shows
    if isinstance(zone, Exclusion) and zone.holds_homes:
        return "buildings"
    if zone.invert:
        return "other"
    source = zone.source
    names = f"{zone.name} {source.layer} {source.path.stem if source.path else ''}".replace("_", " ")
    by_name = (theme for theme, words in _NAMES.items() if re.search(words, names, re.IGNORECASE))
    return next(by_name, "land_cover" if zone.classes else "other")


def gather_evidence(
    case: Case, layers: SiteLayers, features: Sequence["Feature"], lines: Sequence[shapely.LineString]
) -> Evidence:
    """Return the evidence round the area and these routes. `features` are the terrain entries that are read already."""
    window = _window(layers.area, lines)
    inputs = [case.exclusions, case.terrain, case.gaps, case.site.mapped, layers, list(features), window]
    return remembered("evidence", inputs, {}, lambda _: _read_evidence(case, layers, features, window))


def read_mapped(case: Case, layers: SiteLayers) -> shapely.Geometry | None:
    """Return the land within which the layers were gathered, if the case states it."""
    if case.site.mapped is None:
        return None
    kinds: tuple[Kind, ...] = ("polygon",)
    mapped = read_layer(case.site.mapped, "site.mapped", kinds, layers.crs)
    return shapely.union_all(mapped.geometry.values)


def read_gaps(case: Case, layers: SiteLayers, bounds: Bounds) -> tuple[KnownGap, ...]:
    """Return the gaps that the case lists, as far as they lie within the bounds."""
    gaps = []
    for number, gap in enumerate(case.gaps, 1):
        key = f"gaps[{number}]"
        shapes = _shapes_if_within_limits(gap, key, layers, bounds)
        land = shapely.box(*bounds) if shapes is None else shapely.union_all(shapes)
        gaps.append(KnownGap(zone_name(gap, key), gap.lacks, land))
    return tuple(gaps)


def read_stated_evidence(case: Case, layers: SiteLayers) -> None:
    """Read `site.mapped` and the gaps at the site, so that a fault in them stops a run before it searches."""

    def read(_: object) -> None:
        read_mapped(case, layers)
        with collect_notices():  # A gap that lies far from the area is no cause for a notice.
            for number, gap in enumerate(case.gaps, 1):
                read_zone(gap, f"gaps[{number}]", layers.crs, layers.area.bounds)

    remembered("stated evidence", [case.gaps, case.site.mapped, layers.crs.srs, layers.area.bounds], {}, read)


def _window(area: shapely.Geometry, lines: Sequence[shapely.LineString]) -> Bounds:
    near_lines = shapely.clip_by_rect(np.array(lines, object), *padded(area.bounds, _FARTHEST_M))
    bounds = padded(tuple(shapely.total_bounds([area, *near_lines])), max(SHOWN_WITHIN_M.values()))
    west, south = (math.floor(edge / _WINDOW_STEP_M) * _WINDOW_STEP_M for edge in bounds[:2])
    east, north = (math.ceil(edge / _WINDOW_STEP_M) * _WINDOW_STEP_M for edge in bounds[2:])
    return west, south, east, north


def _read_evidence(case: Case, layers: SiteLayers, features: Sequence["Feature"], window: Bounds) -> Evidence:
    with collect_notices():  # The run has read these files before, and has given their notices.
        zones = tuple(_zone_layers(case, layers, features, window))
        gaps = read_gaps(case, layers, window)
        mapped = read_mapped(case, layers)
    ways = np.empty(0, object) if layers.ways is None else np.asarray(layers.ways.geometry.values, object)
    extent = mapped
    if extent is None:
        shapes = [np.array([layers.area]), ways, *(layer.shapes for layer in zones if not layer.zone.invert)]
        corners = shapely.get_coordinates(np.concatenate(shapes))
        extent = shapely.convex_hull(shapely.linestrings(corners)).buffer(_RIM_M)
    shapely.prepare(extent)
    return Evidence(zones, ways, gaps, extent)


def _zone_layers(
    case: Case, layers: SiteLayers, features: Sequence["Feature"], window: Bounds
) -> Iterator[ZoneLayer]:
    """Yield each exclusion and terrain entry. One that shares its source with a terrain entry is not read again."""
    entries: dict[str, Zone] = {f"exclusions[{n}]": zone for n, zone in enumerate(case.exclusions, 1)}
    entries |= {f"terrain[{n}]": zone for n, zone in enumerate(case.terrain, 1)}
    for key, zone in entries.items():
        # A terrain entry that is widened by a buffer no longer has the shapes of its source.
        known = (one.shapes for one in features if _is_same_land(one.rule, zone) and not one.rule.buffer_m)
        shapes = next(known, None)
        if shapes is None:
            shapes = _shapes_if_within_limits(zone, key, layers, window)
        found = np.empty(0, object) if shapes is None else shapes
        yield ZoneLayer(zone_name(zone, key), zone, theme_of(zone), found, is_read=shapes is not None)


def _is_same_land(first: Zone, second: Zone) -> bool:
    if first.source.data is not None or second.source.data is not None:
        is_same_source = first.source.data is second.source.data and first.source.where == second.source.where
    else:
        is_same_source = first.source == second.source
    return is_same_source and (first.classes, first.invert) == (second.classes, second.invert)


def _shapes_if_within_limits(zone: Zone, key: str, layers: SiteLayers, bounds: Bounds) -> Shapes | None:
    """Return a zone's shapes, or None if these bounds hold too much of it. The run has found its other faults."""
    try:
        shapes = read_zone(zone, key, layers.crs, bounds)
    except InputError:
        return None
    return outside(shapes, bounds) if zone.invert else shapes
