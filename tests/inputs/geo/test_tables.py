"""Geodata in tables: hemispheres, disabled rows, and geometry as text."""

import openpyxl
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point

from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.geo.vector.reader import read_layer
from tests.inputs.geo.test_vector import ALL, FIELD, read


@pytest.fixture
def lonlat(write):
    def of(text, **keys):
        points = read_layer(Layer(path=write("t.csv", text), **keys), "x", ["point"])
        return points.get_coordinates().to_numpy().ravel().tolist()

    return of


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("nom;latitude;longitude\nE1;47°30'00\"N;1°15'00\"O", [-1.25, 47.5]),
        ("nombre;latitud;longitud\nA;33º30'S;70º45'O", [-70.75, -33.5]),
        ("name;lat;lon\nA;54°30'N;9°15'O", [9.25, 54.5]),
        ("namn;latitud;longitud\nA;58°30'N;14°15'O", [14.25, 58.5]),
        ("Name;Breite;Länge\nA;36°30'N;3°15'O", [3.25, 36.5]),
        ("name;lat;lon\nA;49°N;0°06'O\nB;49°N;0°03'E", [-0.1, 49, 0.05, 49]),
        ("name;lat;lon\nA;49°N;0°06'O\nB;49°N;0°03'W", [0.1, 49, -0.05, 49]),
        ("navn;lat;lon\nA;55,5° N;10,25° Ø", [10.25, 55.5]),
        ("name,lat,lon\nA,33.5 Z,18.25 oost", [18.25, -33.5]),
        ("name;lat;lon\nA;N 48 30 36;W 1 15.6", [-1.26, 48.51]),
        ("Parc\n\nid;lat;lon\n1;48.5 nord;1.25 ouest", [-1.25, 48.5]),
        ("name,lat,lon,mw\nA,48.5 N,1.25 W,\nB,48.5 N,1.5 W,2", [-1.25, 48.5, -1.5, 48.5]),
        ("name,lat,lon,mw\nMast,48.5 N,1.25 W,tbd\nE2,48.5 N,1.5 W,2", [-1.25, 48.5, -1.5, 48.5]),
        ("name,lat,NS,lon,EW\nA,33.5,S,70.25,W", [-70.25, -33.5]),
        ("name,Latitude (°N),Longitude (°W)\nA,53.5,8.25", [-8.25, 53.5]),
        ("name,Latitude (°N),Longitude (°W)\nA,53.5,-8.25", [-8.25, 53.5]),
        ("name,Latitude (°N),Longitude (°E)\nA,53.5,-8.25", [-8.25, 53.5]),
    ],
)
def test_hemispheres(lonlat, text, expected):
    assert lonlat(text) == pytest.approx(expected)


@pytest.mark.parametrize("letter", "OVL")
def test_a_letter_with_two_meanings_is_asked_for(lonlat, letter):
    text = f"id;lat;lon\n1;48°30'N;1°15'{letter}\n"
    with pytest.raises(InputError, match=f'"{letter}", which means .*\n.*hemisphere ='):
        lonlat(text)
    assert (lonlat(text, hemisphere="west"), lonlat(text, hemisphere="east")) == ([-1.25, 48.5], [1.25, 48.5])


@pytest.mark.parametrize(
    ("row", "message"), [("9°E;54°N", "line 3.*swapped"), ("54°N;9°Q", "not known"), ("54°N;-9°E", "minus")]
)
def test_a_wrong_letter_is_refused(lonlat, row, message):
    with pytest.raises(InputError, match=message):
        lonlat(f"id;lat;lon\n1;54°N;9°E\n2;{row}\n")


