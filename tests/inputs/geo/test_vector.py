import json
import zipfile

import geopandas as gpd
import openpyxl
import pyproj
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.files.sidecars import files_of
from siting.inputs.geo.vector.reader import read_layer

UTM = pyproj.CRS("EPSG:25832")
FIELD = box(500_000, 6_000_000, 501_000, 6_000_500)
ALL = ["point", "line", "polygon"]


def frame(*geometry, crs=UTM, **attributes):
    return gpd.GeoDataFrame(attributes or {"name": ["a"] * len(geometry)}, geometry=list(geometry), crs=crs)


def read(source, kinds=("polygon",), **keys):
    layer = Layer(data=source, **keys) if hasattr(source, "geom_type") else Layer(path=source, **keys)
    return read_layer(layer, "site.area", kinds, UTM)


def zipped(path, files, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, folder + file.name)
    return path


@pytest.fixture
def shapefile(tmp_path):
    frame(FIELD).to_file(tmp_path / "area.shp")
    return tmp_path / "area.shp"


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson", "kml", "fgb", "dxf"])
@pytest.mark.parametrize("folder", ["plain", "Büro & Co! #1; 100%"])
def test_formats_read_alike(tmp_path, suffix, folder):
    (tmp_path / "new").mkdir()
    drawn = frame(FIELD)[["geometry"]]
    drawn.to_file(tmp_path / "new" / f"area.{suffix}", driver="KML" if suffix == "kml" else None)
    path = (tmp_path / "new").rename(tmp_path / folder) / f"area.{suffix}"
    keys = {"crs": "EPSG:25832"} if suffix == "dxf" else {}
    before = sorted(path.parent.iterdir())
    for given in (path, zipped(tmp_path / "area.zip", before, "data/")):
        assert read(given, **keys).geometry[0].symmetric_difference(FIELD).area < 1
    assert sorted(path.parent.iterdir()) == before


@pytest.mark.parametrize("case", [str.upper, str.title])
def test_extensions_in_any_case(shapefile, case):
    renamed = [file.rename(file.with_suffix(case(file.suffix))) for file in files_of(shapefile)]
    assert read(renamed[0])["name"].tolist() == ["a"]
    assert len(files_of(renamed[0])) == 5


@pytest.mark.parametrize(
    ("suffix", "message"), [(".prj", "area.prj is missing.*\n.*crs ="), (".shx", "area.shx")]
)
def test_missing_sidecar_is_named(shapefile, suffix, message):
    shapefile.with_suffix(suffix).unlink()
    with pytest.raises(InputError, match=message):
        read(shapefile)


def test_dbf_is_needed_only_for_a_filter(shapefile):
    shapefile.with_suffix(".dbf").unlink()
    assert read(shapefile).area.sum() == 500_000
    with pytest.raises(InputError, match=r"area\.dbf is missing"):
        read(shapefile, where="name = 'a'")


@pytest.mark.parametrize("suffix", [".shp", ".shx", ".dbf"])
def test_shapefile_cut_short_is_refused(shapefile, suffix):
    part = shapefile.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-6])
    with pytest.raises(InputError, match="cut short"):
        read(shapefile)


@pytest.mark.parametrize("codec", ["cp1252", "utf-8-sig"])
def test_prj_saved_by_an_editor(shapefile, codec):
    prj = shapefile.with_suffix(".prj")
    prj.write_text(prj.read_text().replace("ETRS_1989_UTM_Zone_32N", "Süd"), encoding=codec)
    assert read(shapefile).total_bounds == pytest.approx(FIELD.bounds)


def test_unusable_prj_asks_for_crs(shapefile):
    shapefile.with_suffix(".prj").write_text('LOCAL_CS["Site grid",UNIT["Meter",1]]')
    with pytest.raises(InputError, match="crs ="):
        read(shapefile)
    assert read(shapefile, crs="EPSG:25832").area.sum() == 500_000


@pytest.mark.parametrize("stated", ["UTF-8", None])
def test_attributes_in_a_code_page(tmp_path, stated):
    frame(FIELD, name=["Mühle"]).to_file(tmp_path / "a.shp", encoding="cp1252")
    (tmp_path / "a.cpg").unlink()
    if stated:
        (tmp_path / "a.cpg").write_text(stated)
    assert read(tmp_path / "a.shp")["name"][0] == "Mühle"


def test_utf8_attributes_without_cpg(tmp_path):
    frame(FIELD, name=["Mühle"]).to_file(tmp_path / "a.shp")
    (tmp_path / "a.cpg").unlink()
    assert len(read(tmp_path / "a.shp", where="name = 'Mühle'")) == 1


