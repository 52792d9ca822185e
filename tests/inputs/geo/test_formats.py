"""File Geodatabase, GML, MapInfo, GPX and windIO."""

import shutil

import pyogrio
import pytest
import shapely
from shapely import LineString, Point

import siting
from siting import limits
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.files.sidecars import files_of
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.wind.farm_place import farm_place
from siting.portfolio.journal import Journal
from tests.inputs.geo.test_dem import case_with
from tests.inputs.geo.test_vector import ALL, FIELD, UTM, frame, read, zipped
from tests.inputs.test_untrusted import vector_vrt

DRIVERS = {"gdb": "OpenFileGDB", "gml": "GML", "tab": "MapInfo File", "mif": "MapInfo File"}
HOLED = FIELD.difference(shapely.box(500_100, 6_000_100, 500_200, 6_000_200))


def save(path, features, **options):
    path.parent.mkdir(exist_ok=True)
    pyogrio.write_dataframe(features, path, driver=DRIVERS[path.suffix[1:]], **options)
    return path


@pytest.mark.parametrize("suffix", DRIVERS)
@pytest.mark.parametrize(("crs", "folder"), [(25832, "plain"), (4326, "Büro & Co! #1; 100%"), (4647, "zone")])
def test_formats_read_alike(tmp_path, suffix, crs, folder):
    options = {"encoding": "cp1252"} if suffix in ("tab", "mif") else {}
    fields = frame(HOLED, FIELD, name=["Mühle", "b"]).to_crs(crs)
    save(tmp_path / "new" / f"area.{suffix}", fields, **options)
    path = (tmp_path / "new").rename(tmp_path / folder) / f"area.{suffix}"
    before = sorted(path.parent.rglob("*"))
    for given in (path, shutil.make_archive(tmp_path / "area", "zip", path.parent)):
        found = read(given, where="name = 'Mühle'")
        assert found.union_all().hausdorff_distance(HOLED) < 0.2
    assert sorted(path.parent.rglob("*")) == before


