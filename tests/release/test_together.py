"""Every feature with every other: all at once, and all but one."""

import copy
import json

import numpy as np
import openpyxl
import pytest
import shapely
from shapely import Point

import siting
from siting.search.saved_cell import inspect_cell
from tests.sites import layer, line, make_case, windy_year, write_series

FEATURES = {
    "planning": {"preset": "planning2025"},
    "customers": {
        "site.demand": None,
        "customers": [
            {
                "name": "Depot",
                "at": layer(Point(5000, -100)),
                "demand_kg_per_day": 150,
                "price_eur_per_kg": 13,
                "pressure_bar": 350,
            },
            {
                "name": "Grid",
                "at": layer(line((1500, -900), (1500, 900))),
                "price_eur_per_kg": 8,
                "modes": ["pipeline"],
            },
        ],
    },
    "store": {"distribution.storage": "hourly", "distribution.reliability": 0.95},
    "hybrid": {
        "electrolyser.technology": "pem",
        "battery": {"capacity_mwh": 1},
        "operation.import_limit_mw": 0.2,
    },
    "price_led": {"operation.strategy": "price_led", "operation.max_price_eur_per_mwh": 70},
    "hydraulic": {"distribution.pipeline": "hydraulic"},
    "by_products": {
        "heat": {"at": layer(Point(900, 700)), "price_eur_per_mwh": 60},
        "oxygen": {"price_eur_per_t": 90},
    },
    "parcels": {"site.parcels": layer(*(shapely.box(x, 0, x + 300, 600) for x in (0, 300, 600, 900)))},
    "pin": {"site.position": layer(Point(450, 350))},
    "prospects": {"prospects": {"source": layer(Point(9000, 0), Point(0, 40_000))}},
    "finance": {
        "finance.tax_rate": 0.3,
        "finance.debt_share": 0.5,
        "finance.debt_years": 10,
        "finance.construction_months": 12,
    },
    "rfnbo": {
        "rfnbo": {
            "country": "DE",
            "connection": "grid",
            "farm_start": "2027-01-01",
            "plant_start": "2028-06-01",
        },
        "rfnbo.non_qualifying_price_eur_per_kg": 3,
    },
    "risk": {"risk": {"samples": 100}},
    "npv": {"electrolyser.power_mw": "auto", "sizing": {"objective": "npv", "module_mw": 2, "max_mw": 6}},
}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder, speed = tmp_path_factory.mktemp("series"), windy_year()[::6]
    prices = write_series(folder / "prices.csv", 90 - 5 * speed, "price [EUR/MWh]")
    return make_case(
        {"cell_size_m": 100},
        wind={
            "rated_power_mw": 20,
            "power": write_series(folder / "wind.csv", 20 * np.minimum((speed / 11) ** 3, 1)),
        },
        electrolyser={"power_mw": 2},
        operation={"prices": prices},
        distribution={"modes": ["pipeline", "gh2_diesel"]},
        finance={"hydrogen_price_eur_per_kg": 9},
        routing={"method": "straight"},
    )


def with_features(case, names):
    return case.with_changes(
        {key: copy.deepcopy(value) for name in names for key, value in FEATURES[name].items()}
    )


def assert_consistent(case, folder, only):
    result = siting.run(case)
    best, summary = (
        result.best,
        json.loads((result.save(folder, only=only) / "summary.json").read_text(encoding="utf-8")),
    )
    total_eur = sum(best.costs_eur_per_year.values())
    assert best.lcoh_eur_per_kg * best.delivered_kg_per_year == pytest.approx(total_eur)
    assert sum(
        one["cost_eur_per_kg"] * one["delivered_kg_per_year"] for one in best.deliveries
    ) == pytest.approx(total_eur)
    assert sum(one["sent_kg_per_year"] for one in best.deliveries) == pytest.approx(best.produced_kg_per_year)
    assert inspect_cell(folder, best.lon, best.lat)["modes"][best.mode]["lcoh_eur_per_kg"] == pytest.approx(
        best.lcoh_eur_per_kg
    )
    if not (case.finance.tax_rate or case.rfnbo):
        sales_eur = sum(one["price_eur_per_kg"] * one["delivered_kg_per_year"] for one in best.deliveries)
        wacc = result._solution.values["wacc"]
        assert summary["finance"]["npv_eur"] == pytest.approx(
            (sales_eur - total_eur) * (1 - (1 + wacc) ** -20) / wacc, rel=1e-6
        )
    return result


@pytest.mark.parametrize(
    "without", ["planning customers", "store hydraulic pin", "finance rfnbo price_led", "npv hybrid risk"]
)
def test_all_but_some(plain, tmp_path, without):
    assert_consistent(
        with_features(plain, [name for name in FEATURES if name not in without.split()]),
        tmp_path,
        ["lengths", "case"],
    )


def test_all_at_once_with_every_file_and_in_a_batch(plain, tmp_path):
    result = assert_consistent(with_features(plain, FEATURES), tmp_path / "out", None)
    sheets = set(openpyxl.load_workbook(tmp_path / "out" / "tables.xlsx").sheetnames)
    assert {"Deliveries", "Parcels", "Wayleaves", "Prospects", "Cash flow", "Risk"} <= sheets
    (row,) = siting.batch([tmp_path / "out" / "case.toml"], tmp_path / "batch", jobs=1).table().itertuples()
    assert (row.lcoh_eur_per_kg, row.npv_eur) == pytest.approx(
        (result.best.lcoh_eur_per_kg, result.summary()["finance"]["npv_eur"])
    )
    built = result.summary()["risk"]["as_built"]
    assert (row.as_built_p90_eur_per_kg, row.loss_share) == pytest.approx(
        (built["lcoh_eur_per_kg"]["p90"], built["loss_share"])
    )