def test_geojson_with_utm_numbers_asks_for_crs(write):
    path = write("area.geojson", json.dumps(shapely.geometry.mapping(FIELD)), "utf-16")
    with pytest.raises(InputError, match=r"should be in degrees.*\n.*crs ="):
        read(path)
    assert read(path, crs="EPSG:25832").area.sum() == 500_000


def test_layer_is_chosen_by_geometry_or_listed(tmp_path, noticed):
    path = tmp_path / "site.gpkg"
    frame(FIELD).to_file(path, layer="area")
    frame(FIELD.centroid).to_file(path, layer="pocc")
    frame(Point(500_001, 6_000_001)).to_file(path, layer="water")
    assert read(path).area.sum() == 500_000
    assert noticed('Took "area"')
    with pytest.raises(InputError, match="several layers: pocc, water"):
        read(path, ["point"])
    assert read(path, ["point"], layer="WATER").geometry[0].x == 500_001
    with pytest.raises(InputError, match='Did you mean "water"'):
        read(path, layer="watr")


def test_kml_folders_are_layers(write):
    path = write(
        "site.kml",
        """<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
        <Folder><name>Masts</name><Placemark><Point><coordinates>9, 54.1, 0</coordinates></Point></Placemark></Folder>
        <Folder><name>Fence</name><Placemark><LineString><coordinates>9,54 9,54.1
        9.1,54</coordinates></LineString></Placemark></Folder></Document></kml>""",
    )
    assert read(path, ["point"]).geometry[0].x == pytest.approx(500_000)
    with pytest.raises(InputError, match="Masts, Fence"):
        read(path, ALL)


def test_untidy_geometries_are_accepted(tmp_path, noticed):
    untidy = frame(shapely.MultiPoint([(500_000, 6e6, 12)]), None, Point())
    untidy.to_file(tmp_path / "a.gpkg")
    for source in (untidy, tmp_path / "a.gpkg"):
        assert read(source, ["point"]).geometry.to_wkt().tolist() == ["POINT (500000 6000000)"]
    assert noticed("2 features without geometry")


def test_unknown_datum_gets_a_notice(noticed):
    point = Point(3_500_000, 6_000_000)
    read(frame(point, crs=31467), ["point"])
    assert not noticed("datum")
    read(frame(point, crs="+proj=tmerc +lon_0=9 +x_0=3500000 +ellps=bessel"), ["point"])
    assert noticed("No datum shift")


@pytest.mark.parametrize(("at_sea", "is_shifted"), [([], True), ([Point(110_000, 6_000_000)], False)])
def test_a_datum_shift_that_ends_before_the_data_do_gets_a_notice(noticed, at_sea, is_shifted):
    """PROJ has several ways from ED50 to ETRS89, and none for the middle of the North Sea."""
    points = [*[Point(500_000, 6_200_000)] * 51, *at_sea, Point(510_000, 6_200_000)]
    ed50 = frame(*points, crs=23032)
    degrees = ed50.to_crs(4230).get_coordinates() - read(ed50, ["point"]).to_crs(4258).get_coordinates()
    assert (degrees.abs().max(axis=1).min() > 1e-4) == is_shifted
    assert noticed("No datum shift") != is_shifted


def test_measures_are_dropped():
    measured = shapely.from_wkt("POINT ZM (500000 6000000 3 4)")
    assert read(frame(measured), ["point"]).geometry[0].wkt == "POINT (500000 6000000)"


def test_closed_line_is_an_area_only_where_lines_are_not_wanted(noticed):
    outline = frame(LineString(FIELD.exterior))
    assert read(outline).area.sum() == 500_000
    assert read(outline, ALL).geom_type.tolist() == ["LineString"]
    assert noticed("closed lines as polygons")
    with pytest.raises(InputError, match="one closed line"):
        read(frame(LineString(FIELD.exterior.coords[:-1])))


@pytest.mark.parametrize(
    ("ring", "area"),
    [
        ([(0, 0), (10, 10), (10, 0), (0, 10)], 50),
        ([(0, 0), (10, 0), (10, 6), (2, 6), (2, 2), (6, 2), (6, 10), (0, 10)], 84),  # loops over itself
    ],
)
def test_crossed_outline_keeps_its_whole_area(ring, area, noticed):
    repaired = read(frame(Polygon([(500_000 + x, 6e6 + y) for x, y in ring])))
    assert repaired.is_valid.all()
    assert repaired.area.sum() == pytest.approx(area)
    assert noticed("repaired 1")


