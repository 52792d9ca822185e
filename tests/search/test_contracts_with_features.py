"""Contracts where they meet a battery, a store, cold starts and other customers, against closed forms."""

import math

import numpy as np
import pytest
import shapely
from shapely import Point

from siting.analysis.operation import hourly_year
from siting.analysis.prospects import ranked_prospects
from tests import reference
from tests.reference import yearly
from tests.sites import layer, run, windy_year, write_series

SMALL = {"cell_size_m": 200, "demand": None}
KG_PER_MWH = 700 / 33.33
HOUR = np.arange(8760)
HOURLY = {"storage": "hourly", "reliability": 1}


def customer(name, kg_per_day=None, mode="pipeline", **more):
    at = layer(Point(5000, -100))
    return {"name": name, "at": at, "demand_kg_per_day": kg_per_day, "modes": [mode], **more}


def plant(tmp_path, wind_mw, power_mw=2, **electrolyser):
    path = write_series(tmp_path / "power.csv", wind_mw + np.zeros(8760))
    return {
        "wind": {"rated_power_mw": 10 * power_mw, "power": path},
        "electrolyser": {"power_mw": power_mw, **electrolyser},
    }


def by_day(tmp_path):
    return plant(tmp_path, np.where(HOUR % 24 < 12, 20.0, 0))


@pytest.mark.parametrize("distribution", [{}, HOURLY])
def test_a_battery_is_drawn_at_the_contracts_pace_and_no_power_is_paid_for_nothing(tmp_path, distribution):
    """5 kg/h need about 3 MWh a night. At full load the battery would be empty in two hours."""
    result = run(
        SMALL,
        customers=[customer("Depot", 120)],
        battery={"capacity_mwh": 4, "power_mw": 4},
        distribution=distribution,
        **by_day(tmp_path),
    )
    best = result.best
    assert best.delivered_kg_per_year == pytest.approx(120 * 365, rel=1e-4)
    assert best.kwh_per_kg == pytest.approx(1000 / KG_PER_MWH / 0.986)
    assert hourly_year(result._solution).flows.hydrogen_kg.sum() == pytest.approx(best.produced_kg_per_year)


