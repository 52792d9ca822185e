"""Fuzzes the reader of GeoJSON, with the names, amounts and filters that use its properties."""

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.case.sections.sources import NamedLayer
    from siting.inputs.geo.attributes import amounts_in
    from siting.inputs.geo.crs import WGS84
    from siting.inputs.geo.geometry import KINDS
    from siting.inputs.geo.names import names_in
    from siting.inputs.geo.vector.reader import read_list

POINT = '{"type":"Point","coordinates":[9,54,1]}'
SHAPES = [
    POINT,
    '{"type":"MultiLineString","coordinates":[[[9,54],[9.1,54],[9,54.1],[9,54]]]}',
    '{"type":"Polygon","coordinates":[[[9,54],[10,55],[10,54],[9,55],[9,54]]]}',
    f'{{"type":"GeometryCollection","geometries":[{POINT}]}}',
]
FEATURES = [
    f'{{"type":"Feature","id":1,"properties":{{"n":3.10,"a":"5"}},"geometry":{one}}}' for one in SHAPES
]
CRS = '"crs":{"properties":{"name":"EPSG:25832"}}'
SEEDS = [*SHAPES, *FEATURES, f'{{"type":"FeatureCollection",{CRS},"features":[{",".join(FEATURES)}]}}']
WORDS = [
    "null",
    "true",
    "NaN",
    "[]",
    "{}",
    "[1,2]",
    '"geometry"',
    "9" * 30,
    "9" * 320,
    "\\ud800",
    "\\u0000",
    CRS,
]


def read(data: bytes) -> None:
    keys = [{"name_column": "n"}, {"where": "a <> 'x' OR n > 1"}, {}][len(data) % 3]
    kinds = KINDS if len(data) % 2 else ["polygon"]
    frame = read_list(NamedLayer(path=as_file(data, "layer.geojson"), **keys), "layer", kinds, WGS84)
    names_in(frame, "n", "name_column")
    amounts_in(frame, "a", "price_column")


fuzz("geojson", read, SEEDS, WORDS)
