"""What follows from `site.roads` under the planning preset."""

import pytest
import shapely
from shapely import Point

import siting
from tests.sites import at, checks, layer, line, plan, routes, run

SOUTH = line((-3000, -100), (5000, -100))
COARSE = {"cell_size_m": 20}
GAS = {"modes": ["gh2_diesel"]}


def north_south(x):
    return line((x, -40_000), (x, 40_000))


def test_a_pipelines_plant_gets_a_road_too():
    site, tables = (
        COARSE | {"roads": layer(line((-3000, -900), (5000, -900)), highway=["tertiary"])},
        {"distribution": {"modes": ["pipeline"]}},
    )
    planned, paper = plan(site, **tables), run(site, **tables)
    design = at(planned, 510, 310)
    assert design.lengths_m["road"] == pytest.approx(1210 * 1.05, rel=0.005)
    assert design.costs_eur_per_year["road"] == pytest.approx(1210 * 1.05 * 831 * 0.07246, rel=0.005)
    assert set(routes(planned)) == {"cable", "water", "road", "pipeline"}
    assert (checks(planned)["reachable"][0], checks(paper)["reachable"][0]) == (True, False)


def test_without_roads_a_length_is_assumed_and_said():
    result = plan(COARSE | {"roads": None})
    assert (result.best.mode, result.best.lengths_m["road"]) == ("pipeline", 500)
    assert "500 m is assumed" in result.warnings[0]


def test_no_plot_touches_a_road():
    road = line((-500, 313), (5000, 290))
    site = {"roads": road, "water": Point(105, 310), "pocc": Point(105, 310)}
    planned, paper = plan(site, distribution=GAS), run(site, distribution=GAS)
    assert planned.candidates().distance(layer(road).geometry[0]).min() == pytest.approx(25 + 8, abs=0.5)
    assert (checks(planned)["off_road"][0], checks(paper)["off_road"][0]) == (True, False)


@pytest.mark.parametrize("method", ["least_cost", "straight"])
@pytest.mark.parametrize(
    ("tags", "eur"),
    [
        ({"highway": "motorway"}, 40_000), ({"railway": "rail"}, 60_000), ({"highway": "primary"}, 20_000),
        ({"highway": "residential"}, 8000), ({"highway": "track"}, 1500), ({"highway": "footway"}, 0),
        ({"highway": "primary", "tunnel": "yes"}, 0), ({"railway": "abandoned"}, 0),
    ],
)  # fmt: skip
def test_cables_and_pipes_pay_to_pass_under_by_class(tags, eur, method):
    columns = {key: [None, value] for key, value in tags.items()} | {
        "highway": ["tertiary", tags.get("highway")]
    }
    roads = layer(line((-500, -100), (1100, -100)), north_south(1500), osm_id=["1", "2"], **columns)
    site = {
        "cell_size_m": 50,
        "roads": roads,
        "pocc": Point(2000, 300),
        "water": Point(2100, 300),
        "demand": Point(3000, 300),
    }
    best = plan(site, routing={"method": method}, distribution={"modes": ["pipeline"]}).best
    assert best.crossings_eur == pytest.approx(
        {"cable": eur, "water": eur, "pipeline": eur, "road": 0}, rel=1e-5
    )


@pytest.mark.parametrize("between", [{"highway": "motorway"}, {"railway": "rail"}])
def test_an_access_road_crosses_no_motorway_or_railway(between):
    """The near road lies beyond it. Both lead to the demand, the far one over a bridge."""
    far = line((-500, 1500), (5000, 1500), (5000, 0))
    roads = layer(
        line((-3000, -200), (5000, -200)), far, line((5000, 0), (5000, -200)), line((-40_000, -100), (40_000, -100)),
        highway=["tertiary"] * 3 + [between.get("highway")], railway=[None] * 3 + [between.get("railway")],
        bridge=[None, None, "yes", None], maxweight=[None, None, "60", None],
    )  # fmt: skip
    site = COARSE | {"roads": roads, "demand": Point(4000, -200)}
    planned, paper = plan(site, distribution=GAS), run(site, distribution=GAS)
    assert routes(planned)["road"].coords[-1][1] == pytest.approx(1500)
    assert checks(planned)["reachable"][0]
    assert "on the level" in checks(paper)["reachable"][1]


