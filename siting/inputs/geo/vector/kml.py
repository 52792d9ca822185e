"""KML and KMZ. Read here because GDAL's driver follows links to other files and servers."""

import re
from collections import defaultdict
from pathlib import Path
from xml.etree.ElementTree import Element

import shapely
from geopandas import GeoDataFrame

from siting import limits
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.archives import ZIP_MAGIC, open_zip
from siting.inputs.files.xml import parse_xml
from siting.inputs.geo.crs import WGS84
from siting.local_files import read_bytes, read_head


def read_kml(path: Path) -> dict[str, GeoDataFrame]:
    """The placemarks, by the name of the folder that holds them."""
    folders: dict[str, list[Element]] = defaultdict(list)
    for root in _documents(path):
        if root.find(".//NetworkLink") is not None:
            notice("links_not_followed", f"{path.name} links to other files, which were not followed.")
        for parent in root.iter():
            if placemarks := parent.findall("Placemark"):
                folders[(parent.findtext("name") or path.stem).strip()] += placemarks
    try:
        return {name: _frame(placemarks) for name, placemarks in folders.items()}
    except (ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path.name} has broken coordinates ({error}). Export it again.") from error


def _documents(path: Path) -> list[Element]:
    if not read_head(path).startswith(ZIP_MAGIC):
        return [parse_xml(read_bytes(path), path.name)]
    with open_zip(path, limits.MAX_TEXT_BYTES) as archive:
        names = [name for name in archive.namelist() if name.lower().endswith(".kml") and "/._" not in name]
        return [parse_xml(archive.read(name), path.name) for name in names]


def _frame(placemarks: list[Element]) -> GeoDataFrame:
    geometry = [shapely.GeometryCollection(_parts(placemark)) for placemark in placemarks]
    return GeoDataFrame([_attributes(placemark) for placemark in placemarks], geometry=geometry, crs=WGS84)


def _attributes(placemark: Element) -> dict[str, str | None]:
    found = {"Name": placemark.findtext("name"), "description": placemark.findtext("description")}
    found |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    found |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    return {name: value for name, value in found.items() if name != "geometry"}


def _parts(placemark: Element) -> list[shapely.Geometry]:
    holders = [placemark, *placemark.iter("MultiGeometry")]
    parts = []
    for element in (child for holder in holders for child in holder):
        if element.tag == "Point":
            parts.append(shapely.MultiPoint(_coordinates(element)))
        elif element.tag in ("LineString", "LinearRing"):
            parts.append(shapely.LineString(_coordinates(element)))
        elif element.tag == "Polygon":
            shell = [xy for ring in element.findall("outerBoundaryIs/*") for xy in _coordinates(ring)]
            holes = [_coordinates(ring) for ring in element.findall("innerBoundaryIs/*")]
            parts.append(shapely.Polygon(shell, holes))
    return parts


def _coordinates(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r" ?, ?", ",", " ".join((element.findtext("coordinates") or "").split()))
    points = [point.split(",") for point in text.split()]
    if any(len(point) not in (2, 3) for point in points):
        raise ValueError("a position is not longitude,latitude[,height]")
    return [(float(point[0]), float(point[1])) for point in points]
