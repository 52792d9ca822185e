"""A made-up kind of route is routed, priced, checked, drawn and saved through its declaration alone."""

import json
import math

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from shapely import Point

import siting
from siting.findings.finding import failed, passed
from siting.outputs.map.content import map_data
from siting.routes import kinds
from siting.routes.kind import Destination, Need, RouteId, RouteKind, Scope, Upkeep, Works
from siting.search.saved_cell import inspect_cell
from tests.sites import ORIGIN, WIND, at, layer, line, local, lonlat, run

WELL = (505, 1305)
EUR_PER_M_AND_MW, YEARS, UPKEEP_SHARE, WACC = 400, 25, 0.02, 0.07
ANNUITY = WACC / (1 - (1 + WACC) ** -YEARS)


def not_too_long(laid):
    if laid.reach.length_m > 1000:
        return failed("co2_length", f"The CO2 pipe is {laid.reach.length_m:.0f} m long.", "Move the plant.")
    return passed("co2_length", "The CO2 pipe is short.")


def declare(monkeypatch, scope, destinations):
    """Its name ends in a digit, which once made it the second customer's "co"."""
    works = Works(
        called="CO2 pipe",
        destinations=destinations,
        laid_like="water",
        eur_per_m=lambda load, values: EUR_PER_M_AND_MW * load.electrolyser_mw,
        upkeep=lambda values: Upkeep(YEARS, share_of_capex=UPKEEP_SHARE),
        need=Need.ALWAYS,
        checks=(not_too_long,),
    )
    kind = RouteKind("co2", "CO2 pipe", "#00aa55", scope, works)
    monkeypatch.setattr(kinds, "_DECLARED", (*kinds.route_kinds(), kind))
    return kind


@pytest.fixture
def co2(monkeypatch):
    well = Destination("the well", shapely.points([ORIGIN + WELL]))
    return declare(monkeypatch, Scope.PLANT, lambda layers: [well])


def test_it_is_priced_by_its_closed_form_and_moves_the_optimum(monkeypatch, request):
    without = run()
    request.getfixturevalue("co2")
    result = run()
    before, after = at(without, 205, 105, "pipeline"), at(result, 205, 105, "pipeline")
    length_m = 1.7 * math.dist((205, 105), WELL)  # the water pipe's detour factor
    yearly_eur = length_m * EUR_PER_M_AND_MW * 2 * (ANNUITY + UPKEEP_SHARE)
    assert after.lengths_m["co2"] == pytest.approx(length_m, rel=1e-6)
    assert after.costs_eur_per_year["co2"] == pytest.approx(yearly_eur, rel=1e-6)
    added_eur_per_kg = yearly_eur / before.delivered_kg_per_year
    assert after.lcoh_eur_per_kg == pytest.approx(before.lcoh_eur_per_kg + added_eur_per_kg, rel=1e-7)
    assert result.best.y > without.best.y
    assert result.best.lcoh_eur_per_kg == pytest.approx(result.candidates().lcoh_eur_per_kg.min(), rel=1e-6)


def test_it_follows_the_crossing_rules_of_its_laying(co2):
    wall = shapely.box(300, 800, 700, 820)
    terrain = [
        {"source": layer(wall), "barrier": True, "applies_to": ["water"]},
        {"source": layer(line((-9000, 1000), (9000, 1000))), "crossing_eur": 7000, "applies_to": ["water"]},
    ]
    result = run({"position": layer(Point(505, 595))}, terrain=terrain)
    drawn = {
        route.kind: local(shape) for route, _, shape in result._solution.routes(result._solution.optimum)
    }
    round_the_wall_m = shapely.LineString([(505, 595), (700, 800), (700, 820), WELL]).length
    assert not drawn[co2].intersects(wall)
    assert drawn[co2].length == pytest.approx(round_the_wall_m, rel=0.03)
    assert result.best.crossings_eur["co2"] == 7000


def test_its_own_check_and_the_general_ones_judge_it(co2):
    marsh = {"source": layer(shapely.box(-2000, 800, 3000, 1000)), "name": "marsh"}
    findings = {one["code"]: one for one in run(exclusions=[marsh]).findings}
    assert (findings["co2_length"]["severity"], findings["co2_length"]["remedy"]) == (
        "warning",
        "Move the plant.",
    )
    assert "The CO2 pipe runs 200 m through" in findings["crossings"]["text"].replace("201 m", "200 m")


def test_it_is_drawn_and_saved_and_read_back(co2, tmp_path):
    result = run({"cell_size_m": 50}, wind=WIND, electrolyser={"power_mw": "auto"}, risk={"samples": 50})
    folder = result.save(tmp_path)
    saved = gpd.read_file(folder / "design.gpkg", layer="routes").set_index("kind").loc["co2"]
    assert (saved.label, local(saved.geometry).coords[-1]) == ("CO2 pipe", pytest.approx(WELL))
    with rasterio.open(folder / "lengths.tif") as bands:
        band = bands.read(bands.descriptions.index("co2_length_m") + 1)
    assert np.nanmin(band) == pytest.approx(1.7 * math.dist((525, 575), WELL), rel=1e-6)
    data = map_data(result._solution)
    assert data["routeStyles"]["co2"] == ["CO2 pipe", "#00aa55"]
    assert "co2" in [route["kind"] for route in data["places"][0]["routes"]]
    assert "co2 pipe" in (folder / "report.html").read_text(encoding="utf-8").lower()
    assert json.loads((folder / "summary.json").read_text(encoding="utf-8"))["best"]["lengths_m"]["co2"] > 0
    read_back = inspect_cell(folder, *lonlat(125, 125))["best"]
    assert read_back["lcoh_eur_per_kg"] == pytest.approx(at(result, 125, 125).lcoh_eur_per_kg, rel=1e-7)


def test_a_kind_can_have_one_route_for_each_customer(monkeypatch):
    kind = declare(
        monkeypatch,
        Scope.CUSTOMER,
        lambda layers: [Destination(one.key, one.shapes) for one in layers.customers],
    )
    places = {"near": (1500, -100), "far": (4000, -100)}
    customers = [
        {"name": name, "at": layer(Point(xy)), "demand_kg_per_day": 200} for name, xy in places.items()
    ]
    result = run({"demand": None, "cell_size_m": 100}, customers=customers)
    plant = np.array([result.best.x, result.best.y]) - ORIGIN
    found = [one["lengths_m"]["co2"] for one in result.best.deliveries]
    assert found == pytest.approx([1.7 * math.dist(plant, xy) for xy in places.values()], rel=1e-6)
    assert RouteId(kind, 1) in result._solution.option.routes
    assert any(
        one["text"].startswith("far: The CO2 pipe is")
        for one in result.findings
        if one["code"] == "co2_length"
    )


def test_a_cell_without_it_is_no_candidate(co2):
    ring = shapely.box(-50, -50, 300, 650).boundary
    fence = [{"source": layer(ring), "barrier": True, "applies_to": ["water"]}]
    with pytest.raises(siting.InfeasibleError, match="no co2 route"):
        run({"cell_size_m": 50}, terrain=fence)  # The water is inside the ring, and the well is outside.