def with_short_cut(**tags):
    """From the site a kilometre of tagged road leads on to the demand; the way round is 4 km longer."""
    lines = [
        line((-500, -100), (2000, -100)),
        line((2000, -100), (3000, -100)),
        line((3000, -100), (5000, -100)),
    ]
    lines.append(line((2000, -100), (2000, -2100), (3000, -2100), (3000, -100)))
    columns = {key: [None, value, None, None] for key, value in tags.items()}
    columns["highway"] = ["tertiary", tags.get("highway", "tertiary"), "tertiary", "tertiary"]
    return {"cell_size_m": 100, "roads": layer(*lines, **columns)}


CLOSED = [
    {"maxweight": "7.5"}, {"maxweight": "30 t"}, {"maxheight": "3,8"}, {"maxheight": "12'6\""}, {"maxwidth": "2.2"},
    {"hgv": "no"}, {"access": "agricultural;forestry"}, {"motor_vehi": "no"}, {"hazmat": "no"}, {"hazmat:B": "no"},
    {"other_tags": '"hazmat:adr_tunnel_cat"=>"E"'}, {"highway": "track", "tracktype": "grade4"}, {"highway": "track"},
    {"highway": "track", "tracktype": "grade2", "surface": "grass"}, {"access": "private"}, {"hgv": "destination"},
]  # fmt: skip
OPEN = [
    {"maxweight": "44"}, {"maxweight": "0"}, {"maxheight": "default"}, {"maxheight": "4"}, {"access": "no", "hgv": "yes"},
    {"hazmat": "designated"}, {"highway": "track", "tracktype": "grade1"}, {"highway": "track", "surface": "asphalt"},
]  # fmt: skip


@pytest.mark.parametrize("tags", CLOSED + OPEN, ids=str)
def test_trucks_obey_the_tags(tags):
    design = at(plan(with_short_cut(**tags), distribution=GAS, routing={"method": "straight"}), 550, 250)
    assert design.lengths_m["drive"] - design.lengths_m["road"] == pytest.approx(
        4450 + 4000 * (tags in CLOSED)
    )


def test_the_paper_drives_over_a_weak_bridge_and_the_check_says_so():
    result = run(with_short_cut(maxweight="12"), distribution=GAS, routing={"trucks": "network"})
    assert checks(result)["reachable"] == (
        False,
        "The drive takes 1,000 m of road that is closed to a lorry (a weight limit).",
    )


def test_trucks_do_not_jump_a_closed_road():
    lines = (
        line((-500, -100), (9000, -100)),
        line((9000, -100), (9100, -100)),
        line((9100, -100), (20_000, -100)),
    )
    site = {
        "cell_size_m": 100,
        "roads": layer(*lines, hazmat=[None, "no", None]),
        "demand": Point(20_000, -100),
    }
    assert [name for name, design in plan(site).modes.items() if design] == ["pipeline"]
    with pytest.raises(siting.InfeasibleError, match=r"stop 11\.0 km short"):
        plan(site, distribution=GAS)


def test_an_access_road_starts_from_no_driveway():
    roads = layer(
        SOUTH, line((500, -100), (500, 500)), highway=["tertiary", "service"], service=[None, "driveway"]
    )
    design = at(plan(COARSE | {"roads": roads}, distribution=GAS), 590, 410)
    assert design.lengths_m["road"] == pytest.approx(510 * 1.05, rel=0.005)


def test_railways_of_a_geofabrik_layer_are_no_truck_roads():
    roads = layer(SOUTH, line((-500, 300), (5000, 300)), fclass=["tertiary", "rail"])
    assert shapely.get_coordinates(routes(run({"roads": roads}, distribution=GAS))["road"])[
        -1, 1
    ] == pytest.approx(-100)
