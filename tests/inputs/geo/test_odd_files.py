"""Odd files that once ended in a traceback. Each gives a result or our own error."""

import pytest

from siting.case.sections.sources import NamedLayer
from siting.errors import InputError
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.names import names_in
from siting.inputs.geo.vector.reader import read_list

LAYOUT = "layouts: {coordinates: {x: [500000], y: [6000000]}}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"site: !include {'a' * 300}.yaml", "farm.yaml"),
        ('name: "\\UFFFFFFFF"', "not valid YAML"),
        ('name: "\\U00110000"', "not valid YAML"),
        ("exclusions: {circle: {center: {x: 500000, y: 6000000}, radius: 1e308}}", "radius"),
    ],
    ids=["long include", "huge escape", "no character", "huge circle"],
)
def test_an_odd_windio_file_is_refused(write, text, message):
    source = NamedLayer(path=write("farm.yaml", LAYOUT + text), crs="EPSG:25832", layer="exclusions")
    with pytest.raises(InputError, match=message):
        read_list(source, "key", KINDS)


def test_odd_properties_are_read(write, noticed):
    point = '{"type": "Point", "coordinates": [9, 54]}'
    features = [
        f'{{"properties": {{"n": "A\\ud83d", "<line>": "x"}}, "geometry": {one}}}' for one in (point, "null")
    ]
    path = write("a.geojson", f'{{"type": "FeatureCollection", "features": [{",".join(features)}]}}')
    assert names_in(read_list(NamedLayer(path=path, name_column="n"), "key", KINDS), "n", "key") == ["A?"]
    assert noticed("without geometry (feature 2)")
