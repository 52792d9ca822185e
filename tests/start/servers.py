"""Stand-ins on loopback for Overpass, the Global Wind Atlas and the Copernicus DEM, after their manuals."""

import re
import threading
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs
from xml.etree import ElementTree

import numpy as np
import shapely
from affine import Affine
from rasterio.io import MemoryFile

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6" generator="stand-in">
<note>ODbL</note>
<meta osm_base="2026-01-01T00:00:00Z"/>
"""
_FILTER = r'\["([^"]+)"(?:~"([^"]+)")?\]'
_STATEMENT = re.compile(rf'(node|way|rel)(\(pivot\.a\))?((?:{_FILTER})+)(?:\((poly:"[-\d. ]+"|[-\d.,]+)\))?;')
_QUERY = re.compile(
    r"\[out:xml\]\[timeout:\d+\];(?:is_in\(([-\d.]+),([-\d.]+)\)->\.a;)?\(?(.*?;)(?:\);)?(\(\._;>;\);)?out (?:body|tags);"
)


def osm(body=""):
    return f"{_HEAD}{body}\n</osm>\n".encode()


def _tags(element):
    return {tag.get("k"): tag.get("v") for tag in element.iter("tag")}


class Overpass:
    """Evaluates the part of Overpass QL that we use. As there, a filter by place meets outlines only,
    and `is_in` knows no area without a name.
    """

    def __init__(self, xml):
        self.elements = {(one.tag[:3], one.get("id")): one for one in ElementTree.fromstring(xml)}
        self.tags = {key: _tags(element) for key, element in self.elements.items()}
        self.shape = cache(self._shape)

    def parts(self, key):
        element = self.elements[key]
        keys = [("nod", nd.get("ref")) for nd in element.iter("nd")]
        keys += [(member.get("type")[:3], member.get("ref")) for member in element.iter("member")]
        return [key for key in keys if key in self.elements]

    def _shape(self, key):
        if key[0] == "nod":
            return shapely.Point(float(self.elements[key].get("lon")), float(self.elements[key].get("lat")))
        parts = [self.shape(part) for part in self.parts(key)]
        return shapely.LineString(parts) if key[0] == "way" else shapely.union_all(parts)

    def answer(self, query):
        lat, lon, statements, recurses = _QUERY.fullmatch(query).groups()
        assert not _STATEMENT.sub("", statements), statements
        found = set()
        for kind, pivot, filters, _, _, place in _STATEMENT.findall(statements):
            for key in self._tagged(kind[:3], re.findall(_FILTER, filters)):
                if pivot and "name" not in self.tags[key]:
                    continue
                shape = shapely.build_area(self.shape(key)) if pivot else self.shape(key)
                if shape.intersects(shapely.Point(float(lon), float(lat)) if pivot else _region(place)):
                    found.add(key)
        for _ in range(2 * bool(recurses)):
            found |= {part for key in found for part in self.parts(key)}
        return osm(
            "".join(
                ElementTree.tostring(one, "unicode") for key, one in self.elements.items() if key in found
            )
        )

    def _tagged(self, kind, filters):
        for key, tags in self.tags.items():
            if key[0] == kind and all(
                name in tags and re.search(value, tags[name]) for name, value in filters
            ):
                yield key


@cache
def _region(place):
    """Latitude comes first."""
    numbers = np.array(re.findall(r"[-\d.]+", place), float).reshape(-1, 2)[:, ::-1]
    return shapely.Polygon(numbers) if place.startswith("poly") else shapely.box(*numbers.ravel())


def cog(value_at, west, north, pixels=400, step=0.0025):
    """A tiled GeoTIFF of `value_at(lon, lat)`."""
    middles = (np.arange(pixels) + 0.5) * step
    values = np.broadcast_to(value_at(west + middles, north - middles[:, None]), (pixels, pixels))
    place = {"crs": "EPSG:4326", "transform": Affine(step, 0, west, 0, -step, north), "nodata": np.nan}
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=pixels,
            height=pixels,
            count=1,
            dtype="float32",
            tiled=True,
            compress="zstd",
            **place,
        ) as file:
            file.write(values.astype("float32"), 1)
        return memory.read()


def tile_path(lat, lon):
    name = f"Copernicus_DSM_COG_10_{lat}_00_{lon}_00_DEM"
    return f"/dem/{name}/{name}.tif"


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        with suppress(ConnectionError):  # the client hangs up on a reply past its limit
            self.wfile.write(body)

    def is_faulty(self):
        """Each of `faults[start of a path]` answers one request. None lets one through."""
        self.server.asked.append(self.path)
        for start, faults in self.server.faults.items():
            if self.path.startswith(start) and faults and (fault := faults.pop(0)):
                self.send(*fault)
                return True
        return False

    def do_POST(self):
        (query,) = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"]
        if not self.is_faulty():
            self.send(200, self.server.overpass.answer(query), {"Content-Length": None})

    def do_GET(self):
        if self.is_faulty():
            return
        if atlas := re.fullmatch(r"/atlas/(\w+)/wind-speed/(\d+)", self.path):
            self.send(302, headers={"Location": f"/cdn/{atlas[1]}_wind-speed_{atlas[2]}m.tif"})
        elif (file := self.server.files.get(self.path)) is None:
            self.send(404, b"<Error><Code>NoSuchKey</Code></Error>")
        elif self.server.ignores_range:
            self.send(200, file)
        else:
            first, last = map(int, re.findall(r"\d+", self.headers["Range"]))
            part = file[first : last + 1]
            self.server.sent += len(part)
            self.send(206, part, {"Content-Range": f"bytes {first}-{first + len(part) - 1}/{len(file)}"})


@contextmanager
def public_data(xml, files):
    """Its `variables` turn all three addresses to it."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.overpass, server.files, server.faults = Overpass(xml), files, {}
        server.asked, server.sent, server.ignores_range = [], 0, False
        server.url = f"http://127.0.0.1:{server.server_port}"
        paths = {"OVERPASS": "overpass", "WIND_ATLAS": "atlas", "DEM": "dem"}
        server.variables = {f"SITING_{name}_URL": f"{server.url}/{path}" for name, path in paths.items()}
        server.variables["no_proxy"] = "127.0.0.1"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


def country(extract):
    """The invented extract in Germany, with its wind and its land tiles. The north-west one is sea."""
    corners = [(-90_000, -90_000), (90_000, -90_000), (90_000, 90_000), (-90_000, 90_000)]
    border = extract.way([*corners, corners[0]])
    extract.multipolygon(
        [border],
        name="Germany",
        type="boundary",
        boundary="administrative",
        admin_level="2",
        **{"ISO3166-1:alpha3": "DEU"},
    )
    return extract.xml(), dict(_rasters())


@cache
def _rasters():
    files = {
        f"/cdn/DEU_wind-speed_{z}m.tif": cog(lambda x, y, z=z: 6 + z / 100, 8.5, 54.5) for z in (50, 100, 150)
    }
    for lat, lon in ((53, 8), (53, 9), (54, 9)):
        files[tile_path(f"N{lat}", f"E00{lon}")] = cog(
            lambda x, y: 20 + 50 * (x - 8) + 50 * (y - 53), lon, lat + 1
        )
    return files