@given(
    st.integers(1, 179 * 36_000),
    st.sampled_from(["{}°{}'{}\"W", "W {} {} {}", "{}° {}\u2032 {}″ vest", "-{}°{}'{}''"]),
)
def test_any_angle_comes_back(tmp_path_factory, tenths, form):
    path = tmp_path_factory.getbasetemp() / "angle.csv"
    angle = form.format(tenths // 36_000, tenths // 600 % 60, tenths % 600 / 10)
    path.write_text(f"name;lat;lon\nA;10.5;{angle}\n", encoding="utf-8")
    assert read_layer(Layer(path=path), "x", ["point"]).geometry[0].x == pytest.approx(-tenths / 36_000)


@pytest.mark.parametrize(
    ("heading", "on", "off"),
    [
        ("Disabled", "0", "1"),
        ("Disabled", "", "x"),
        ("enabled", "TRUE", "FALSE"),
        ("Aktiv", "ja", "nein"),
        ("active", "1.0", "0.0"),
        ("Use", "x", ""),
    ],
)
def test_a_flag_disables_its_row(lonlat, noticed, heading, on, off):
    text = f"{heading};lon;lat\n{on};9.1;54\n{off};9.2;54\n{on};9.3;54\n"
    assert lonlat(text)[::2] == [9.1, 9.3]
    assert noticed("left out 1 row that the column")


def test_a_flag_that_is_neither_yes_nor_no(lonlat):
    with pytest.raises(InputError, match=r"line 4.*neither yes nor no"):
        lonlat("lon;lat;active\n9.1;54;yes\n9.2;54;no\n9.3;54;maybe\n")
    assert len(lonlat("lon;lat;use\n9.1;54;farm\n9.2;54;no\n9.3;54;home\n")) == 6


def test_a_filter_overrules_the_flag(lonlat):
    assert lonlat("lon;lat;active\n9.1;54;1\n9.2;54;0\n", where="active = 0") == [9.2, 54]


HOLED = shapely.set_srid(FIELD.difference(FIELD.centroid.buffer(100, quad_segs=4000)), 25832)
FORMS = {
    "wkt": HOLED.wkt,
    "z": shapely.force_3d(shapely.MultiPolygon([HOLED])).wkt.lower(),
    "ewkt": f"SRID=25832;{HOLED.wkt}",
    "wkb": HOLED.wkb_hex,
    "ewkb": "\\x" + shapely.to_wkb(HOLED, hex=True, include_srid=True, byte_order=0).lower(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "layout", ['name,shape\nA,"{}"\n', "Reserves\n\nshape;name;ha\n{};A;46,9\n", "shape\n{}\n"]
)
def test_geometry_as_text(write, form, layout):
    path = write("t.csv", layout.format(FORMS[form]))
    keys = {} if form.startswith("e") else {"crs": "EPSG:25832"}
    assert read(path, **keys).area.tolist() == pytest.approx([HOLED.area])


def test_geometry_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "mw", "geom"], ["A", None, FIELD.wkt], ["B", 1.125, FIELD.wkt], ["C", 2, None]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    found = read(tmp_path / "t.xlsx", crs="EPSG:25832")
    assert (found["name"].tolist(), found["mw"][1]) == (["A", "B"], 1.125)


def test_each_row_has_its_own_srid(write):
    path = write("t.csv", "id,geom\n1,SRID=4326;POINT(9 0)\n2,SRID=25832;POINT(500000 0)\n")
    assert read(path, ["point"]).distance(Point(500_000, 0)).tolist() == pytest.approx([0, 0], abs=0.001)


def test_an_outline_goes_before_the_coordinates_of_its_middle(write):
    path = write("t.csv", f"lon;lat;geom\n9.0;54.1;SRID=25832;{FIELD.wkt}\n")
    assert read(path, ALL).area.sum() == 500_000
    assert read(path, ALL, x_column="lon", y_column="lat").area.sum() == 0


def test_coordinates_go_before_a_point_that_names_no_system(lonlat):
    assert lonlat("lon;lat;geom\n9.5;54.5;POINT (532000 6039000)\n") == [9.5, 54.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id;geom\n1;POINT (9 54)\n", "crs ="),
        ("id;a;b\n1;POINT (9 54);LINESTRING (9 54, 9 55)\n", 'geometry_column = "a"'),
        ("id;geom\n1;POINT (9 54)\n2;POINT (9 55)\n3;LINESTRING (9 54, 9 5\n", "line 4.*no geometry"),
        ("id;geom\n1;POINT (9 54)\n2;CIRCULARSTRING (9 54, 10 55, 11 54)\n", "line 3.*no geometry"),
        ("id;geom\n1;POINT (9 54)\n2;POINT (9 54)\n3;" + "GEOMETRYCOLLECTION(" * 500, "nested too deeply"),
    ],
    ids=["system", "two", "cut", "arc", "deep"],
)
def test_doubtful_geometry_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write("t.csv", text), ALL)


def test_real_table_of_ewkt(shared, noticed):
    sites = read_layer(Layer(path=shared / "markets/Industrial_Database.csv"), "x", ["point"])
    assert (len(sites), sites.crs.to_epsg()) == (4505, 4326)
    assert noticed(f"left out {5029 - 4505} rows without geometry")
