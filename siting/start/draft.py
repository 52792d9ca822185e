"""A first case from an OpenStreetMap extract, a turbine layout, or both."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.case.preset import PLANNING_PRESET, preset_values
from siting.errors import InputError
from siting.feedback import Progress, collect_notices, no_progress
from siting.findings.views import messages
from siting.inputs.geo.country import country_at
from siting.inputs.geo.crs import WGS84
from siting.inputs.geo.farm_outline import outline
from siting.inputs.geo.plausibility import check_distances
from siting.start import connections
from siting.start.download.client import DownloadError
from siting.start.download.services import Download, host
from siting.start.download.terrain import terrain_tiles
from siting.start.farm import Farm, find_farm
from siting.start.land import draft_land, land_without_a_map
from siting.start.land_rules import Rule
from siting.start.layers import Layers
from siting.start.projection import Frame, LonLat
from siting.start.ranking import SHORT_LIST, RankedQuestion, Sketch, rank_questions
from siting.start.report import Question, Report, WhatIf, as_question
from siting.start.request import Request
from siting.start.surroundings import read_surroundings
from siting.start.wind import DraftWind, draft_wind

AREA_MARGIN_M = 500
MAX_SLOPE_DEG = 10
_TERRAIN_MARGIN_M = 6000
_ELECTROLYSER_SHARE = 0.25
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Draft:
    """All that a first case holds, before it is written."""

    name: str
    country: str | None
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
    sketch: Sketch
    ranked: tuple[RankedQuestion, ...] = ()
    """Every question, the weightiest first."""

    @property
    def find_out(self) -> list[str]:
        """Return the short list with which the draft opens. No decisive question is left off it."""
        count = max(SHORT_LIST, sum(one.question.is_decisive for one in self.ranked))
        return [one.sentences for one in self.ranked[:count]]

    @property
    def smaller_points(self) -> list[str]:
        """Return the questions that are not on the short list."""
        return self.report.confirm[len(self.find_out) :]

    @property
    def doubts(self) -> list[Question]:
        """Return the questions that every result repeats. A key stays only if it is a guess."""
        questions = [one.question for one in self.ranked if one.question.severity]
        return [one if one.key in self.guessed else replace(one, key=None) for one in questions]


def draft_case(request: Request, progress: Progress = no_progress) -> Draft:
    """Return the draft that the request asks for, with its questions ranked."""
    report = Report()
    with collect_notices() as notices:
        draft = _draft(request, report, progress)
    report.assumed.extend(messages(notices))
    progress("Ranking what to find out", 0.85)
    ranked = rank_questions([*report.questions, *map(as_question, report.confirm)], draft.sketch)
    report.confirm[:] = [one.sentences for one in ranked]
    return replace(draft, ranked=ranked)


def _draft(request: Request, report: Report, progress: Progress) -> Draft:
    if request.download:
        progress(_servers(request, request.download), 0)
    progress("Finding the turbines", 0)
    farm = find_farm(request, report, lambda text: progress(text, 0))
    if request.wind:  # before the long read of a map, since the file may be refused
        wind = draft_wind(request, farm, report, lambda text: progress(text, 0))
    frame = Frame(farm.turbines.crs)
    area = outline(farm.turbines.get_coordinates().to_numpy(), AREA_MARGIN_M)
    own = {"area": GeoDataFrame(geometry=[area], crs=frame.crs), "turbines": farm.turbines}
    demand = _given_demand(request.demand, own["area"], frame) if request.demand else None
    if request.osm or request.download:
        surroundings = read_surroundings(request, farm, area, demand, report, progress)
        land = draft_land(surroundings, farm, area, AREA_MARGIN_M, report)
    else:
        land = land_without_a_map(report)
    layers = land.layers
    pocc = connections.pocc_of(farm.turbines, layers, report)
    water = connections.water_of(area, pocc, layers, report)
    if isinstance(water, GeoDataFrame):
        own["water_supply"] = water
    demand = demand or connections.placeholder_demand(area, layers, report)
    connections.check_delivery(area, demand, layers, report)
    if not request.wind:
        progress("Taking the wind", 0.75)
        wind = draft_wind(request, farm, report, lambda text: progress(text, 0.75))
    terrain = _terrain(request.download, frame, area, demand, layers, report, progress)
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
    taps = water.geometry if isinstance(water, GeoDataFrame) else [water]
    nearest_tap = min(taps, key=area.distance)
    guessed = [f"wind.{key}" for key in (*wind.guessed, "electricity_cost_eur_per_mwh")]
    if request.demand is None:
        guessed.insert(0, "site.demand")
    if farm.is_placeholder:
        guessed.append("site.turbines")
    if not farm.is_rated:
        guessed.append("wind.rated_power_mw")
    return Draft(
        country=country_at(*frame.lon_lat(area.centroid)),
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
        rules=land.rules_between([pocc, demand, nearest_tap]),
        from_osm=bool(request.osm or request.download),
        wind=wind,
        terrain=terrain,
        report=report,
        guessed=(*guessed, "site.area", "site.pocc", "site.water"),
        sketch=Sketch(
            farm.rated_mw,
            electrolyser_mw,
            farm.w_per_m2,
            water_m=area.distance(nearest_tap),
            delivery_m=area.distance(demand),
            has_roads="roads" in layers,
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
    download: Download | None,
    frame: Frame,
    area: shapely.Polygon,
    demand: shapely.Point,
    layers: Layers,
    report: Report,
    progress: Progress,
) -> dict[str, bytes]:
    """A draft still runs without heights, so their lack is only reported."""
    if download is None:
        report.ask(_level_ground("Add site.dem and site.max_slope_deg, or run init again with --download."))
        return {}
    progress("Downloading the terrain", 0.8)
    reach = area | demand if area.distance(demand) <= limits.MAX_DOWNLOAD_DEMAND_M else area
    bounds = frame.degrees(reach.envelope.buffer(_TERRAIN_MARGIN_M)).bounds
    centre = frame.lon_lat(area.centroid)
    try:
        tiles = terrain_tiles(
            download, bounds, centre, layers.get("forest"), report, lambda text: progress(text, 0.8)
        )
    except DownloadError as error:
        report.ask(_level_ground(f"Add site.dem. The download failed: {error}"))
        return {}
    report.assumed.append(f"The plant stands on no slope over {MAX_SLOPE_DEG}°.")
    return tiles


def _level_ground(remedy: str) -> Question:
    return Question(
        "The draft has no height model, so all ground counts as level. The plant may stand on a steep slope.",
        remedy,
        WhatIf(cable_m=300, water_m=300, delivery_m=1000),
        severity=None,  # The check of the slope says so in every result, until the case has a DEM.
    )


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
    caveats = ["draft"]
    if farm.is_placeholder:
        caveats.append("farm guessed")
    if wind.caveat:
        caveats.append(wind.caveat)
    return f"Farm at {abs(lat):.3f}° {'NS'[lat < 0]}, {abs(lon):.3f}° {'EW'[lon < 0]} ({', '.join(caveats)})"