def test_holes_and_parts_survive():
    holed = FIELD.difference(box(500_100, 6_000_100, 500_200, 6_000_200))
    parts = read(frame(shapely.MultiPolygon([holed, box(502_000, 6e6, 502_010, 6_000_010)])))
    assert parts.area.tolist() == [490_000, 100]


@pytest.mark.parametrize(
    "layer",
    [
        Layer(lon=9, lat=0),
        Layer(x=500_000, y=0, crs="EPSG:25832"),
        Layer(data=Point(9, 0)),
        Layer(data=gpd.GeoSeries([Point(9, 0)], crs=4326)),
        Layer(data=frame(Point(9, 0), crs=4326).rename_geometry("shape")),
    ],
)
def test_every_form_of_a_point(layer):
    assert read_layer(layer, "site.demand", ["point"], UTM).geometry[0].distance(Point(500_000, 0)) < 0.001


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("kind <> 'track'", [0, 2]),
        ("\"Kind\" IN ('road', 'it''s') AND volts >= 60000", [0]),
        ("kind IS NULL or kind like 'TR%'", [1, 3]),
        ("volts BETWEEN -1 AND 10000", [1, 2]),
    ],
)
def test_filter_means_the_same_in_every_format(tmp_path, where, rows):
    lines = frame(
        *[FIELD] * 4, row=range(4), kind=["road", "track", "it's", None], volts=["110000", "0", "9000", None]
    )
    for name in ("a.shp", "a.gpkg", "a.geojson"):
        lines.to_file(tmp_path / name)
        assert read(tmp_path / name, where=where)["row"].tolist() == rows
    assert read(lines, where=where)["row"].tolist() == rows


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("nmae = 'a'", 'Did you mean "name"'),
        ('name = "b"', "single quotes"),
        ("name = 'b'", "no features that match"),
    ],
)
def test_mistaken_filter_is_explained(where, message):
    with pytest.raises(InputError, match=message):
        read(frame(FIELD), where=where)


def test_empty_layer_may_be_allowed(tmp_path, noticed):
    frame(FIELD).iloc[:0].to_file(tmp_path / "a.gpkg")
    assert read_layer(Layer(path=tmp_path / "a.gpkg"), "x", ALL, UTM, allow_empty=True).crs == UTM
    assert noticed("no features")


@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson"])
def test_bounds_leave_out_the_rest_of_the_world(tmp_path, name):
    frame(Point(9, 54.15), Point(99, 0), crs=4326).to_file(tmp_path / name)
    near = read_layer(Layer(path=tmp_path / name), "x", ALL, UTM, bounds=FIELD.buffer(5000).bounds)
    assert near.geometry.x.tolist() == [pytest.approx(500_000)]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("name,lat,lon\nA,54.5,9.0\n", {}),
        ("Windpark\n\nNr;Längengrad;Breitengrad\n1;9,0;54,5\n", {}),
        ("name;Longitude;Latitude\nA;9°00'00\"E;54°30'00\"N\n", {}),
        ("a\tb\n54.5\t9\n", {"x_column": "b", "y_column": "a", "crs": "EPSG:4326"}),
    ],
)
def test_points_in_a_table(write, text, keys):
    points = read_layer(Layer(path=write("t.csv", text, "cp1252"), **keys), "x", ["point"])
    assert points.geometry.to_wkt().tolist() == ["POINT (9 54.5)"]


def test_points_in_a_workbook_keep_every_row(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Nr", "Rechtswert", "Hochwert"],
        ["T0", 5e5, 6e6],
        [1, 5e5, 6e6],
        [2, 5e5, 6e6],
        ["3a", 5e5, 6e6],
    ]:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert len(read(tmp_path / "t.xlsx", ["point"], crs="EPSG:25832")) == 4
    with pytest.raises(InputError, match="crs ="):
        read(tmp_path / "t.xlsx", ["point"])


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("a,b\n1,2\n", {}, "x_column"),
        ("x;y\n500.123;6.000\n", {"crs": "EPSG:25832"}, "decimal ="),
        ("lon,lat\n9.5,54.5\n", {"crs": "EPSG:25832"}, "holds degrees"),
        ("lon,lat\n35.5,139.5\n", {}, "swapped"),
        ("x,y\n32571605,6013660\n", {"crs": "EPSG:25832"}, "EPSG:4647"),
    ],
)
def test_doubtful_points_name_the_remedy(write, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(write("t.csv", text), ["point"], **keys)
