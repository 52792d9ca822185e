"""Restrictions on their way from the map to the drive, the drive back and the check `reachable`."""

import networkx as nx
import numpy as np
import pytest
import shapely
from shapely import Point, box

import siting
from siting.case.preset import preset_values
from siting.inputs.geo.roads import roads_and_railways
from siting.start.draft import draft_case
from siting.start.request import Request
from siting.terrain.roads.tracing import lawful_trip
from tests.sites import ORIGIN, layer, line, routes, run
from tests.start.extracts import Extract, lon_lat

VALUES = preset_values("planning2025")
TO_FORK = line((-500, -100), (2000, -100))
SHORT_CUT = line((2000, -100), (3000, -100))
FROM_FORK = line((3000, -100), (5000, -100))
WAY_ROUND = line((2000, -100), (2000, -2100), (3000, -2100), (3000, -100))
MAPPED = {"highway": "unclassified", "maxweight": "60"}


def roads_of(*tagged):
    """Return a layer of (line, tags), whose roads have a class and a harmless limit unless the tags say otherwise."""
    rows = [MAPPED | tags for _, tags in tagged]
    keys = {key for row in rows for key in row}
    return layer(*(shape for shape, _ in tagged), **{key: [row.get(key) for row in rows] for key in keys})


def forked(**tags):
    return roads_of((TO_FORK, {}), (SHORT_CUT, tags), (FROM_FORK, {}), (WAY_ROUND, {}))


def blocked(before_m, **tags):
    """Return the only road to the customer, with 4 m of tagged road so far before it."""
    x = 5000 - before_m
    return roads_of(
        (line((-500, -100), (x - 4, -100)), {}),
        (line((x - 4, -100), (x, -100)), tags),
        (line((x, -100), (5000, -100)), {}),
    )


def trucked(roads, restrictions="obeyed", trucks="network", **parameters):
    return run(
        {"area": box(0, 0, 10, 10), "roads": roads},
        routing={"method": "straight", "trucks": trucks},
        distribution={"modes": ["gh2_diesel"]},
        parameters={"truck_restrictions": restrictions, **parameters},
    )


def verdict(result):
    (finding,) = [one for one in result.summary()["findings"] if one["code"] == "reachable"]
    return finding["severity"], finding["text"]


def detours_m(result):
    """Return by how much the ways there and back are longer than the straight road."""
    drawn = routes(result)
    straight_m = 105 + 4995
    return [
        round(way.length - straight_m) for way in (drawn["drive"], drawn.get("drive_back", drawn["drive"]))
    ]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({}, [0, 0]),
        ({"maxweight:forward": "7.5"}, [4000, 0]),
        ({"maxheight:backward": "3.5"}, [0, 4000]),
        ({"hgv:backward": "destination"}, [0, 4000]),
        ({"hgv:conditional": "no @ (Nov-Apr)"}, [4000, 4000]),
        ({"barrier": "gate"}, [4000, 4000]),
    ],
    ids=str,
)
def test_each_direction_takes_its_own_way(tags, expected):
    result = trucked(forked(**tags))
    assert detours_m(result) == expected
    assert verdict(result)[0] == "passed"


def test_a_case_that_ignores_restrictions_keeps_its_way_and_is_warned():
    result = trucked(forked(**{"maxaxleload:backward": "6", "oneway:hgv": "no"}), "ignored")
    assert detours_m(result) == [0, 0]
    assert verdict(result) == (
        "warning",
        "The way back from the drive takes 1,000 m of road that is closed to a lorry (an axle load limit).",
    )


def test_a_closed_road_with_no_way_round_stops_the_project():
    severity, text = verdict(trucked(blocked(2000, maxheight="below_default"), "ignored"))
    assert (severity, text) == (
        "stop",
        "The drive takes 4 m of road that is closed to a lorry (a height limit).",
    )


def test_a_truck_that_cannot_return_does_not_set_out():
    with pytest.raises(siting.InfeasibleError, match=r"stop 10\.0 km short"):
        run(
            {
                "area": box(0, 0, 10, 10),
                "roads": roads_of(
                    (line((-500, -100), (9900, -100)), {}),
                    (line((9900, -100), (19_900, -100)), {"hgv:backward": "no"}),
                ),
                "demand": Point(19_900, -100),
            },
            distribution={"modes": ["gh2_diesel"]},
            routing={"method": "straight"},
            parameters={"truck_restrictions": "obeyed"},
        )


