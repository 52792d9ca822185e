"""GML and GPX, written anew for GDAL without anything that refers elsewhere.

GDAL would download a GML file's schema and could follow its links, and it picks its driver by content.
"""

import copy
import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.files.xml import check_nodes, parse_xml
from siting.local_files import read_bytes

_OTHER_FORMATS = re.compile(r"OGR[A-Z]+DataSource|VRTDataset|GDAL|\w*Capabilities$|(kml|rss|feed|osm)$")
_DIMENSIONS = {
    **dict.fromkeys(["Point", "MultiPoint"], 0),
    **dict.fromkeys(
        ["LineString", "Curve", "OrientableCurve", "CompositeCurve", "MultiLineString", "MultiCurve"], 1
    ),
    **dict.fromkeys(["LinearRing", "Ring", "MultiGeometry"], 1),
    **dict.fromkeys(["Polygon", "Surface", "CompositeSurface", "MultiPolygon", "MultiSurface"], 2),
}
_PART = re.compile(
    r"(point|curve|surface|polygon|lineString|geometry)(Member|Property)|exterior|interior|baseCurve"
)
_KEPT_ATTRIBUTES = {
    "srsName", "srsDimension", "dimension", "count", "orientation", "decimal", "cs", "ts", "uom", "numArc",
    "interpolation", "fid", "nil", "lat", "lon",
}  # fmt: skip
_EPSG = re.compile(r"(?i)(?P<short>^EPSG:|epsg\.xml#)?(?P<code>\d{4,5})$")
_GERMAN_SYSTEMS = {"ETRS89_UTM32": 25832, "ETRS89_UTM33": 25833}
_DEEPEST = 100


def rewrite(path: Path, target: Path) -> None:
    """Write the features of a GML or GPX file to `target`."""
    root = parse_xml(read_bytes(path), path.name)
    for element in root.iter():
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
    is_gpx = path.suffix.lower() == ".gpx"
    if is_gpx != (root.tag == "gpx") or any(_OTHER_FORMATS.match(element.tag) for element in root.iter()):
        raise InputError(
            f"{path.name} does not hold what a {'GPX' if is_gpx else 'GML'} file holds. Export it again."
        )
    try:
        if not is_gpx:
            _prepare_gml(root, path.name)
        for element in root.iter():
            kept = {key: value for key, value in element.items() if key in _KEPT_ATTRIBUTES}
            element.attrib = kept | ({"gml:id": element.attrib["id"]} if "id" in element.attrib else {})
        root.attrib = {"version": "1.1"} if is_gpx else {"xmlns:gml": "http://www.opengis.net/gml"}
        root.text = " " * 1100  # GDAL picks its driver by the first 1,024 bytes.
        ElementTree.ElementTree(root).write(target, encoding="utf-8", xml_declaration=True)
    except RecursionError as error:
        raise InputError(f"{path.name} is nested too deeply to be geodata. Export it again.") from error


def _prepare_gml(root: Element, name: str) -> None:
    matched, returned = root.get("numberMatched", ""), root.get("numberReturned", "")
    if (matched.isdecimal() and returned.isdecimal() and int(returned) < int(matched)) or root.get("next"):
        notice(
            "features_missing",
            f"{name} is only one page of a server's reply, so features are MISSING.",
            "Download a smaller region.",
        )
    _copy_linked_shapes(root, name)
    _keep_one_shape(root, name)
    _name_system(root, name)


def _copy_linked_shapes(root: Element, name: str) -> None:
    """Neighbours may share an edge by a link within the file. Left empty, it would change their shapes."""
    shapes = {f"#{e.get('id')}": e for e in root.iter() if e.tag in _DIMENSIONS and e.get("id")}
    nodes = sum(1 for _ in root.iter())
    pending = [(root, 0)]
    while pending:
        element, depth = pending.pop()
        if depth > _DEEPEST:
            raise RecursionError
        if (link := element.get("href")) and not len(element):
            if link in shapes:
                nodes += sum(1 + len(part.text or "") // 20 for part in shapes[link].iter())
                check_nodes(nodes, name)
                element.append(copy.deepcopy(shapes[link]))
            elif _PART.fullmatch(element.tag) or re.search("geom|member$", element.tag, re.IGNORECASE):
                raise InputError(
                    f"{name} keeps geometry in other files, and links are not followed.\n"
                    "Open it in a GIS, and save it as a GeoPackage."
                )
            else:
                element.text = (element.text or "").strip() or link  # a code from a list, for `where`
        pending += [(child, depth + 1) for child in element]


def _keep_one_shape(root: Element, name: str) -> None:
    """GDAL takes a feature's last geometry, which may be the point for its label."""
    for feature in root.iter():
        held = [part for part in feature if len(part) == 1 and part[0].tag in _DIMENSIONS]
        held = [part for part in held if part.tag not in ("exterior", "interior")]
        if (
            feature.tag not in _DIMENSIONS
            and len({part.tag for part in held if "Boundary" not in part.tag}) > 1
        ):
            best = max(held, key=lambda part: _DIMENSIONS[part[0].tag])
            notice("geometry_chosen", f'{name}: {feature.tag} has several geometries. Took "{best.tag}".')
            feature[:] = [part for part in feature if part.tag == best.tag or part not in held]


def _name_system(root: Element, name: str) -> None:
    """Only an EPSG code is passed on. Its long form says that the axes are in the official order."""
    codes = set()
    for element in root.iter():
        if (given := element.attrib.pop("srsName", None)) is None:
            continue
        code, long_form = _epsg_code(given.strip())
        if code:
            element.set("srsName", f"urn:ogc:def:crs:EPSG::{code}" if long_form else f"EPSG:{code}")
        if element.tag in _DIMENSIONS:
            codes.add(code or given)
    if len(codes) > 1:
        raise InputError(f"{name} mixes coordinate systems. Open it in a GIS, and save it in one.")


def _epsg_code(text: str) -> tuple[int | None, bool]:
    if text.upper().endswith("CRS84"):
        return 4326, False
    if code := _GERMAN_SYSTEMS.get(text.rpartition(":")[2].partition("*")[0]):
        return code, False
    found = (
        _EPSG.search(text.partition(",crs:")[2].partition(",")[0] or text) if "epsg" in text.lower() else None
    )
    return (int(found["code"]), not found["short"] or "," in text) if found else (None, False)
