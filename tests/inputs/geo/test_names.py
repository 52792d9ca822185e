"""Names and ids stay text in every format, and out again in the results."""

import gzip
import json

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from siting.case.sections.sources import NamedLayer
from siting.errors import InputError
from siting.inputs.geo.names import joined_by_name, names_in
from siting.inputs.geo.vector.reader import read_list
from tests import sites

IDS = ["0012", "12", "3.1", "3.10", "091216000000000101", "091216000000000102"]
LONG = [912160000000001011, None, 912160000000001012]


def strips(names):
    return sites.layer(*(shapely.box(150 * n, 0, 150 * n + 150, 600) for n in range(len(names))), ref=names)


def saved(frame, folder, suffix):
    path = folder / f"parcels{suffix}"
    table = frame.to_wkt()
    if suffix == ".csv":
        table.to_csv(path, index=False)
    elif suffix == ".xlsx":
        table.to_excel(path, index=False)
    elif suffix == ".fgb":
        frame.to_file(path, spatial_index=False)
    else:
        frame.to_file(path)
    return path


def names(path, column="ref", **keys):
    source = NamedLayer(path=path, name_column=column, crs=sites.CRS, **keys)
    return names_in(read_list(source, "key", ["point", "polygon"]), column, "key")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg", ".shp", ".fgb", ".gml"])
def test_ids_are_read_and_filtered_as_written(tmp_path, suffix):
    path = saved(strips(IDS), tmp_path, suffix)
    assert names(path) == IDS
    for one in IDS:
        assert names(path, where=f"ref = '{one}'") == [one]
    assert names(path, where="ref NOT IN ('12', '3.1') AND ref < 100") == ["0012", "3.10"]
    assert names(path, where="ref = 91216000000000102") == IDS[5:]


@given(st.lists(st.from_regex(r"[0-9]{1,20}([.,/-][0-9]{1,3})?", fullmatch=True), min_size=1, max_size=6))
def test_any_id_of_digits_survives_a_table(write, ids):
    text = "ref;x;y\n" + "".join(f"{one};{500_000 + n};5800000\n" for n, one in enumerate(ids))
    assert names(write("t.csv", text)) == ids


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".shp", ".fgb", ".gml"])
def test_long_whole_numbers_keep_their_digits_beside_a_gap(tmp_path, suffix):
    path = saved(strips(pd.array(LONG, "Int64")), tmp_path, suffix)
    assert names(path) == [str(LONG[0]), "no. 2", str(LONG[2])]


def test_geojson_keeps_numbers_as_written_and_gives_the_id_of_a_feature(write):
    point = '"geometry": {"type": "Point", "coordinates": [500000.5, 5800000]}'
    features = [f'{{"id": "0{n}", "properties": {{"ref": {n}}}, {point}}}' for n in ("3.1", "3.10")]
    path = write("t.geojson", f'{{"type": "FeatureCollection", "features": [{", ".join(features)}]}}')
    assert names(path) == ["3.1", "3.10"]
    assert names(path, "id") == ["03.1", "03.10"]


@pytest.mark.parametrize("position", [("x", "y"), ("wkt",)])
def test_a_workbook_s_numbers_are_named_as_their_format_shows_them(tmp_path, position):
    book = openpyxl.Workbook()
    book.active.append(["ref", *position])
    for value, style in [(12, "0000"), (12, "General"), (3.1, "0.00"), (3.14, "0.0")]:
        book.active.append(
            [value, 500_000, 5_800_000] if "x" in position else [value, "POINT (500000 5800000)"]
        )
        book.active.cell(book.active.max_row, 1).number_format = style
    book.save(tmp_path / "t.xlsx")
    assert names(tmp_path / "t.xlsx") == ["0012", "12", "3.10", "3.14"]


@pytest.mark.parametrize(
    ("suffix", "cell"), [(".xlsx", 9.1216e16), (".gpkg", 9.1216e16), (".csv", "9,1216E+16")]
)
def test_ids_that_have_lost_digits_are_refused(tmp_path, suffix, cell):
    with pytest.raises(InputError, match="lost its last digits"):
        names(saved(strips([cell, cell]), tmp_path, suffix))


def test_an_apostrophe_that_is_spelling_stays(write):
    text = "ref;x;y\n's-Hertogenbosch;500000;5800000\n'0012;500000;5800000\n"
    assert names(write("t.csv", text)) == ["'s-Hertogenbosch", "0012"]


def test_joining_features_is_said_but_not_the_parts_of_one(notices):
    parts = shapely.MultiPolygon([shapely.box(0, 0, 1, 1), shapely.box(2, 0, 3, 1)])
    layer = sites.layer(parts, shapely.box(5, 0, 7, 1), shapely.box(7, 0, 8, 1))
    frame = read_list(NamedLayer(data=layer), "site.parcels", ["polygon"])
    joined = joined_by_name(frame, ["a", "a", "b", "b"], "site.parcels")
    assert dict(zip(joined.name, joined.area, strict=True)) == {"a": 2, "b": 3}
    assert [one.text for one in notices] == [
        'The parcel layer has several features of one name, which were joined: "b" (features 2–3).'
    ]


def test_ids_come_out_as_they_went_in(tmp_path):
    packed = tmp_path / "parcels.csv.gz"
    packed.write_bytes(gzip.compress(saved(strips(IDS), tmp_path, ".csv").read_bytes()))
    source = {"path": packed, "name_column": "ref", "crs": sites.CRS}
    result = sites.run({"parcels": source, "cell_size_m": 50}, prospects={"source": source})
    out = tmp_path / "out"
    result.save(out, only=["summary.json", "design.gpkg", "tables.xlsx"])
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    book = openpyxl.load_workbook(out / "tables.xlsx")
    for table in ("parcels", "prospects"):
        assert {row["name"] for row in summary[table]} == set(IDS)
        assert set(gpd.read_file(out / "design.gpkg", layer=table)["name"]) == set(IDS)
        assert set(IDS) <= {cell for row in book[table.title()].values for cell in row}
