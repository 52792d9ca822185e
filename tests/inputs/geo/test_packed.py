"""Files that hold far more than their size: gzip files, and drawings with blocks in blocks."""

import gzip
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting import limits
from siting.case.sections.sources import Layer, Table
from siting.errors import InputError
from siting.inputs.geo.vector.reader import read_layer
from siting.inputs.tables.reader import read_table
from tests import sites
from tests.inputs.geo.test_drawings import SQUARE, X, Y, circle, dxf, insert, ring  # noqa: F401
from tests.inputs.geo.test_names import IDS, names, saved, strips


@pytest.mark.parametrize(
    ("suffix", "packed"), [(".geojson", ".JSON.GZ"), *((s, f"{s}.gz") for s in (".gpkg", ".gml"))]
)
def test_a_packed_layer_reads_like_a_plain_one(tmp_path, write, suffix, packed):
    data = saved(strips(IDS), tmp_path, suffix).read_bytes()
    assert names(write(f"packed{packed}", gzip.compress(data))) == IDS
    assert names(write(f"unpacked by a browser{packed}", data)) == IDS


def test_a_packed_table_is_read(write):
    sheet = read_table(Table(path=write("t.csv.gz", gzip.compress(b"a,b\n1,5\n2,6\n"))))
    assert sheet.numbers(1).tolist() == [5, 6]


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.json.gz", gzip.compress(b" " * 3_000_000), "limit of 2 MB"),
        ("a.json.gz", gzip.compress(b"{}" * 100)[:-9], "cannot be unpacked"),
        ("a.csv.gz", gzip.compress(gzip.compress(b"1")), "packed twice"),
        ("a.tar.gz", gzip.compress(b"1"), "Unpack it"),
    ],
    ids=["large", "cut", "twice", "tar"],
)
def test_a_packed_file_is_refused_with_its_cause(write, monkeypatch, name, data, message):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 2_000_000)
    with pytest.raises(InputError, match=message):
        read_layer(Layer(path=write(name, data)), "key", ["point"])


def outlines(path):
    return read_layer(Layer(path=path, crs=sites.CRS), "key", ["polygon"])


def as_binary(path):
    lines = path.read_text().splitlines()
    data = b"AutoCAD Binary DXF\r\n\x1a\0"
    for code, value in zip(map(int, lines[::2]), lines[1::2], strict=True):
        data += struct.pack("<h", code)
        if 10 <= code < 60:
            data += struct.pack("<d", float(value))
        elif 60 <= code < 100:
            data += struct.pack("<i" if code >= 90 else "<h", int(value))
        else:
            data += value.encode() + b"\0"
    path.write_bytes(data)


@given(st.lists(st.tuples(*[st.integers(1, 3)] * 3), min_size=1, max_size=2), st.booleans())
def test_blocks_are_counted_as_gdal_draws_them(dxf, levels, is_binary):  # noqa: F811
    blocks = {"b0": [ring(SQUARE), ring(SQUARE[:3])]}
    for depth, (copies, columns, rows) in enumerate(levels):
        array = [(70, columns), (71, rows), (44, 500), (45, 500)]
        blocks[f"b{depth + 1}"] = [insert(7 * n, 0, f"b{depth}", "WTG", *array) for n in range(copies)]
    path = dxf(insert(X, Y, f"b{len(levels)}"), **blocks)
    drawn = len(outlines(path))
    if is_binary:
        as_binary(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "MAX_NODES", 0)
        with pytest.raises(InputError, match=f"draw {drawn // 2 * 7:,} vertices"):
            outlines(path)


def test_nested_blocks_are_refused_by_their_count(dxf, monkeypatch):  # noqa: F811
    monkeypatch.setattr(limits, "MAX_FEATURES", 999)
    blocks = {f"b{n + 1}": [insert(0, 0, f"b{n}")] * 10 for n in range(3)}
    with pytest.raises(InputError, match="draw 1,000 features, and the limit is 999"):
        outlines(dxf(insert(X, Y, "b3"), b0=[ring(SQUARE)], **blocks))


def test_symbols_that_stay_points_are_not_counted_in_full(dxf, monkeypatch):  # noqa: F811
    monkeypatch.setattr(limits, "MAX_FEATURES", 99)
    source = Layer(
        path=dxf(*[insert(X + n, Y) for n in range(20)], symbol=[circle(0, 0, 5)] * 20), crs=sites.CRS
    )
    assert len(read_layer(source, "key", ["point"])) == 20
    source = Layer(path=dxf(insert(X, Y, "s", "WTG", (70, 10), (71, 10)), s=[circle(0, 0, 5)]), crs=sites.CRS)
    with pytest.raises(InputError, match="draw 100 features"):
        read_layer(source, "key", ["point"])


def test_a_block_that_holds_itself_is_refused(dxf):  # noqa: F811
    with pytest.raises(InputError, match="holds itself"):
        outlines(dxf(insert(X, Y, "a"), a=[ring(SQUARE), insert(1, 1, "a")]))
