"""The fused pricing gives what the cost model gives cell by cell."""

import numpy as np
import pytest
import shapely
from shapely import Point

from siting.search.solve import solve
from tests.sites import WIND, layer, make_case

WALL = [{"source": layer(shapely.box(3000, -2e5, 3100, 2e5)), "barrier": True, "applies_to": ["pipeline"]}]
CASES = {
    "paper": {},
    "deducted fuel and whole trucks": {
        "parameters": {"hydrogen_tractor_fuel": "deducted", "fleet": "dedicated"}
    },
    "planning": {"preset": "planning2025", "routing": {"method": "straight"}},
    "hydraulic": {"distribution": {"pipeline": "hydraulic"}},
    "capped": {
        "preset": "planning2025",
        "routing": {"method": "straight"},
        "sizing": {"max_stored_kg": 2500},
    },
    "heat that pays here and there": {"heat": {"at": layer(Point(0, 0)), "price_eur_per_mwh": 40}},
    "partly cut off": {"terrain": WALL, "routing": {"method": "least_cost"}},
}


@pytest.mark.parametrize("name", CASES)
def test_equals_the_model_at_every_cell(name):
    site = {"area": shapely.box(0, 0, 90_000, 2000), "cell_size_m": 100}
    solution = solve(make_case(site, wind=WIND, electrolyser={"power_mw": 9}, **CASES[name]))
    count = len(solution.survey.cells)
    lengths = solution.survey.lengths_at(np.arange(count))
    exact = np.array([option.lcoh_eur_per_kg(lengths) + np.zeros(count) for option in solution.options])
    np.testing.assert_allclose(list(solution.prices.by_mode), exact, rtol=1e-6)
    np.testing.assert_allclose(solution.prices.best_eur_per_kg, exact.min(1), rtol=1e-12)
    np.testing.assert_allclose(exact[solution.prices.winner, np.arange(count)], exact.min(0), rtol=1e-6)


def test_one_delivery_of_several_bends_the_plane():
    buyers = [
        {"name": str(x), "at": layer(Point(x, -100)), "demand_kg_per_day": kg}
        for x, kg in ((5000, 3000), (-500, 60), (900, 200))
    ]
    site = {"area": shapely.box(0, 0, 90_000, 2000), "cell_size_m": 100, "demand": None}
    solution = solve(
        make_case(site, wind=WIND, electrolyser={"power_mw": 9}, customers=buyers, **CASES["planning"])
    )
    pricing, lengths = (
        solution.prices,
        solution.survey.lengths_at(np.arange(len(solution.survey.cells))),
    )
    assert pricing.bulk._bends
    for index, option in enumerate(solution.options):
        np.testing.assert_allclose(
            pricing.lowest_of(np.array([index])), option.lcoh_eur_per_kg(lengths), rtol=1e-6
        )
