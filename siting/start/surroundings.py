"""The layers round a farm, from an OpenStreetMap extract."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.errors import InputError, about
from siting.feedback import Progress
from siting.inputs.geo.crs import WGS84, reproject
from siting.inputs.geo.vector.reader import to_crs
from siting.start.download import overpass
from siting.start.farm import Farm
from siting.start.gaps import MapGap, blank_land, mention_gaps, with_outlines_closed
from siting.start.layers import Layers, shapes_of
from siting.start.osm.closing import polygons_of
from siting.start.osm.coast import land_within
from siting.start.osm.coverage import ENOUGH_POINTS, covered_land
from siting.start.osm.extract import Extract, Window, read_window
from siting.start.projection import Frame
from siting.start.report import Question, Report, WhatIf, counted
from siting.start.request import Request
from siting.terrain.grid import padded
from siting.units import Shapes

NEAR_M = 6000
"""Every theme is read this far round the area."""
CORRIDOR_M = 3000
"""And this far round the demand and the straight way to it,"""
LONGEST_CORRIDOR_M = 30_000
"""unless that way is longer than this."""
_RIM_M = 5000
_SPARSE_MARGIN_M = 50
_MISSED_DETOUR = 0.3
"""What unknown obstacles may add to a route, as a share of its length. It is our assumption."""


@dataclass(frozen=True)
class Surroundings:
    """What the map shows round a farm, and what it does not show. All shapes are in metres."""

    layers: Layers
    mapped: shapely.Geometry
    """The window that was read, as far as the extract has data."""
    has_edge: bool
    """Whether it is known where the data ends. An extract with very few features does not show that."""
    gaps: list[MapGap]


def read_surroundings(
    request: Request,
    farm: Farm,
    area: shapely.Polygon,
    demand: shapely.Point | None,
    report: Report,
    progress: Progress,
) -> Surroundings:
    """Return the themes round the farm, with `land` in place of the coast and with cut outlines closed."""
    frame = Frame(farm.turbines.crs)
    near, far = _windows(area, demand or area.centroid, report)
    window = Window(frame.degrees(near), frame.degrees(far))
    if not window.far.bounds[2] - window.far.bounds[0] < 180:
        raise InputError("No map can be read across the 180th meridian. Start with --turbines alone.")
    path = request.osm or _downloaded(request, frame, window, area, demand, progress)
    flag = "--osm" if request.osm else "--download"
    with about(flag):
        extract = read_window(path, window, progress)
    layers = {theme: to_crs(layer, frame.crs, path.name) for theme, layer in extract.themes.items()}
    if not any(layer.intersects(near & area.buffer(NEAR_M)).any() for layer in layers.values()):
        raise _holds_nothing(flag, path)
    report.found.append(f"In {path.name}: {_listing({theme: len(layers[theme]) for theme in layers})}.")
    drawn = shapes_of(layers, *layers)
    if "coast" in layers:
        layers["land"] = _land(layers.pop("coast"), far, area, report)
    covered, has_edge = far, True
    if request.osm:
        turbines = farm.all_turbines[:0] if request.turbines else farm.all_turbines
        spots = np.r_[reproject(shapely.points(extract.spots), WGS84, frame.crs), turbines.to_numpy()]
        covered, has_edge = _covered(near, _stated_box(extract, frame, near), spots, drawn, layers)
    mapped = polygons_of(near.intersection(covered))
    if mapped.is_empty:
        raise _holds_nothing(flag, path)
    parts = shapely.get_parts(covered)
    extent = shapely.Polygon(parts[shapely.distance(parts, area).argmin()].exterior)
    layers, gaps = with_outlines_closed(layers, extract.outlines, extent, frame.crs, report)
    mention_gaps(gaps, area, area.union(demand or area).convex_hull, report)
    _mention_broken(extract, frame, mapped, report)
    _mention_the_edge(mapped, area, demand, report)
    return Surroundings(layers, mapped, has_edge, gaps + blank_land(layers, area, report))


def _holds_nothing(flag: str, path: Path) -> InputError:
    return InputError(
        f"{flag}: {path.name} holds nothing within {NEAR_M / 1000:g} km of the turbines.\n"
        "Give an extract of their region, or check their coordinates (longitude comes first) and --crs."
    )


def _downloaded(
    request: Request,
    frame: Frame,
    window: Window,
    area: shapely.Polygon,
    demand: shapely.Point | None,
    progress: Progress,
) -> Path:
    assert request.download
    if area.distance(demand or area) > limits.MAX_DOWNLOAD_DEMAND_M:
        raise InputError(
            f"--demand is over {limits.MAX_DOWNLOAD_DEMAND_M / 1000:g} km away, too much map to ask of a public "
            "server.\nAdd an extract of the region with --osm FILE."
        )
    progress("Downloading the map", 0.1)
    centre = frame.lon_lat(area.centroid)
    return overpass.surroundings(request.download, window, centre, lambda text: progress(text, 0.1))


def _stated_box(extract: Extract, frame: Frame, near: shapely.Geometry) -> shapely.Geometry | None:
    """Return the header's box in and round the window. One that misses the window is left over from another file."""
    if extract.box is None:
        return None
    box = extract.box.intersection(frame.degrees(near.buffer(_RIM_M)).envelope)
    box = reproject(shapely.segmentize(box, 0.01), WGS84, frame.crs)
    return box if box.intersects(near) else None