@pytest.mark.parametrize(
    ("before_m", "tags", "severity", "words"),
    [
        (600, {"barrier": "gate", "locked": "yes"}, "stop", "last 604 m to the customer is closed to a lorry (a locked"),
        (100, {"barrier": "gate", "locked": "yes"}, "unknown", "a locked gate"),
        (100, {"maxheight": "3"}, "warning", "a height limit"),
        (600, {"barrier": "gate", "access": "private"}, "unknown", "passes a gate"),
        (100, {"barrier": "gate", "access": "private"}, "passed", "4 m of private"),
        (600, {"hgv:conditional": "no @ (22:00-06:00)"}, "warning", "at times"),
        (600, {"maxweight": "see sign"}, "unknown", "a weight limit whose value cannot be read"),
    ],
)  # fmt: skip
def test_an_obstacle_on_the_only_road_is_named(before_m, tags, severity, words):
    found, text = verdict(trucked(blocked(before_m, **tags)))
    assert found == severity
    assert words in text


def test_a_wide_snap_does_not_bridge_a_bollard():
    assert verdict(trucked(blocked(600, barrier="bollard"), road_snap_m=10))[0] == "stop"


@pytest.mark.parametrize(
    ("columns", "trucks", "words"),
    [
        ({}, "network", "no class or surface"),
        ({"maxweight": ["60"]}, "network", "no class or surface"),
        ({"fclass": ["tertiary"]}, "network", "no limit of weight or size"),
        ({"highway": ["tertiary"], "maxweight": [0]}, "network", "no limit of weight or size"),
        ({"highway": ["tertiary"], "maxweight": ["60"]}, "straight", "not followed along the roads"),
    ],
)
def test_no_pass_without_evidence(columns, trucks, words):
    severity, text = verdict(trucked(layer(line((-500, -100), (5000, -100)), **columns), trucks=trucks))
    assert severity == "unknown"
    assert words in text


@pytest.mark.parametrize(
    ("node", "way", "there_m", "back_m"),
    [
        ({"barrier": "cattle_grid"}, {}, 1000, 1000),
        ({"barrier": "gate", "locked": "yes"}, {}, 5000, 5000),
        ({"barrier": "bollard"}, {}, 5000, 5000),
        ({"barrier": "height_restrictor", "maxheight": "12'6\""}, {}, 5000, 5000),
        ({"ford": "yes"}, {}, 5000, 5000),
        ({}, {"maxaxleload:backward": "6"}, 1000, 5000),
        ({"barrier": "gate", "access": "yes"}, {"hgv_articulated:forward": "no"}, 5000, 1000),
    ],
    ids=str,
)
@pytest.mark.parametrize("at_m", [2500, 2501])
def test_init_passes_nodes_and_rare_tags_on(tmp_path, node, way, there_m, back_m, at_m):
    """The short cut is mapped as two ways. The node lies where they meet, or a metre within one of them."""
    extract = Extract().turbines([(-400, 0), (0, 0), (400, 0)])
    extract.node((at_m, -300), **node)
    extract.way([(2000, -300), (2500, -300)], highway="unclassified")
    extract.way([(2500, -300), (2501, -300), (3000, -300)], highway="unclassified", **way)
    extract.way([(0, -300), (2000, -300), (2000, -2300), (3000, -2300), (3000, -300)], highway="unclassified")
    draft = draft_case(Request(osm=extract.save(tmp_path / "map.osm"), demand=lon_lat(3000, -300)))
    lines = draft.layers["roads"]
    assert lines.length.sum() == pytest.approx(8000, rel=1e-3)

    west, _, east, north = lines.total_bounds
    ends = np.array([west + 2000, north]), np.array([east, north])
    trip = lawful_trip(roads_and_railways(lines, "roads"), *ends, VALUES)
    lengths_m = [shapely.LineString(points).length for points in (trip.there, trip.back)]
    assert lengths_m == pytest.approx([there_m, back_m], abs=10)


@pytest.mark.parametrize("seed", range(8))
def test_ways_on_a_grid_with_random_limits_are_those_of_networkx(seed):
    random = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(6, 6)
    place = {node: np.multiply(node, 1000) + random.uniform(-200, 200, 2) for node in grid}
    graph = nx.DiGraph()
    tagged = []
    for tail, head in grid.edges:
        is_spared = tail[0] == head[0] == 0 or tail[1] == head[1] == 5  # so that there is always a way
        forward, backward = (random.random(2) < 0.8) | is_spared
        shape = line(place[tail], place[head])
        tagged.append(
            (shape, {"maxweight:forward": 44 if forward else 12, "maxheight:backward": 4 if backward else 3})
        )
        if forward:
            graph.add_edge(tail, head, weight=shape.length)
        if backward:
            graph.add_edge(head, tail, weight=shape.length)
    roads = roads_and_railways(roads_of(*tagged), "roads")
    trip = lawful_trip(roads, ORIGIN + place[0, 0], ORIGIN + place[5, 5], VALUES)
    assert shapely.LineString(trip.there).length == pytest.approx(
        nx.dijkstra_path_length(graph, (0, 0), (5, 5))
    )
    assert shapely.LineString(trip.back).length == pytest.approx(
        nx.dijkstra_path_length(graph, (5, 5), (0, 0))
    )