def test_a_cold_plant_warms_up_only_for_a_buyer(tmp_path):
    wanted_kg = np.where((HOUR // 24) % 5 == 4, 15.0, 0)
    result = run(
        SMALL,
        customers=[
            customer("Depot", demand=write_series(tmp_path / "demand.csv", wanted_kg, "demand [kg/h]"))
        ],
        parameters={"alkaline_cold_start_minutes": 60, "cold_after_h": 24},
        **plant(tmp_path, 20.0, technology="alkaline"),
    )
    is_running = hourly_year(result._solution).flows.electrolyser_mw > 0
    assert np.flatnonzero(is_running & (wanted_kg == 0))[-72:].tolist() == list(range(215, 8760, 120))
    assert result.best.delivered_kg_per_year == pytest.approx(wanted_kg.sum())


def test_a_plant_with_a_full_store_and_no_demand_stands_still(tmp_path):
    wanted_kg = np.where((HOUR // 24) % 7 < 2, 15.0, 0)
    result = run(
        SMALL,
        customers=[
            customer("Depot", demand=write_series(tmp_path / "demand.csv", wanted_kg, "demand [kg/h]"))
        ],
        distribution={"storage": "hourly"},
        **plant(tmp_path, 20 * np.minimum((windy_year() / 11) ** 3, 1), technology="pem"),
    )
    year = hourly_year(result._solution)
    is_full = np.roll(year.store_level_kg(), 1) == result.best.storage_kg
    assert (resting := is_full & (wanted_kg == 0)).sum() > 2000
    assert not year.flows.electrolyser_mw[resting].any()


def test_the_store_is_for_the_contracts_whether_or_not_one_is_served(tmp_path):
    """Else a tiny contract would seem to pay, by sparing the network a store."""
    network, tables = customer("Network"), by_day(tmp_path)
    tiny = customer("Tiny", 1, optional=True)
    best = run(SMALL, customers=[network, tiny], distribution=HOURLY, **tables).best
    assert [one["customer"] for one in best.deliveries] == ["Network"]
    assert best.lcoh_eur_per_kg == pytest.approx(
        run(SMALL, customers=[network], **tables).best.lcoh_eur_per_kg
    )


def test_beside_a_store_the_rest_has_its_own_peak_and_buffer_and_is_not_stored(tmp_path):
    best = run(
        SMALL,
        customers=[customer("Works", 240), customer("Trader", mode="gh2_diesel")],
        distribution=HOURLY,
        parameters={"pipeline_store_bar": 200},
        **by_day(tmp_path),
    ).best
    firm_kg_per_h, trader = 10 / 0.995, best.deliveries[1]
    assert trader["peak_kg_per_day"] == pytest.approx(24 * (2 * KG_PER_MWH - firm_kg_per_h))
    assert trader["storage_kg"] == pytest.approx(trader["peak_kg_per_day"] / 2)
    kwh_per_kg = reference.compression(200)
    built_eur = yearly(15_000 * (kwh_per_kg * 2 * KG_PER_MWH) ** 0.6098 * 3, 15, 0.04)
    power_eur = kwh_per_kg * 12 * firm_kg_per_h * 365 / 1000 * 55
    assert best.costs_eur_per_year["storage_compressor"] == pytest.approx(built_eur + power_eur, rel=1e-4)


def test_a_pipe_is_as_wide_as_its_own_flow_needs(tmp_path):
    prospects = {"source": layer(Point(5000, -100), kg=[400]), "demand_column": "kg"}
    tables = {"prospects": prospects, "distribution": {"modes": ["pipeline"]}} | plant(tmp_path, 2000.0, 200)
    result = run(SMALL, customers=[customer("Depot", 400), customer("Network")], **tables)
    rest_mw = 200 - 400 / 0.995 / 24 / KG_PER_MWH
    depot, network = result.best.deliveries
    assert depot["pipeline_diameter_mm"] == 100
    assert network["pipeline_diameter_mm"] == pytest.approx(100 * math.sqrt(rest_mw / 50))
    # The same buyer as a prospect pays more only for a compressor of its own.
    assert 0 < ranked_prospects(result._solution).cost_eur_per_kg[0] - depot["cost_eur_per_kg"] < 0.1


def test_a_prospect_may_go_by_truck_though_no_customer_does():
    tables = {"prospects": {"source": layer(Point(60_000, 0))}}
    piped = run(SMALL, customers=[customer("Network")], **tables)
    pinned = SMALL | {"demand": Point(60_000, 0), "position": {"lon": piped.best.lon, "lat": piped.best.lat}}
    alone, (prospect,) = run(pinned).best, ranked_prospects(piped._solution).itertuples()
    assert prospect.mode == alone.mode != "pipeline"
    assert prospect.cost_eur_per_kg == pytest.approx(alone.lcoh_eur_per_kg, rel=1e-3)


@pytest.mark.parametrize(("kg_per_day", "cycles"), [(50, True), (150, False)])
def test_what_the_model_of_a_contract_leaves_out_is_said(kg_per_day, cycles):
    parameters = {"electrolyser_min_load": 0.1}
    said = " ".join(run(SMALL, customers=[customer("Depot", kg_per_day)], parameters=parameters).notices)
    assert "capacity_factor is taken as hours at full load" in said
    assert ("at most 5% of the rated output, under the lowest load of 10%" in said) == cycles


@pytest.mark.parametrize(("start_m", "said"), [(500, []), (499, []), (200, ["west, east"])])
def test_parcels_that_overlap_are_named(start_m, said):
    parcels = layer(shapely.box(0, 0, 500, 600), shapely.box(start_m, 0, 1000, 600), n=["west", "east"])
    result = run({"cell_size_m": 100, "parcels": {"data": parcels, "name_column": "n"}})
    assert [text.split(": ")[1].split(".")[0] for text in result.notices if "overlap" in text] == said
