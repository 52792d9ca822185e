"""Labels, blocks and outlines as CAD programs hold them, and rows that stray."""

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Point, box

import siting
from siting.case.model import values_of
from siting.case.sections.site import Exclusion, Site
from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.geo.site import read_site
from siting.inputs.geo.vector.reader import read_layer
from siting.terrain.land import allowed_land
from siting.terrain.zones import read_zone
from tests.inputs.geo.test_vector import ALL, UTM, frame, read

X, Y = 500_000, 6_000_000
SQUARE = [(0, 0), (400, 0), (400, 400), (0, 400)]
SPOTS = [(X, Y), (X + 400, Y), (X + 800, Y)]


def entity(kind, layer, subclass, *pairs):
    classes = [(100, "AcDbEntity"), (8, layer), (100, subclass)] if subclass else [(8, layer)]
    return [(0, kind), *classes, *pairs]


def point(x, y, layer="WTG"):
    return entity("POINT", layer, "AcDbPoint", (10, x), (20, y))


def text(x, y, layer="WTG", kind="TEXT", subclass="AcDbText"):
    return entity(kind, layer, subclass, (10, x), (20, y), (40, 5), (1, "T1"))


def circle(x, y, radius, layer="WTG"):
    return entity("CIRCLE", layer, "AcDbCircle", (10, x), (20, y), (40, radius))


def insert(x, y, block="symbol", layer="WTG", *more):
    return entity("INSERT", layer, "AcDbBlockReference", (2, block), (10, x), (20, y), *more)


def ring(corners, layer="WTG"):
    vertices = [pair for x, y in corners for pair in ((10, x), (20, y))]
    return entity("LWPOLYLINE", layer, "AcDbPolyline", (90, len(corners)), (70, 1), *vertices)


