"""Heat and oxygen, against closed forms."""

import numpy as np
import pytest
from shapely import Point

from tests.reference import yearly
from tests.sites import ORIGIN, layer, run, write_series

SITE, KG_PER_H = {"cell_size_m": 100}, 2 * 700 / 33.33
HEAT_MW = 2 * (0.97 - 0.7 * 1.202)


@pytest.fixture
def steady(tmp_path):
    wind = {"rated_power_mw": 20, "power": write_series(tmp_path / "power.csv", np.full(8760, 20.0))}
    return {"wind": wind, "electrolyser": {"power_mw": 2}, "distribution": {"modes": ["gh2_diesel"]}}


def heat(x, y, price, **more):
    return {"at": layer(Point(x, y)), "price_eur_per_mwh": price, **more}


def test_heat_is_sold_less_the_losses_of_its_main(steady):
    best = run(SITE, heat=heat(500, -300, 60), **steady).best
    main_m = 1.7 * Point(best.x, best.y).distance(Point(np.add(ORIGIN, [500, -300])))
    sold_mwh = (HEAT_MW - 15e-6 * main_m) * 8760
    assert (best.lengths_m["heat"], best.heat_mwh_per_year) == pytest.approx((main_m, sold_mwh), rel=1e-5)
    assert best.costs_eur_per_year["heat_sales"] == pytest.approx(-60 * sold_mwh, rel=1e-5)
    capex_eur = 670 * HEAT_MW**0.29 * main_m + 153_600 * HEAT_MW
    assert best.costs_eur_per_year["heat_main"] == pytest.approx(yearly(capex_eur, 40, 0.01), rel=1e-5)


def test_a_heat_buyer_moves_the_optimum_and_one_too_far_is_left(steady):
    plain, near, far = (
        run(SITE, **steady),
        run(SITE, heat=heat(1100, 0, 60), **steady),
        run(SITE, heat=heat(30_000, 0, 60), **steady),
    )
    assert near.best.x > plain.best.x + 500
    assert (far.best.x, far.best.lcoh_eur_per_kg, far.best.lengths_m["heat"]) == (
        plain.best.x,
        pytest.approx(plain.best.lcoh_eur_per_kg),
        0,
    )
    assert any("No heat is sold" in text for text in far.notices)


def test_a_seasonal_demand_caps_what_is_sold(steady, tmp_path):
    def sold_mwh(**demand):
        return run(
            SITE, heat=heat(500, 300, 200, **demand), parameters={"heat_main_loss_w_per_m": 0}, **steady
        ).best.heat_mwh_per_year

    assert sold_mwh(demand_mwh_per_year=500) == pytest.approx(500)
    assert sold_mwh(demand_mwh_per_year=2000, season="steady") == pytest.approx(2000)
    assert 1600 < sold_mwh(demand_mwh_per_year=2000) < 1900  # winter asks for more than the plant gives
    winter = write_series(tmp_path / "heat.csv", np.where(np.arange(8760) < 2000, 5.0, 0.0))
    assert sold_mwh(demand=winter) == pytest.approx(2000 * HEAT_MW)


def test_oxygen_is_a_credit_less_its_equipment(steady):
    best, tonnes = run(SITE, oxygen={"price_eur_per_t": 80}, **steady).best, KG_PER_H * 8.76 * 15.999 / 2.016
    assert best.costs_eur_per_year["oxygen_sales"] == pytest.approx(-80 * tonnes, rel=1e-3)
    equipment_eur = yearly(250_000 * (tonnes / 8.76 / 250) ** 0.6, 15, 0.04) + 0.1 * tonnes * 55
    assert best.costs_eur_per_year["oxygen_plant"] == pytest.approx(equipment_eur, rel=1e-3)
    assert run(
        SITE, oxygen={"price_eur_per_t": 80, "demand_t_per_year": 900}, **steady
    ).best.oxygen_kg_per_year == pytest.approx(9e5)
    assert run(SITE, oxygen={"price_eur_per_t": 1}, **steady).best.oxygen_kg_per_year == 0