@pytest.mark.parametrize("suffix", DRIVERS)
def test_feature_limit(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(limits, "MAX_FEATURES", 2)
    with pytest.raises(InputError, match="more than 2 features"):
        read(save(tmp_path / f"a.{suffix}", frame(FIELD, FIELD, FIELD)))


@pytest.mark.parametrize(
    "part", ["a.gml", "a.mif", "a.mid", "a.dat", "a.map", "a.id", "a.gdb/a00000009.gdbtable"]
)
def test_a_file_cut_short_is_refused(tmp_path, part):
    suffix = {"mid": "mif", "dat": "tab", "map": "tab", "id": "tab"}.get(part[2:5], part[2:5])
    path = save(tmp_path / f"a.{suffix}", frame(*[Point(500_000 + 9 * n, 6e6).buffer(4) for n in range(40)]))
    content = (tmp_path / part).read_bytes()
    (tmp_path / part).write_bytes(content[: len(content) // 2])
    with pytest.raises(InputError):
        read(path)


@pytest.mark.parametrize(("name", "part"), [("a.tab", "a.map"), ("a.tab", "a.dat"), ("a.mif", "a.mid")])
def test_a_missing_part_is_named(tmp_path, name, part):
    path = save(tmp_path / name, frame(FIELD))
    (tmp_path / part).unlink()
    with pytest.raises(InputError, match=f"{part} is missing"):
        read(path)


def test_geodatabase_with_several_layers_and_a_stranger(tmp_path, server):
    path = save(tmp_path / "site.gdb", frame(FIELD), layer="area")
    save(path, frame(FIELD.centroid), layer="pocc", append=True)
    flat = zipped(tmp_path / "flat.zip", path.iterdir())
    (path / "a.vrt").write_text(vector_vrt(server.url))
    for given in (path, flat):
        assert read(given).area.sum() == pytest.approx(500_000)
        with pytest.raises(InputError, match="area, pocc"):
            read(given, ALL)
    (path / "a00000001.gdbtable").unlink()
    with pytest.raises(InputError, match="no File Geodatabase"):
        read(path)
    assert server.requests == []


@pytest.mark.parametrize("suffix", ["gdb", "tab", "mif"])
def test_a_batch_sees_a_change_in_any_part(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    case = case_with(None).with_changes({"site.area": path})

    def fingerprint(name):
        for file in tmp_path.glob("a.tab"):
            file.unlink()
        save(path, frame(FIELD, name=[name]))
        return Journal(tmp_path).fingerprint(case)

    assert fingerprint("a") != (last := fingerprint("b"))
    if suffix == "gdb":
        (path / "a.host.12.sr.lock").write_text("open in ArcGIS")
    assert Journal(tmp_path).fingerprint(case) == last


def test_a_saved_case_finds_its_geodatabase_again(tmp_path):
    save(tmp_path / "area.gdb", frame(FIELD))
    here = {"lon": 9.005, "lat": 54.15}
    case = case_with(None).with_changes(
        {
            "site": {
                "area": tmp_path / "area.gdb",
                "pocc": here,
                "water": here,
                "demand": here,
                "cell_size_m": 100,
            }
        }
    )
    siting.run(case).save(tmp_path / "out")
    assert read(siting.load_case(tmp_path / "out/case.toml").site.area.path).area.sum() == pytest.approx(
        500_000
    )


def test_a_layer_packed_in_two_formats_counts_once(tmp_path):
    save(tmp_path / "new" / "area.gml", frame(FIELD))
    frame(FIELD).to_file(tmp_path / "new" / "area.shp")
    assert len(read(zipped(tmp_path / "a.zip", (tmp_path / "new").iterdir()))) == 1


def test_mapinfo_text_is_no_point(write):
    write("a.mid", "1\n2\n")
    header = "Version 300\nCoordSys Earth Projection 1, 104\nColumns 1\n  id Integer\nData\n"
    path = write("a.mif", f'{header}Point 9 54\nText "T1"\n 9.001 54.001 9.002 54.002\n')
    assert read(path, ["point"])["id"].tolist() == [1]


@pytest.mark.parametrize(
    "body",
    [
        'Open Table "{url}/a" Hide\nOpen Table "{url}/b" Hide\nCreate View v As Select * From a, b Where a.i=b.i',
        'Definition Table\n Type NATIVE\n Fields 1\n Table Char (9) ;\nbegin_metadata\n"\\IsSeamless" = "TRUE"',
        'Definition Table\n File "{url}/a.tif"\n Type "RASTER"',
    ],
)
def test_mapinfo_tables_that_refer_elsewhere_are_refused(write, server, body):
    with pytest.raises(InputError, match="not followed"):
        read(write("a.tab", "!table\n!version 300\n" + body.format(url=f"/vsicurl/{server.url}")))
    assert server.requests == []


@pytest.mark.parametrize("suffix", ["tab", "mif", "gpx", "xml", "yaml", "gdb"])
@pytest.mark.parametrize("disguise", ["{}", "!table\n{}", "Version 300\n{}", "<gpx>{}</gpx>", "<a>{}</a>"])
def test_indirection_is_refused_under_the_new_names(write, server, suffix, disguise):
    with pytest.raises(InputError):
        read(write(f"a.{suffix}", disguise.format(vector_vrt(server.url))), ["point"], crs="EPSG:4326")
    assert server.requests == []


def gml(*features, root=""):
    spaces = (
        'xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:a="a" '
    )
    spaces += (
        'xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    )
    members = "".join(f"<wfs:member><a:Site>{feature}</a:Site></wfs:member>" for feature in features)
    return f"<wfs:FeatureCollection {spaces} {root}>{members}</wfs:FeatureCollection>"


def gml_point(system, position, name="at"):
    return f'<a:{name}><gml:Point srsName="{system}"><gml:pos>{position}</gml:pos></gml:Point></a:{name}>'


EDGE = '<gml:LineString gml:id="e"><gml:posList>500000 6000000 500100 6000000 500100 6000100</gml:posList></gml:LineString>'


def gml_triangle(first_edge):
    last = "<gml:LineString><gml:posList>500100 6000100 500000 6000000</gml:posList></gml:LineString>"
    ring = f"<gml:Ring>{first_edge}<gml:curveMember>{last}</gml:curveMember></gml:Ring>"
    return f'<a:shape><gml:Polygon srsName="EPSG:25832"><gml:exterior>{ring}</gml:exterior></gml:Polygon></a:shape>'


TRIANGLE = gml_triangle(f"<gml:curveMember>{EDGE}</gml:curveMember>")


@pytest.mark.parametrize(
    ("system", "position"),
    [
        ("EPSG:4326", "9 52"),
        ("urn:ogc:def:crs:EPSG::4326", "52 9"),
        ("urn:x-ogc:def:crs:EPSG:6.9:4258", "52 9"),
        ("http://www.opengis.net/def/crs/EPSG/0/4258", "52 9"),
        ("http://www.opengis.net/gml/srs/epsg.xml#4326", "9 52"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", "9 52"),
        ("urn:ogc:def:crs:EPSG::3035", "3210000.00 4252328.00"),
        ("urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::5783", "500000 5761038"),
        ("urn:adv:crs:ETRS89_UTM32", "500000 5761038"),
    ],
)
def test_gml_axes(write, system, position):
    found = read(write("a.gml", gml(gml_point(system, position)), "utf-16"), ["point"])
    assert found.geometry[0].distance(Point(500_000, 5_761_038)) < (600 if "3035" in system else 1)


def test_gml_edge_shared_by_a_link_and_a_point_for_the_label(write):
    linked = gml_triangle('<gml:curveMember xlink:href="#e"/>')
    label = gml_point("EPSG:25832", "500090 6000010", "label")
    assert read(write("a.xml", gml(TRIANGLE + label, linked + label))).area.tolist() == [5000, 5000]


def test_gml_fetches_no_schema_link_or_system(write, server, monkeypatch, noticed):
    monkeypatch.setenv("GML_SKIP_RESOLVE_ELEMS", "NONE")
    schema = f'xsi:schemaLocation="a {server.url}/wfs?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:Site"'
    coded = f'<a:kind xlink:href="{server.url}/codes#reserve"/>{TRIANGLE}'
    write("a.xsd", f'<schema><include schemaLocation="{server.url}/b.xsd"/></schema>')
    path = write("a.gml", gml(coded, TRIANGLE, root=f'{schema} numberMatched="9" numberReturned="2"'))
    assert len(read(path, where="kind LIKE '%reserve'")) == 1
    assert noticed("features are MISSING")
    with pytest.raises(InputError, match="links are not followed"):
        read(write("b.gml", gml(gml_triangle(f'<gml:curveMember xlink:href="{server.url}/c.gml#e"/>'))))
    with pytest.raises(InputError, match="crs ="):
        read(write("c.gml", gml(gml_point(f"{server.url}/crs", "9 52"))), ["point"])
    assert server.requests == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gml(gml_point("EPSG:25832", "500000 6000000"), gml_point("EPSG:25833", "500000 6000000")), "mixes"),
        (
            gml(
                '<a:at><gml:MultiPoint gml:id="m"><gml:pointMember xlink:href="#m"/></gml:MultiPoint></a:at>'
            ),
            "limit|deep",
        ),
        ('<!DOCTYPE a [<!ENTITY e "e">]>' + gml(), "document type"),
    ],
    ids=["systems", "loop", "doctype"],
)
def test_doubtful_gml_is_refused(write, monkeypatch, content, message):
    monkeypatch.setattr(limits, "MAX_NODES", 1000)
    with pytest.raises(InputError, match=message):
        read(write("a.gml", content), ["point"])


def test_gpx_vertices_of_a_track_are_no_points(write):
    walked = "".join(f'<trkpt lat="{y}" lon="{x}"/>' for x, y in [(9, 54), (9.01, 54), (9, 54.01), (9, 54)])
    waypoint = '<wpt lat="54.5" lon="9"><name>T1</name></wpt>'
    path = write(
        "a.gpx",
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{waypoint}<trk><trkseg>{walked}</trkseg></trk></gpx>',
    )
    points = read_layer(Layer(path=path), "x", ["point"])
    assert (points["name"].tolist(), points.geometry.tolist()) == (["T1"], [Point(9, 54.5)])
    assert len(read(path, ["line"])) == len(read(path, layer="tracks")) == 1


FARM = """name: Test
layouts:
  - coordinates: {x: [500000, 500400, 5.008e5], y: [6000000, 6000000, 6000000], crs: "EPSG:25832"}
    turbine_types: [0, 1, 0]
    turbine_identifiers: [A, B, C]
turbine_types:
  0: !include ../machines/small one.yaml
  1: {rotor_diameter: 150, performance: {power_curve: {power_values: [0, 5e6, 0]}}}
electrical_substations:
  - electrical_substation: {coordinates: {x: [500000], y: [6000300]}}
electrical_collection_array: {edges: EDGES}
"""
SITE = """site:
  boundaries: {polygons: [{x: [499000, 501000, 501000, 499000], y: [5999000, 5999000, 6001000, 6001000]}]}
  exclusions: {circle: {center: {x: 500000, y: 6000500}, radius: 100}}
  energy_resource: !include wind.nc
wind_farm: !include farm.yaml
"""


@pytest.fixture
def plant(tmp_path, write):
    def save(edges="[[2, 1, 0], [1, 0, 0], [0, -1, 1]]"):
        for folder in ("plant", "machines"):
            (tmp_path / folder).mkdir(exist_ok=True)
        write("machines/small one.yaml", "rotor_diameter: 100\nperformance:\n  rated_power: 3000000\n")
        write("plant/farm.yaml", FARM.replace("EDGES", edges))
        return write("plant/system.yaml", SITE)

    return save


def test_windio_gives_each_key_its_part(plant):
    source = Layer(path=plant())
    turbines = read_layer(source, "site.turbines", ["point"], UTM)
    assert turbines[["name", "rated_power_mw", "rotor_diameter_m"]].to_numpy().tolist() == [
        ["A", 3, 100], ["B", 5, 150], ["C", 3, 100]
    ]  # fmt: skip
    assert read_layer(source, "site.pocc", ALL, UTM).geometry.tolist() == [Point(500_000, 6_000_300)]
    assert read_layer(source, "site.area", ["polygon"], UTM).area.sum() == 4e6
    assert read_layer(source, "exclusions[1].source", ALL, UTM).area.sum() == pytest.approx(31_416, rel=0.001)
    with pytest.raises(InputError, match="layer ="):
        read_layer(source, "site.water", ALL)
    assert farm_place(source, None, None) != farm_place(None, None, None)
    assert [file.name for file in files_of(source.path)] == ["system.yaml", "farm.yaml", "small one.yaml"]


@pytest.mark.parametrize(
    "edges", ["[[2, 1], [1, 0], [0, -1]]", "[[2, 1], [1, 0], [0, 3]]", "[[3, 2], [2, 1], [1, 0]]"]
)
def test_windio_cables_however_nodes_are_numbered(plant, edges):
    cables = read(plant(edges), ["line"], layer="cables")
    assert cables.union_all().equals(LineString([(500_800, 6e6), (500_000, 6e6), (500_000, 6_000_300)]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wind_farm: !include {url}/farm.yaml", "not followed"),
        ("wind_farm: !include ../../farm.yaml", "not followed"),
        ("wind_farm: !include {folder}/b.yaml", "not followed"),
        ("wind_farm: !include b.txt", "not followed"),
        ("wind_farm: !include b.yaml", "b.yaml, which is missing"),
        ("!include a.yaml", "includes itself"),
        ("wind_farm: !include a.yaml", "no layouts"),
        ("layouts: {{coordinates: {{x: [1, 2], y: [1]}}}}", "2 x and 1 y"),
        ("layouts: {{coordinates: {{x: [1], y: [1]}}}}", "crs ="),
        ("layouts: [", "not valid YAML"),
        ("[" * 2000, "not valid YAML"),
        ("a: !!python/object/apply:os.mkdir [{folder}/made]", "no layouts"),
    ],
    ids=lambda text: text[:30],
)
def test_windio_faults(write, tmp_path, server, text, message):
    path = write("a.yaml", text.format(url=server.url, folder=tmp_path.as_posix()))
    with pytest.raises(InputError, match=message):
        read_layer(Layer(path=path), "site.turbines", ["point"])
    assert (server.requests, list(tmp_path.iterdir())) == ([], [path])


def test_windio_limits(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 5000)
    path = write(
        "a.yaml", f"p: &p {{x: {list(range(99))}, y: {[1] * 99}}}\nboundaries: {{polygons: [{'*p, ' * 30}]}}"
    )
    with pytest.raises(InputError, match="limit"):
        read(path)
    monkeypatch.setattr(limits, "MAX_YAML_BYTES", 100)
    with pytest.raises(InputError, match=r"limit of .* for YAML"):
        read(path)


def test_real_windio_layout(shared, noticed):
    path = shared / "wind/ROWP_Regular.yaml"
    turbines, station, cables = (
        read(path, ALL, crs="EPSG:25832", layer=n) for n in ("turbines", "substation", "cables")
    )
    assert (len(turbines), len(station), len(cables)) == (74, 1, 74)
    assert cables.union_all().covers(turbines.union_all() | station.union_all())
    assert noticed("which is missing")


@pytest.mark.parametrize(("suffix", "code"), [("tab", 31467), ("mif", 2398), ("tab", 28992)])
def test_a_national_grid_that_mapinfo_puts_on_wgs84_asks_for_its_system(tmp_path, suffix, code):
    point = shapely.Point({31467: 9, 2398: 12, 28992: 5}[code], 52)
    save(path := tmp_path / f"a.{suffix}", frame(point, crs=4326).to_crs(code))
    with pytest.raises(InputError, match=f"some hundred metres off(.|\n)*EPSG:{code}"):
        read_layer(Layer(path=path), "x", ["point"])
    named = read_layer(Layer(path=path, crs=f"EPSG:{code}"), "x", ["point"])
    assert named.to_crs(4326).geometry[0].distance(point) < 1e-6