@pytest.fixture
def dxf(write):
    def save(*entities, base=(0, 0), **blocks):
        pairs = [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1015"), (0, "ENDSEC")]
        pairs += [(0, "SECTION"), (2, "BLOCKS")]
        for name, content in blocks.items():
            pairs += [(0, "BLOCK"), (8, "0"), (2, name), (70, 0), (10, base[0]), (20, base[1])]
            pairs += [*(pair for one in content for pair in one), (0, "ENDBLK")]
        pairs += [(0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES"), *(pair for one in entities for pair in one)]
        return write(
            "plan.dxf", "".join(f"{code}\n{value}\n" for code, value in [*pairs, (0, "ENDSEC"), (0, "EOF")])
        )

    return save


def spots(path, kinds=("point",), **keys):
    return [
        tuple(xy) for xy in read(path, kinds, crs="EPSG:25832", **keys).get_coordinates().to_numpy().round(3)
    ]


def zone(source, bounds=(X - 5000, Y - 5000, X + 5000, Y + 5000), **keys):
    keys |= {"data": source} if hasattr(source, "geom_type") else {"path": source, "crs": "EPSG:25832"}
    return read_zone(Exclusion(source=keys), "exclusions[1]", UTM, bounds)


def hectares(source, **keys):
    return shapely.union_all(zone(source, **keys)).area / 1e4


def line(*corners):
    return LineString([(X + x, Y + y) for x, y in corners])


@pytest.mark.parametrize("layer", ["WTG", "Names"])
@pytest.mark.parametrize(("kind", "subclass"), [("TEXT", "AcDbText"), ("MTEXT", "AcDbMText"), ("TEXT", None)])
def test_labels_are_no_turbines(dxf, layer, kind, subclass):
    labels = [text(x + 40, y + 40, layer, kind, subclass) for x, y in SPOTS]
    assert spots(dxf(*labels, *(point(*spot) for spot in SPOTS))) == SPOTS


def test_labels_stay_labels_in_an_export(dxf, tmp_path):
    pyogrio.read_dataframe(dxf(point(X, Y), text(X + 40, Y))).set_crs(UTM).to_file(tmp_path / "plan.gpkg")
    assert spots(tmp_path / "plan.gpkg") == [(X, Y)]


def test_labels_alone_are_points_only_if_asked_for(dxf, noticed):
    path = dxf(text(X, Y))
    with pytest.raises(InputError, match="only labels"):
        spots(path)
    assert spots(path, layer="WTG") == [(X, Y)]
    assert noticed("positions of the labels")


@pytest.mark.parametrize("kinds", [["point"], ALL])
@pytest.mark.parametrize(
    "symbol",
    [
        [circle(0, 0, 60)],
        [circle(0, 0, 60), point(0, 0), text(70, 70)],
        [ring([(0, 0), (30, 90), (-30, 90)])],
    ],
)
def test_a_block_is_the_point_where_it_is_inserted(dxf, symbol, kinds):
    path = dxf(*(insert(x, y, "symbol", "WTG", (50, 30)) for x, y in SPOTS), symbol=symbol)
    assert spots(path, kinds) == SPOTS
    assert pyogrio.get_gdal_config_option("DXF_INLINE_BLOCKS") is None


def test_blocks_with_a_base_point_mirrored_or_in_an_array(dxf):
    assert spots(dxf(insert(X, Y), symbol=[circle(9000, 700, 60)], base=(9000, 700))) == [(X, Y)]
    mirrored = insert(-X, Y, "symbol", "WTG", (210, 0), (220, 0), (230, -1))
    assert spots(dxf(mirrored, symbol=[circle(0, 0, 60)])) == [(X, Y)]
    assert spots(dxf(insert(X, Y, "symbol", "WTG", (70, 3), (44, 400)), symbol=[circle(0, 0, 60)])) == SPOTS


def test_attributes_of_a_block_are_labels(dxf):
    tagged = insert(X, Y, "symbol", "WTG", (66, 1))
    attribute = [*text(X + 50, Y, kind="ATTRIB"), (100, "AcDbAttribute"), (2, "NAME"), (70, 0), (0, "SEQEND")]
    assert spots(dxf(tagged, attribute, symbol=[circle(0, 0, 60)])) == [(X, Y)]


def test_a_block_that_holds_the_whole_layout_is_not_one_turbine(dxf):
    assert spots(dxf(insert(0, 0, "plan"), plan=[point(*spot) for spot in SPOTS])) == SPOTS
    nested = dxf(insert(X, Y, "plan"), symbol=[circle(0, 0, 60)], plan=[insert(0, 0), insert(400, 0)])
    with pytest.raises(InputError, match="Explode"):
        spots(nested)


def test_land_in_a_block_keeps_its_size(dxf):
    path = dxf(insert(X, Y), symbol=[ring([(0, 0), (100, 0), (100, 100), (0, 100)]), text(900, 50)])
    assert hectares(path) == 1
    assert len(zone(path)) == 1
    assert read(path, crs="EPSG:25832").area.sum() == 10_000


def test_circles_are_turbines_where_there_are_no_points(dxf):
    circles = [circle(x, y, radius) for x, y in SPOTS for radius in (3, 60)]
    assert spots(dxf(*circles)) == SPOTS
    assert spots(dxf(*circles, point(X, Y + 5, "Towers"))) == [(X, Y + 5)]


@pytest.mark.parametrize(
    "drawn",
    [
        [line(*SQUARE, (0, 0)), Point(X + 200, Y + 200)],
        [line(*SQUARE, (0, 3))],
        [line(*SQUARE, (0, -3))],
        [line(*SQUARE, (0, 0)), line((500, 0), (500, 4000))],
        [line(*SQUARE, (0, 0)), line((400, 400), (4000, 4000))],
        [line(*SQUARE, (0, 0)), line((-2000, 200), (2000, 200))],
        [line(*SQUARE[:3]), line(*SQUARE[:3]), line((0, 0), (0, 400), (400, 400))],
        [line(*SQUARE[:3]), line((0, 0.5), (0, 400), (400, 400)), line((400, 400), (900, 900))],
    ],
    ids=["pin", "gap", "overshoot", "beside", "attached", "across", "twice", "pieces"],
)
@pytest.mark.parametrize("crs", [25832, 4326])
def test_an_untidy_outline_excludes_its_land(drawn, crs):
    assert hectares(frame(*drawn).to_crs(crs)) == pytest.approx(16, rel=0.001)


@given(st.integers(0, 2**32))
def test_an_exploded_outline_keeps_its_area(seed):
    random = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, random.integers(4, 12), endpoint=False)
    corners = random.uniform(300, 600, (len(turns), 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
    sides = np.stack([corners, np.roll(corners, 1, 0)], 1) + random.uniform(-0.3, 0.3, (len(turns), 2, 2))
    pieces = [line(*random.permutation(side)) for side in random.permutation(sides)]
    expected = shapely.Polygon(corners).area
    assert hectares(frame(*pieces, line((900, 0), (900, 900)))) * 1e4 == pytest.approx(expected, rel=0.005)
    assert read(frame(*pieces)).area.sum() == pytest.approx(expected, rel=0.005)


def test_an_outline_in_pieces_is_found_beyond_the_window(tmp_path):
    corners = [(-9000, -9000), (9000, -9000), (9000, 9000), (-9000, 9000)]
    frame(*(line(corners[i - 1], corners[i]) for i in range(4))).to_file(tmp_path / "reserve.gpkg")
    assert hectares(tmp_path / "reserve.gpkg") == 180**2


def test_a_wide_gap_is_reported_and_closed_on_request(noticed):
    three_sides = frame(line(*SQUARE))
    assert hectares(three_sides) == 0
    assert noticed("does NOT count")
    assert noticed("exclude next to nothing")
    assert hectares(three_sides, fill=True) == 16


def test_a_ring_road_is_no_outline(tmp_path, noticed):
    roads = [line(*SQUARE, (0, 0)), line((0, 0), (-900, 0)), line((400, 400), (900, 900))]
    assert hectares(frame(*roads[:2], highway=["primary"] * 2)) == 0
    assert hectares(frame(*roads[:2], type=["track"] * 2)) == 0
    frame(*roads[:2]).to_file(tmp_path / "a.gpkg", layer="streams")
    assert hectares(tmp_path / "a.gpkg", layer="streams") == 0
    assert hectares(frame(roads[0]), fill=False) == 0
    assert not noticed("does NOT count")
    assert hectares(frame(*roads)) == 0
    assert noticed("does NOT count")
    assert hectares(frame(*roads), fill=True) == 16


def test_parcels_that_share_lines_are_filled_on_request():
    mesh = frame(line(*SQUARE[:3]), line((0, 0), (0, 400), (400, 400)), line((0, 0), (400, 400)))
    assert (hectares(mesh), hectares(mesh, fill=True)) == (0, 16)


def test_the_traced_hole_of_a_hatch_stays_open():
    hatch = box(X, Y, X + 400, Y + 400).difference(box(X + 100, Y + 100, X + 200, Y + 200))
    assert hectares(frame(hatch, *hatch.boundary.geoms)) == 15


def land_of(case):
    return allowed_land(case.site, case.exclusions, read_site(case.site), values_of(case))


def site(**layers):
    here = {"lon": 9.33, "lat": 54.34}
    return Site(**{"water": here, "demand": here, "pocc": here} | layers)


@pytest.mark.parametrize(("side_m", "is_slight"), [(40, True), (200, False)])
def test_an_exclusion_that_takes_next_to_nothing_says_so(side_m, is_slight, noticed):
    here = frame(Point(X, Y))
    area, plot = (frame(box(X, Y, X + side, Y + side)) for side in (1000, side_m))
    land_of(
        siting.Case(
            site=site(area=area, water=here, demand=here, pocc=here, cell_size_m=20),
            exclusions=[{"source": plot}],
            electrolyser={"power_mw": 2, "capacity_factor": 0.5},
        )
    )
    assert noticed("next to nothing") == is_slight


def points(*lonlat):
    return frame(*map(Point, lonlat), crs=4326, name=[f"T{n}" for n in range(1, len(lonlat) + 1)])


AREA = gpd.GeoSeries([box(9.32, 54.33, 9.34, 54.35)], crs=4326)


@given(st.integers(2, 9), st.integers(0, 8), st.booleans(), st.sampled_from([4326, 25832]))
def test_any_one_swapped_turbine_is_named(count, row, has_area, crs):
    turbines = points(*[(9.32 + 0.004 * n, 54.34) for n in range(count)]).to_crs(crs)
    turbines.loc[row % count, "geometry"] = Point(turbines.geometry[row % count].coords[0][::-1])
    with pytest.raises(InputError, match=f'swapped in "T{row % count + 1}" at [^"]*$'):
        read_site(site(turbines=turbines, area=AREA if has_area else None))


def test_strays_in_other_layers(noticed):
    with pytest.raises(InputError, match=r'site.water: .*swapped in "T2"'):
        read_site(site(area=AREA, water=points((9.33, 54.34), (54.34, 9.33))))
    read_site(site(area=AREA, pocc=points((9.33, 54.34), (9.33, 50.34))))
    assert noticed('445 km or more from the farm: "T2"')
    read_layer(
        Layer(data=points((9, 54.15), (54.15, 9))), "x", ALL, UTM, bounds=(X - 900, Y - 900, X + 900, Y + 900)
    )
    assert noticed('swapped in "T2"')


def test_a_wrong_digit_is_mentioned(notices):
    row = [(9.32, 54.34), (9.325, 54.34), (9.33, 54.34)]
    read_site(site(area=AREA, turbines=points(*row)))
    assert notices == []
    read_site(site(area=AREA, turbines=points(*row, (9.33, 54.44))))
    assert '11.1 km or more from any other turbine: "T4"' in notices[0].message


def test_a_register_that_reaches_the_mirrored_place_is_not_refused(notices):
    here = {"lon": 8.0, "lat": 10.0}
    turbines = points((8, 10), (10, 8), (10.1, 8.15), (10.2, 8.25), (10.25, 8.3))
    area = gpd.GeoSeries([box(7.99, 9.99, 8.01, 10.01)], crs=4326)
    assert (
        len(read_site(Site(area=area, turbines=turbines, water=here, demand=here, pocc=here)).turbines) == 5
    )


@pytest.mark.parametrize("fault", ["dxf-labels-as-turbines", "outline-with-label", "west-as-east"])
def test_a_faulty_case_has_the_land_of_its_clean_twin(shared, fault):
    def land(name):
        found = land_of(siting.load_case(shared / "faults" / fault / name))
        return found.allowed.sum(), *found.grid.bounds

    assert land("case.toml") == pytest.approx(land("right.toml"), abs=1)