def _covered(
    near: shapely.Geometry, box: shapely.Geometry | None, spots: Shapes, drawn: Shapes, layers: Layers
) -> tuple[shapely.Geometry, bool]:
    """Return where in and round the window the extract has data, and whether that edge is known."""
    rim = near.buffer(_RIM_M)
    if box is not None:
        rim = polygons_of(rim.intersection(box))
    if len(spots) >= ENOUGH_POINTS:
        land = layers["land"].union_all() if "land" in layers else None
        return covered_land(shapely.get_coordinates(spots), rim, land), True
    if box is not None:
        return rim, True
    return shapely.box(*padded(shapely.total_bounds(np.r_[drawn, spots]), _SPARSE_MARGIN_M)), False


def _mention_broken(extract: Extract, frame: Frame, mapped: shapely.Geometry, report: Report) -> None:
    """Ask about the lines that lack nodes within the data. Those that only end at its edge are as expected."""
    if extract.broken is None:
        return
    lines = extract.broken.to_crs(frame.crs).geometry
    has_hole = lines.count_geometries() > 1
    if count := int((has_hole & lines.within(mapped)).sum()):
        report.ask(
            Question(
                f"The extract lacks a stretch of {counted(count, 'road or other line')}, so trucks may go a "
                "longer way, and a crossing may be missed.",
                "Run init again with an extract that keeps ways whole.",
            )
        )


def _mention_the_edge(
    mapped: shapely.Geometry, area: shapely.Polygon, demand: shapely.Point | None, report: Report
) -> None:
    remedy = "Run init again with a larger extract."
    if (beyond_share := area.difference(mapped).area / area.area) > 0.01:
        is_most = beyond_share > 0.5
        report.ask(
            Question(
                f"The map's data ends within the site. Nothing is known of {beyond_share:.0%} of its area.",
                remedy,
                WhatIf(cable_m=500, water_m=500, delivery_m=500),
                is_decisive=is_most,
                severity="warning" if is_most else "note",
            )
        )
    way = shapely.shortest_line(area, demand or area)
    if way.length <= LONGEST_CORRIDOR_M and (beyond_m := way.difference(mapped).length) > 500:
        report.ask(
            Question(
                f"The map's data lacks {beyond_m / 1000:.1f} km of the way to the customer. A pipeline meets no "
                "obstacle there, and comes out too cheap.",
                remedy,
                WhatIf(delivery_m=_MISSED_DETOUR * beyond_m),
            )
        )


def _windows(
    area: shapely.Polygon, demand: shapely.Point, report: Report
) -> tuple[shapely.Geometry, shapely.Polygon]:
    way = shapely.shortest_line(area, demand)
    corridor = way if 0 < way.length <= LONGEST_CORRIDOR_M else demand
    if way.length > LONGEST_CORRIDOR_M:
        report.ask(
            Question(
                f"The demand is {way.length / 1000:,.0f} km away. Only main roads and the coast were read on the "
                "way, so a pipeline meets no towns, lakes or forests there and comes out too cheap.",
                "If the pipeline wins, add [[terrain]] for the whole way.",
                WhatIf(delivery_m=_MISSED_DETOUR * way.length),
            )
        )
    near = area.buffer(NEAR_M) | corridor.buffer(CORRIDOR_M)
    return near, near.envelope.buffer(max(10_000, min(way.length / 3, 100_000))).envelope


def _land(coast: GeoDataFrame, box: shapely.Polygon, area: shapely.Polygon, report: Report) -> GeoDataFrame:
    land, is_completed = land_within(coast.geometry.to_numpy(), box)
    if not land.intersects(area):
        raise InputError(
            "The turbines stand in the sea, by the extract's coastline, and init drafts farms on land.\n"
            "Check their coordinates, or write the case from the template of init without options."
        )
    if is_completed:
        report.ask(
            Question(
                "The coastline breaks off in the extract, and was carried on straight.",
                "Check the layer land.",
            )
        )
    return GeoDataFrame(geometry=shapely.get_parts(land), crs=coast.crs)


def _listing(counts: dict[str, int]) -> str:
    return ", ".join(f"{theme.replace('_', ' ')} {count:,}" for theme, count in sorted(counts.items()))
