"""Fuzzes the reader of KML."""

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.case.sections.sources import Layer
    from siting.inputs.geo.geometry import KINDS
    from siting.inputs.geo.vector.reader import read_layer

RING = "<LinearRing><coordinates>9,54 9.1,54 9.1,54.1,5 9,54</coordinates></LinearRing>"
SHAPES = [
    "<Point><coordinates>9,54,0</coordinates></Point>",
    "<MultiGeometry><LineString><coordinates>9,54 9.1,54 9,54.1 9,54</coordinates></LineString></MultiGeometry>",
    f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs><innerBoundaryIs>{RING}</innerBoundaryIs></Polygon>",
    f'<Data name="a"><value>1</value></Data><SimpleData name="Layer">2</SimpleData>{RING}',
]
SEEDS = [
    f"<kml><Folder><name>f</name><Placemark><name>a</name>{one}</Placemark></Folder></kml>" for one in SHAPES
]
WORDS = [
    *SHAPES,
    "nan",
    "inf",
    "<NetworkLink/>",
    "<Placemark/>",
    "geometry",
    '<?xml version="1.0" encoding="cp1252"?>',
]


def read(data: bytes) -> None:
    kinds = KINDS if len(data) % 2 else ["polygon"]
    read_layer(Layer(path=as_file(data, "layer.kml")), "layer", kinds)


fuzz("kml", read, SEEDS, WORDS)
