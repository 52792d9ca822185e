"""Each design check on either side of its threshold. One site is routed, and its plot or routes are then moved."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
import shapely
from shapely import Point

from siting.findings.finding import Severity
from siting.review.access import reachable
from siting.review.checks import review
from siting.review.coverage import coverage
from siting.review.crossings import crossings
from siting.review.ground import plot_land, protected
from siting.review.neighbours import homes, ice_throw
from siting.review.permits import permit, seveso
from siting.review.plot import off_road
from siting.routes.kind import RouteId
from siting.routes.kinds import CABLE
from siting.routes.reach import Reach
from tests.sites import ORIGIN, WIND, layer, line, make_case, plan, surroundings, write_raster

PASSED, WARNING, STOP = Severity.PASSED, Severity.WARNING, Severity.STOP
MOTORWAY_X = 2000
ROAD_Y = -100


def placed(shape):
    return shapely.transform(shape, lambda points: points + ORIGIN)


def plot_from(x, y):
    """Return a plot of 50 m whose south-west corner is here."""
    return placed(shapely.box(x, y, x + 50, y + 50))


@pytest.fixture(scope="module")
def proposal():
    """A house, a reserve, a wood and a turbine lie 900 m north of the road, well apart."""
    roads = [line((-500, ROAD_Y), (5000, ROAD_Y)), line((MOTORWAY_X, -900), (MOTORWAY_X, 900))]
    site = {
        "cell_size_m": 50,
        "country": "DE",
        "position": Point(525, 325),
        "demand": Point(1500, 300),
        "roads": layer(*roads, highway=["tertiary", "motorway"]),
        "turbines": layer(Point(4000, 800)),
        "mapped": shapely.box(-2000, -2000, 6000, 2000),
    }
    exclusions = [
        *surroundings("houses", "nature reserve"),
        {"source": layer(shapely.box(-300, 800, -200, 850)), "name": "houses"},
        {"source": layer(shapely.box(1000, 800, 1500, 850)), "name": "nature reserve"},
    ]
    with mock.patch("siting.analysis.checks.review", wraps=review) as spy:
        plan(
            site,
            exclusions=exclusions,
            terrain=[{"source": layer(shapely.box(2500, 800, 3000, 850)), "name": "wood", "factor": 1.5}],
            wind=WIND | {"hub_height_m": 100, "rotor_diameter_m": 120},
            electrolyser={"power_mw": 2},
            distribution={"modes": ["pipeline"]},
        ).summary()
    return spy.call_args.args[0]


def with_cable(proposal, *points, crossings_eur=0):
    """Return the proposal with this cable as its only route."""
    cable = placed(line(*points))
    lengths = proposal.lengths.with_routes({RouteId(CABLE): Reach(cable.length, crossings_eur=crossings_eur)})
    return replace(proposal, routes={RouteId(CABLE): cable}, lengths=lengths)


@pytest.mark.parametrize(
    ("plot", "severity", "words"),
    [
        (plot_from(500, ROAD_Y + 2.9), STOP, "on a minor road"),
        (plot_from(500, ROAD_Y + 3.1), PASSED, "3 m from the middle of the nearest minor road"),
        (plot_from(MOTORWAY_X + 5.9, ROAD_Y + 3.5), STOP, "on a motorway"),
        (plot_from(MOTORWAY_X + 6.1, 300), PASSED, "nearest motorway"),
        (placed(Point(500, ROAD_Y + 12.9)), STOP, "on a minor road"),
        (placed(Point(500, ROAD_Y + 13.1)), PASSED, "13 m"),
    ],
)
def test_the_plot_keeps_off_half_a_roads_width(proposal, plot, severity, words):
    finding = off_road(replace(proposal, plot=plot))
    assert finding.severity == severity
    assert words in finding.statement


@pytest.mark.parametrize(
    ("check", "east_edge_x", "limit_m", "y"), [(homes, -200, 180, 800), (ice_throw, 4000, 1.5 * 220, 775)]
)
@pytest.mark.parametrize(("more_m", "severity"), [(-0.5, WARNING), (-0.05, PASSED), (0.5, PASSED)])
def test_the_distances_to_homes_and_turbines(proposal, check, east_edge_x, limit_m, y, more_m, severity):
    assert check(replace(proposal, plot=plot_from(east_edge_x + limit_m + more_m, y))).severity == severity


@pytest.mark.parametrize(("check", "east_edge_x"), [(protected, 1500), (plot_land, 3000)])
@pytest.mark.parametrize(("inside_m", "severity"), [(1.5, PASSED), (2.5, WARNING)])
def test_only_the_rim_of_the_plot_may_lie_in_a_reserve_or_a_wood(
    proposal, check, east_edge_x, inside_m, severity
):
    assert check(replace(proposal, plot=plot_from(east_edge_x - inside_m, 800))).severity == severity


@pytest.mark.parametrize(("check", "edge_y"), [(protected, 800), (crossings, 800), (coverage, 2000)])
@pytest.mark.parametrize(("inside_m", "fails"), [(24, False), (26, True)])
def test_a_route_may_graze_a_reserve_or_the_end_of_the_map(proposal, check, edge_y, inside_m, fails):
    moved = with_cable(proposal, (1200, edge_y - 100), (1200, edge_y + inside_m))
    assert (check(moved).severity == WARNING) is fails


@pytest.mark.parametrize(("paid_eur", "severity"), [(56_000, PASSED), (55_990, WARNING)])
def test_a_route_pays_for_each_crossing(proposal, paid_eur, severity):
    """A minor road costs 8,000 € to cross, and a motorway 40,000 €."""
    points = (1800, 0), (1800, -200), (2200, -200), (2200, 0)
    finding = crossings(with_cable(proposal, *points, crossings_eur=paid_eur))
    assert finding.severity == severity
    assert ("1 motorway, 2 minor roads" if severity == PASSED else "56,000 €") in finding.statement


def test_a_route_that_ends_on_a_road_does_not_cross_it(proposal):
    assert crossings(with_cable(proposal, (500, 0), (500, ROAD_Y))).severity == PASSED


@pytest.mark.parametrize(
    ("kg", "words"),
    [
        (4999, "under the 5,000 kg"),
        (5000, "it is in the lower"),
        (49_999, "lower"),
        (50_000, "upper Seveso tier (from 50,000"),
    ],
)
def test_the_seveso_tiers(proposal, kg, words):
    finding = seveso(replace(proposal, design=replace(proposal.design, on_site_kg=kg)))
    assert words in finding.statement
    assert "carrier" not in finding.statement
    assert (finding.severity == PASSED) is (kg < 5000)


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ({"electrolyser_mw": 4.9, "on_site_kg": 2999, "peak_kg_per_day": 49_999}, "under the thresholds"),
        ({"electrolyser_mw": 5}, "a simplified permit"),
        ({"on_site_kg": 3000}, "a simplified permit"),
        ({"on_site_kg": 30_000}, "the full procedure"),
        ({"peak_kg_per_day": 50_000}, "the full procedure"),
    ],
)
def test_germanys_permits(proposal, figures, words):
    assert words in permit(replace(proposal, design=replace(proposal.design, **figures))).statement


@pytest.mark.parametrize(("gap_m", "severity"), [(19, PASSED), (21, WARNING)])
def test_a_plant_without_an_access_road_must_stand_beside_a_road(proposal, gap_m, severity):
    moved = replace(with_cable(proposal, (0, 0), (0, 100)), plot=plot_from(500, ROAD_Y + gap_m))
    assert reachable(moved).severity == severity


@pytest.mark.parametrize(("void_m", "fails"), [(40, False), (160, True)])
def test_a_route_may_cross_only_a_short_stretch_without_heights(proposal, tmp_path, void_m, fails):
    """The stretch lies in the middle of the route, so neither end shows it."""
    heights = np.zeros((60, 200), "float32")
    heights[:, 80 : 80 + void_m // 10] = np.nan
    dem = make_case({"dem": write_raster(tmp_path / "dem.tif", heights, -200, 600, 10)}).site.dem
    case = proposal.case.model_copy(update={"site": proposal.case.site.model_copy(update={"dem": dem})})
    finding = coverage(replace(with_cable(proposal, (0, 300), (1500, 300)), case=case))
    assert ("has no height" in finding.statement) is fails
