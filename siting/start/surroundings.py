"""The layers round a farm, from an OpenStreetMap extract."""

from collections import Counter

import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.errors import InputError, about
from siting.feedback import Progress
from siting.inputs.geo.vector.reader import to_crs
from siting.start.download import overpass
from siting.start.osm.coast import land_within
from siting.start.osm.extract import Window, read_window
from siting.start.projection import Frame
from siting.start.report import Report
from siting.start.request import Request

NEAR_M = 6000
"""Every theme is read this far round the area."""
CORRIDOR_M = 3000
"""And this far round the demand and the straight way to it,"""
LONGEST_CORRIDOR_M = 30_000
"""unless that way is longer than this."""

Layers = dict[str, GeoDataFrame]


def read_surroundings(
    request: Request,
    frame: Frame,
    area: shapely.Polygon,
    demand: shapely.Point | None,
    report: Report,
    progress: Progress,
) -> Layers:
    """The themes in `frame`, with `land` in place of the coast."""
    near, far = _windows(area, demand or area.centroid, report)
    window = Window(frame.degrees(near), frame.degrees(far))
    if not window.far.bounds[2] - window.far.bounds[0] < 180:
        raise InputError("No map can be read across the 180th meridian. Start with --turbines alone.")
    path, flag = (request.osm, "--osm") if request.osm else (None, "--download")
    if path is None:
        assert request.download
        if area.distance(demand or area) > limits.MAX_DOWNLOAD_DEMAND_M:
            raise InputError(
                f"--demand is over {limits.MAX_DOWNLOAD_DEMAND_M / 1000:g} km away, too much map to ask of a public "
                "server.\nAdd an extract of the region with --osm FILE."
            )
        progress("Downloading the map", 0.1)
        centre = frame.lon_lat(area.centroid)
        path = overpass.surroundings(request.download, window, centre, lambda text: progress(text, 0.1))
    with about(flag):
        extract = read_window(path, window, progress)
    layers = {theme: to_crs(layer, frame.crs, path.name) for theme, layer in extract.themes.items()}
    if not any(layer.intersects(near & area.buffer(NEAR_M)).any() for layer in layers.values()):
        raise InputError(
            f"{flag}: {path.name} holds nothing within {NEAR_M / 1000:g} km of the turbines.\n"
            "Give an extract of their region, or check their coordinates (longitude comes first) and --crs."
        )
    if cut := Counter(theme for theme in extract.cut if theme != "coast"):
        report.confirm.append(
            f"The extract holds only a part of some features ({_listing(cut)}), so land that should be "
            "excluded may be missing. Compare the layers with a map, or take a larger extract."
        )
    report.found.append(f"In {path.name}: {_listing({theme: len(layers[theme]) for theme in layers})}.")
    if "coast" in layers:
        layers["land"] = _land(layers.pop("coast"), far, area, report)
    return layers


def _windows(
    area: shapely.Polygon, demand: shapely.Point, report: Report
) -> tuple[shapely.Geometry, shapely.Polygon]:
    way = shapely.shortest_line(area, demand)
    corridor = way if 0 < way.length <= LONGEST_CORRIDOR_M else demand
    if way.length > LONGEST_CORRIDOR_M:
        report.confirm.append(
            f"The demand is {way.length / 1000:,.0f} km away. Only main roads and the coast were read on the "
            "way, so a pipeline meets no towns, lakes or forests there and comes out too cheap."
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
        report.confirm.append(
            "The coastline breaks off in the extract, and was carried on straight. Check the layer land."
        )
    return GeoDataFrame(geometry=shapely.get_parts(land), crs=coast.crs)


def _listing(counts: dict[str, int]) -> str:
    return ", ".join(f"{theme.replace('_', ' ')} {count:,}" for theme, count in sorted(counts.items()))
