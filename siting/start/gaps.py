"""What a draft's layers lack: the land beyond the extract, outlines that were cut open, and blank land."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from siting.inputs.geo.crs import WGS84, reproject
from siting.start.layers import Layers, part_within, shapes_of
from siting.start.osm.closing import Closure, close_outline, polygons_of
from siting.start.osm.extract import CutOutline
from siting.start.report import Question, Report, WhatIf, named

AVOIDED_M = 250
"""How far plant and routes keep from a stretch of outline that is in doubt."""
LEAST_FREE_SHARE = 0.5
"""Land that is only unknown is avoided if at least this share of the area stays free."""

LACKS = {"settlements": "homes", "villages": "homes", "farmyards": "homes", "protected": "protected"}
"""What a gap in each layer hides. For all other layers it is land cover."""
_UNBUILT = ("lakes", "rivers", "forest", "wetland", "quarries", "solar_parks", "bare_ground")
"""Villages lie outside these areas. They may well lie in protected land."""
_WIDE = ("lakes", "forest", "wetland", "protected", "military", "open_land")
"""Only these may cover most of an extract."""
_HARMLESS = ("open_land", "business_land", "places", "addresses")
_WORDS = {
    "lakes": "a lake",
    "rivers": "a river",
    "forest": "a forest",
    "protected": "protected land",
    "settlements": "a settlement",
    "military": "military land",
}
_WIDEST_RIVER_M = 1000
_BLANK_REACH_M = 1000
_BLANK_SHARE = 0.9
_COVER = (*_UNBUILT, "open_land", "business_land", "settlements", "farmyards", "military", "airfields")


@dataclass(frozen=True)
class MapGap:
    """Land on which the layers may miss something."""

    what: str
    """What is missed, in a planner's words."""
    lacks: str
    """It is "homes", "land_cover" or "protected", as in `[[gaps]]`."""
    land: shapely.Geometry
    avoided: shapely.Geometry
    """The part that most likely holds it. It may be empty."""


def with_outlines_closed(
    layers: Layers, outlines: Sequence[CutOutline], extent: shapely.Polygon, crs: CRS, report: Report
) -> tuple[Layers, list[MapGap]]:
    """Return the layers with the areas that the extract cut open, and a gap for each that stays in doubt."""
    layers, gaps, closed = dict(layers), [], Counter[str]()
    buildings = shapely.STRtree(shapely.centroid(shapes_of(layers, "buildings")))
    for outline in outlines:
        outer, inner = (reproject(lines, WGS84, crs) for lines in (outline.outer, outline.inner))
        witnesses = buildings if outline.theme in _UNBUILT else shapely.STRtree([])
        closure = close_outline(outer, inner, extent, witnesses)
        if outline.theme not in _WIDE and closure.area.area > extent.area / 2:
            closure = Closure(shapely.Polygon(), undecided=tuple(shapely.get_parts([outer, inner])))
        if closure.area.area > 0:
            row = GeoDataFrame([outline.tags], geometry=[closure.area], crs=crs)
            layers[outline.theme] = pd.concat([layers.get(outline.theme), row], ignore_index=True)
            closed[outline.theme.replace("_", " ")] += outline.theme not in _HARMLESS
        if (closure.guessed or closure.undecided) and outline.theme not in _HARMLESS:
            gaps.append(_gap(outline, closure, extent))
    if listed := ", ".join(f"{theme} {count:,}" for theme, count in sorted(closed.items()) if count):
        report.assumed.append(f"The extract cuts some outlines open, and they were closed: {listed}.")
    return layers, gaps


def _gap(outline: CutOutline, closure: Closure, extent: shapely.Polygon) -> MapGap:
    """A missing stretch is taken to stay within half the distance between its ends."""
    lines = np.array(closure.guessed or closure.undecided, object)
    reach_m = shapely.length(lines) / 2
    if outline.theme == "rivers":
        reach_m = np.minimum(reach_m, _WIDEST_RIVER_M)
    land = shapely.union_all(shapely.buffer(lines, reach_m))
    if closure.undecided and outline.theme in _WIDE:
        land = extent
    avoided = shapely.union_all(shapely.buffer(lines, np.minimum(reach_m, AVOIDED_M)))
    words = _WORDS.get(outline.theme, outline.theme.replace("_", " "))
    what = words + named(outline.tags.get("name", ""))
    return MapGap(what, LACKS.get(outline.theme, "land_cover"), land, avoided)


def blank_land(layers: Layers, area: shapely.Polygon, report: Report) -> list[MapGap]:
    """Return a gap if the map shows next to no land cover round the farm.

    That is also how an area looks whose outline lies wholly beyond the extract, such as a large forest.
    """
    around = area.buffer(_BLANK_REACH_M)
    if "land" in layers:
        around = part_within(shapes_of(layers, "land"), around)
    cover = shapes_of(layers, *_COVER)
    blank = polygons_of(around.difference(part_within(cover, around)))
    if blank.area < _BLANK_SHARE * around.area:
        return []
    report.ask(
        Question(
            "The map shows neither fields nor forest round the farm. The land is priced as open, but it may be "
            "forest or marsh.",
            "Look at an aerial picture. Add what you see to [[exclusions]] and [[terrain]], and delete the gap.",
            WhatIf(cable_m=1000, water_m=1000, delivery_m=2000),
        )
    )
    return [MapGap("blank land", "land_cover", blank, shapely.Polygon())]


def mention_gaps(
    gaps: Sequence[MapGap], area: shapely.Polygon, way: shapely.Geometry, report: Report
) -> None:
    """Ask about the cut outlines that reach the area, or the land between it and the demand."""
    on_area = dict.fromkeys(gap.what for gap in gaps if gap.land.intersects(area))
    on_way = dict.fromkeys(gap.what for gap in gaps if gap.land.intersects(way))
    if not (listed := list(on_area or on_way)):
        return
    report.ask(
        Question(
            f"The extract holds only a part of the outline of {' and of '.join(listed[:3])}"
            f"{' and of others' if len(listed) > 3 else ''}. It may reach "
            f"{'the site' if on_area else 'the way to the customer'}.",
            "Run init again with a larger extract, or draw the area in and delete its gap.",
            WhatIf(delivery_m=2000),
            is_decisive=bool(on_area),
            severity="warning" if on_area else "note",
        )
    )


def gap_layers(gaps: Sequence[MapGap], mapped: shapely.Geometry, area: shapely.Polygon, crs: CRS) -> Layers:
    """Return the layer `gaps`, and the layer `doubtful_land` with the parts that plant and routes avoid."""
    layers, free = {}, area
    rows = [(gap, polygons_of(gap.land.intersection(mapped))) for gap in gaps]
    if rows := [(gap, land) for gap, land in rows if not land.is_empty]:
        columns = {"name": [gap.what for gap, _ in rows], "lacks": [gap.lacks for gap, _ in rows]}
        layers["gaps"] = GeoDataFrame(columns, geometry=[land for _, land in rows], crs=crs)
    avoided = []
    for gap, _ in rows:
        if not gap.avoided.is_empty and free.difference(gap.avoided).area >= LEAST_FREE_SHARE * area.area:
            free = free.difference(gap.avoided)
            avoided.append(gap)
    if avoided:
        names = {"name": [gap.what for gap in avoided]}
        layers["doubtful_land"] = GeoDataFrame(names, geometry=[gap.avoided for gap in avoided], crs=crs)
    return layers
