"""A first case from an OpenStreetMap extract, a turbine layout, or both."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.case.preset import PLANNING_PRESET, preset_values
from siting.errors import InputError
from siting.feedback import Progress, collect_notices, no_progress
from siting.findings.views import messages
from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.farm_outline import outline
from siting.inputs.geo.plausibility import check_distances
from siting.start import connections
from siting.start.download.client import DownloadError
from siting.start.download.services import Download, host
from siting.start.download.terrain import terrain_tiles
from siting.start.farm import Farm, find_farm
from siting.start.land_rules import Rule, rules_for, without_the_farm_itself
from siting.start.projection import Frame, LonLat
from siting.start.report import Report
from siting.start.request import Request
from siting.start.surroundings import Layers, read_surroundings
from siting.start.wind import DraftWind, draft_wind

AREA_MARGIN_M = 500
MAX_SLOPE_DEG = 10
_TERRAIN_MARGIN_M = 6000
_ELECTROLYSER_SHARE = 0.25
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Draft:
    name: str
    farm: Farm
    layers: Mapping[str, GeoDataFrame]
    pocc: LonLat
    water: LonLat | None
    """None if it is the layer `water_supply`."""
    demand: LonLat
    cell_size_m: int
    electrolyser_mw: float
    footprint_m2: int
    electricity_eur_per_mwh: float
    rules: tuple[Rule, ...]
    from_osm: bool
    wind: DraftWind
    terrain: Mapping[str, bytes]
    """Tiles of heights, by their file names."""
    report: Report
    guessed: tuple[str, ...]
    """The keys of the case that are guesses."""


def draft_case(request: Request, progress: Progress = no_progress) -> Draft:
    report = Report()
    with collect_notices() as notices:
        draft = _draft(request, report, progress)
    report.assumed.extend(messages(notices))
    return draft


def _draft(request: Request, report: Report, progress: Progress) -> Draft:
    if request.download:
        progress(_servers(request, request.download), 0)
    progress("Finding the turbines", 0)
    farm = find_farm(request, report, lambda text: progress(text, 0))
    wind_report = Report()
    if request.wind:  # before the long read of a map, since the file may be refused
        wind = draft_wind(request, farm, wind_report, lambda text: progress(text, 0))
    frame = Frame(farm.turbines.crs)
    area = outline(farm.turbines.get_coordinates().to_numpy(), AREA_MARGIN_M)
    own = {"area": GeoDataFrame(geometry=[area], crs=frame.crs), "turbines": farm.turbines}
    demand = _given_demand(request.demand, own["area"], frame) if request.demand else None
    layers: Layers = {}
    if request.osm or request.download:
        layers = read_surroundings(request, frame, area, demand, report, progress)
        layers = without_the_farm_itself(layers, farm.turbines, report)
    pocc = connections.pocc_of(farm.turbines, layers, report)
    water = connections.water_of(area, pocc, layers, report)
    if isinstance(water, GeoDataFrame):
        own["water_supply"] = water
    demand = demand or connections.placeholder_demand(area, layers, report)
    connections.check_delivery(area, demand, layers, report)
    if not request.wind:
        progress("Taking the wind", 0.75)
        wind = draft_wind(request, farm, wind_report, lambda text: progress(text, 0.75))
    report.confirm[:0] = wind_report.confirm
    report.assumed.extend(wind_report.assumed)
    report.found.extend(wind_report.found)
    terrain = (
        _terrain(request.download, frame, area, demand, layers, report, progress) if request.download else {}
    )
    electrolyser_mw = float(f"{_ELECTROLYSER_SHARE * farm.rated_mw:.2g}")
    values = preset_values(PLANNING_PRESET)
    needed_m2 = values["yard_m2"] + electrolyser_mw * values["plant_m2_per_mw"]
    footprint_m2 = int(max(values["plot_m2"], 500 * math.ceil(needed_m2 / 500)))
    report.assumed.extend(
        [
            f"The plant takes {footprint_m2:,} m² anywhere within {AREA_MARGIN_M} m of the turbines' outline.",
            f"An electrolyser of {electrolyser_mw:g} MW, a quarter of the farm's rating.",
            f"The costs of the preset {PLANNING_PRESET}.",
        ]
    )
    return Draft(
        name=_name(frame.lon_lat(area.centroid), farm, wind),
        farm=farm,
        layers=own | _with_rails_among_roads(layers),
        pocc=frame.lon_lat(pocc),
        water=None if isinstance(water, GeoDataFrame) else frame.lon_lat(water),
        demand=request.demand or frame.lon_lat(demand),
        cell_size_m=next(side for side in (10, 20, 50, 100) if area.envelope.area <= _MOST_CELLS * side**2),
        electrolyser_mw=electrolyser_mw,
        footprint_m2=footprint_m2,
        electricity_eur_per_mwh=values["electricity_cost_eur_per_mwh"],
        rules=rules_for(layers, area, report),
        from_osm=bool(request.osm or request.download),
        wind=wind,
        terrain=terrain,
        report=report,
        guessed=(
            *["site.demand"] * (request.demand is None),
            *["site.turbines"] * farm.is_placeholder,
            *(f"wind.{key}" for key in (*wind.guessed, "electricity_cost_eur_per_mwh")),
            *["wind.rated_power_mw"] * (not farm.is_rated),
            *("site.area", "site.pocc", "site.water"),
        ),
    )


def _servers(request: Request, download: Download) -> str:
    needs_country = not request.wind and not download.country
    asked = {
        f"{host(download.overpass_url)} for map data": not request.osm or needs_country,
        f"{host(download.wind_atlas_url)} and its file server for the mean wind": not request.wind,
        f"{host(download.dem_url)} for terrain": True,
    }
    return f"Asking {', '.join(name for name in asked if asked[name])}. They learn the farm's position"


def _terrain(
    download: Download,
    frame: Frame,
    area: shapely.Polygon,
    demand: shapely.Point,
    layers: Layers,
    report: Report,
    progress: Progress,
) -> dict[str, bytes]:
    """A draft still runs without heights, so a failure is only reported."""
    progress("Downloading the terrain", 0.8)
    reach = area | demand if area.distance(demand) <= limits.MAX_DOWNLOAD_DEMAND_M else area
    bounds = frame.degrees(reach.envelope.buffer(_TERRAIN_MARGIN_M)).bounds
    centre = frame.lon_lat(area.centroid)
    try:
        tiles = terrain_tiles(
            download, bounds, centre, layers.get("forest"), report, lambda text: progress(text, 0.8)
        )
    except DownloadError as error:
        report.confirm.append(f"THERE IS NO TERRAIN, so all ground counts as level: {error} Add site.dem.")
        return {}
    report.assumed.append(f"The plant stands on no slope over {MAX_SLOPE_DEG}°.")
    return tiles


def _with_rails_among_roads(layers: Layers) -> Layers:
    """`site.roads` holds both."""
    if not {"roads", "railways"} <= layers.keys():
        return layers
    ways = pd.concat([layers["roads"], layers["railways"]], ignore_index=True)
    return {name: layer for name, layer in layers.items() if name != "railways"} | {"roads": ways}


def _given_demand(lon_lat: LonLat, area: GeoDataFrame, frame: Frame) -> shapely.Point:
    try:
        check_distances({"area": area, "demand": GeoDataFrame(geometry=[shapely.Point(lon_lat)], crs=WGS84)})
    except InputError as error:
        raise InputError(
            str(error).replace("site.demand", "--demand").replace("site.area", "the farm")
        ) from error
    return frame.point(lon_lat)


def _name(lon_lat: LonLat, farm: Farm, wind: DraftWind) -> str:
    """The title of the map and the report, so the warning travels with every result."""
    lon, lat = lon_lat
    caveats = ", ".join(filter(None, ("draft", "farm guessed" * farm.is_placeholder, wind.caveat)))
    return f"Farm at {abs(lat):.3f}° {'NS'[lat < 0]}, {abs(lon):.3f}° {'EW'[lon < 0]} ({caveats})"
