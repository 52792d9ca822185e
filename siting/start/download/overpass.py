"""Questions to an Overpass server. Its answers are kept as ordinary extracts."""

import re
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urlencode

import shapely

from siting.inputs.files.xml import parse_xml
from siting.inputs.geo.crs import GEOD
from siting.inputs.geo.farm_outline import LONGEST_FARM_M
from siting.start.download.client import DownloadError, Reply, RetryError, Tell, fetch
from siting.start.download.services import Download, host, is_country
from siting.start.osm import tags
from siting.start.osm.extract import Window
from siting.start.projection import LonLat

_CODE = "ISO3166-1:alpha3"
_SLACK_DEG = 0.002
_RAY_DEG = 0.5
_OTHER_WAY = "Or give an extract of the region with --osm FILE, or another server with --overpass-url."


def turbines_near(download: Download, near: LonLat, tell: Tell) -> Path:
    """Return an extract of the turbines and their farms, so far round the point that no farm is cut."""
    lons, lats, _ = GEOD.fwd([near[0]] * 4, [near[1]] * 4, [0, 90, 180, 270], [LONGEST_FARM_M] * 4)
    box = _box((lons[3], lats[2], lons[1], lats[0]))
    asked = "".join(f"node{kind}{box};" for kind in _filters(tags.TURBINE_TAGS))
    asked += "".join(f"rel{kind}{box};" for kind in _filters(tags.PLANT_TAGS))
    asked += f"way{_filters([tags.WIND_PLANT_TAG])[0]}{box};"
    return _ask(download, "turbines-{}.osm", f"({asked});(._;>;);out body;", tell)


def surroundings(download: Download, window: Window, farm: LonLat, tell: Tell) -> Path:
    """Return an extract of the window, with whole ways and areas.

    A filter by place meets only outlines, so it misses an area that encloses the window. `is_in` finds such an
    area only if it has a name (Overpass API, `src/rules/areas.osm3s`). But every outline round the farm crosses a
    ray that starts there, so the wide kinds of area are also asked for along one.
    """
    kinds = _filters(tags.AREA_TAGS)
    asked = [f"way{kind}{_box(window.far.bounds)};" for kind in _filters(tags.FAR_TAGS)]
    for part in shapely.get_parts(window.near.buffer(2 * _SLACK_DEG).simplify(_SLACK_DEG)):
        inside = '(poly:"{}")'.format(" ".join(f"{y:.5f} {x:.5f}" for x, y in part.exterior.coords[:-1]))
        asked += [f"node{kind}{inside};" for kind in _filters(tags.NODE_TAGS)]
        settled = (*tags.PLACE_TAGS, *((key, "") for key in tags.DWELLING_KEYS))
        asked += [f"node{kind}{inside};" for kind in _filters(settled)]
        asked += [f"way{kind}{inside};" for kind in _filters((*tags.LINE_TAGS, *tags.AREA_TAGS))]
        asked += [f'rel["type"~"^(multipolygon|boundary)$"]{kind}{inside};' for kind in kinds]
    ray = _box((farm[0], farm[1], farm[0] + 0.0001, min(farm[1] + _RAY_DEG, 90)))
    for kind in _filters(tags.WIDE_TAGS):
        asked += [f"way{kind}{ray};", f'rel["type"~"^(multipolygon|boundary)$"]{kind}{ray};']
    asked += [f"{element}(pivot.a){kind};" for element in ("way", "rel") for kind in kinds]
    return _ask(download, "map-{}.osm", f"{_areas_at(farm)}({''.join(asked)});(._;>;);out body;", tell)


def countries_at(download: Download, point: LonLat, tell: Tell) -> list[str]:
    """ISO codes, a territory with a code of its own before its country."""
    path = _ask(download, "country-{}.osm", f'{_areas_at(point)}rel(pivot.a)["{_CODE}"];out tags;', tell)
    areas = [
        {tag.get("k"): tag.get("v", "") for tag in area} for area in parse_xml(path.read_bytes(), path.name)
    ]
    areas.sort(key=lambda area: area.get("admin_level", ""), reverse=True)
    return list(dict.fromkeys(area[_CODE] for area in areas if is_country(area.get(_CODE, ""))))


def _areas_at(point: LonLat) -> str:
    """The statement that puts the areas round a point into the set `a`."""
    return f"is_in({point[1]:.5f},{point[0]:.5f})->.a;"


def _box(bounds: tuple[float, ...]) -> str:
    return "({1:.5f},{0:.5f},{3:.5f},{2:.5f})".format(*bounds)


def _filters(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """One for each key. An empty value stands for any."""
    values: dict[str, list[str]] = {}
    for key, value in pairs:
        values.setdefault(key, []).append(value)
    return [
        f'["{key}"]' if "" in some else f'["{key}"~"^({"|".join(sorted(some))})$"]'
        for key, some in values.items()
    ]


def _ask(download: Download, pattern: str, statements: str, tell: Tell) -> Path:
    url, form = download.overpass_url, urlencode({"data": f"[out:xml][timeout:180];{statements}"}).encode()
    try:
        return download.kept(pattern, (url, form), lambda: fetch(url, tell, _require_whole, form).body)
    except DownloadError as error:
        raise DownloadError(f"{error}\n{_OTHER_WAY}") from error


def _require_whole(reply: Reply) -> None:
    """A query that the server gave up on still has status 200 and its closing tag, and only a remark tells."""
    if remark := re.search(rb"<remark>([^<]{0,300})", reply.body):
        said = remark[1].decode(errors="replace").strip()
        if "memory" in said:
            raise DownloadError(
                f'{host(reply.url)} finds the area too large ("{said}"). Choose a nearer --demand.'
            )
        raise RetryError(f'gave up on the query ("{said}")')
    if b"<osm " not in reply.body[:2048]:
        raise RetryError("sent a page in place of map data")
    if not reply.body[-100:].rstrip().endswith(b"</osm>"):
        raise RetryError("broke off its reply")
