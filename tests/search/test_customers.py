"""Contracts and several customers, against a linear programme, brute force and closed forms."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, sparse
from shapely import Point

import siting
from siting.energy.production import Plant
from siting.search.customers.assignment import cheapest_split
from siting.search.objective import objective_of
from siting.search.saved_cell import inspect_cell
from siting.search.solve import solve
from tests import reference
from tests.reference import yearly
from tests.sites import WIND, checks, layer, line, lonlat, make_case, routes, run, windy_year, write_series

SMALL = {"cell_size_m": 200, "demand": None}
KG_PER_MWH = 700 / 33.33


def customer(name, x, y, kg_per_day=None, **more):
    return {"name": name, "at": layer(Point(x, y)), "demand_kg_per_day": kg_per_day, **more}


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    """A farm that always gives its rating, so that closed forms hold."""
    path = write_series(tmp_path_factory.mktemp("steady") / "power.csv", np.full(8760, 20.0))
    return {"wind": {"rated_power_mw": 20, "power": path}, "electrolyser": {"power_mw": 2}}


def least_cost_plant(wind_mw, kg_per_day, reliability, fixed_eur):
    """The paper's pipeline plant with a store, as a linear programme. Gives its size and LCoH.

    The variables are the size, the store, and for each hour the output, the level and what is served.
    """
    hours, wanted_kg = len(wind_mw), kg_per_day / 24 / 0.995
    one, eye, nothing = np.ones((hours, 1)), sparse.eye(hours), sparse.csr_array((hours, hours))
    step = eye - sparse.eye(hours, k=-1) - sparse.eye(hours, k=hours - 1)
    limits = sparse.block_array(
        [
            [-KG_PER_MWH * one, 0 * one, eye, nothing, nothing],
            [0 * one, -one, nothing, eye, nothing],
            [None, None, None, None, -one.T],
        ]
    )
    per_kg = (1 / KG_PER_MWH / 0.986 + reference.compression(40) / 1000) * 55 + 0.014 * (
        2.52 + yearly(0.6, 10, 0)
    )
    per_mw = yearly(1e6, 10, 0.03) + yearly(150e3, 50, 0.01)
    found = optimize.linprog(
        np.r_[per_mw, yearly(500, 20, 0.02), np.full(hours, per_kg * 8760 / hours), np.zeros(2 * hours)],
        limits,
        np.r_[np.zeros(2 * hours), -reliability * wanted_kg * hours],
        sparse.hstack([0 * one, 0 * one, -eye, step, eye]),
        np.zeros(hours),
        [(0, None)] * 2
        + [(0, mw * KG_PER_MWH) for mw in wind_mw]
        + [(0, None)] * hours
        + [(0, wanted_kg)] * hours,
    )
    mw = found.x[0]
    compressor_eur = yearly(15_000 * (reference.compression(40) * mw * KG_PER_MWH) ** 0.6098 * 2.5, 15, 0.04)
    return mw, (found.fun + compressor_eur + fixed_eur) / (reliability * kg_per_day * 365)


def test_a_contract_gets_the_plant_of_a_linear_programme(tmp_path):
    wind_mw = 23.8 * np.minimum((windy_year()[:2190] / 11) ** 3, 1)
    best = run(
        SMALL,
        customers=[customer("Works", 5000, -100, 840)],
        wind={"rated_power_mw": 23.8, "power": write_series(tmp_path / "power.csv", np.tile(wind_mw, 4))},
        electrolyser={"power_mw": "auto"},
        distribution={"modes": ["pipeline"], "storage": "hourly", "reliability": 0.99},
    ).best
    pipe_m, water_m = best.lengths_m["pipeline"], best.lengths_m["water"]
    fixed_eur = yearly(292.152 * np.exp(0.16) * pipe_m, 40, 0) + 5 * pipe_m + yearly(115 * water_m, 10, 0)
    mw, lcoh = least_cost_plant(wind_mw, 840, 0.99, fixed_eur + best.costs_eur_per_year["cable"])
    assert best.lcoh_eur_per_kg == pytest.approx(lcoh, rel=0.003)
    assert best.electrolyser_mw == pytest.approx(mw, rel=0.02)
    assert best.delivered_kg_per_year == pytest.approx(0.99 * 840 * 365, rel=0.002)


@pytest.mark.parametrize("preset", ["reichartz2023", "planning2025"])
def test_one_customer_who_takes_all_is_site_demand(preset):
    tables = {
        "preset": preset,
        "wind": WIND,
        "electrolyser": {"power_mw": "auto"},
        "finance": {"hydrogen_price_eur_per_kg": 9},
    }
    short, long = (
        run({"cell_size_m": 200}, **tables),
        run(SMALL, customers=[customer("Demand", 5000, -100)], **tables),
    )
    for mode, design in short.modes.items():
        named = [one | {"surplus_counts_as_sold": False} for one in design.deliveries]
        assert long.modes[mode] == replace(design, deliveries=named)
    assert long.summary()["finance"] == short.summary()["finance"]


def test_what_nobody_buys_is_not_made_and_earns_nothing(steady):
    result = run(
        SMALL,
        customers=[customer("Depot", 5000, -100, 400, price_eur_per_kg=9, modes=["pipeline"])],
        **steady,
    )
    best, kg = result.best, 400 * 365
    assert (best.delivered_kg_per_year, best.produced_kg_per_year) == pytest.approx((kg, kg / 0.995))
    assert best.costs_eur_per_year["electricity"] == pytest.approx(kg / 0.995 / KG_PER_MWH / 0.986 * 55)
    npv_eur = (9 - best.lcoh_eur_per_kg) * kg * (1 - 1.07**-20) / 0.07
    assert result.summary()["finance"]["npv_eur"] == pytest.approx(npv_eur)


def test_shared_equipment_is_paid_once_and_the_customers_costs_sum_to_the_whole(steady):
    trucked = {"modes": ["gh2_diesel"]}
    one = run(SMALL, customers=[customer("A", 5000, -100, 700, **trucked)], **steady).best
    two = run(
        SMALL,
        customers=[customer("A", 5000, -100, 300, **trucked), customer("B", 5000, -100, 400, **trucked)],
        **steady,
    ).best
    assert two.costs_eur_per_year == pytest.approx(one.costs_eur_per_year)
    compressor_eur = yearly(15_000 * (reference.compression(500) * 700 / 24 / 0.995) ** 0.6098 * 3, 15, 0.04)
    assert two.costs_eur_per_year["compressor"] == pytest.approx(compressor_eur, rel=1e-5)
    mixed = run(SMALL, customers=[customer("A", 1100, 0, 600), customer("B", 0, 90_000, 300)], **steady).best
    assert [(d["customer"], d["mode"][:3]) for d in mixed.deliveries] == [("A", "pip"), ("B", "gh2")]
    assert mixed.mode == "pipeline"
    total_eur = sum(d["cost_eur_per_kg"] * d["delivered_kg_per_year"] for d in mixed.deliveries)
    assert total_eur == pytest.approx(sum(mixed.costs_eur_per_year.values()))


def test_a_series_is_served_hour_by_hour_and_a_shortage_is_said(steady, tmp_path):
    wanted_kg = np.where(np.arange(8760) % 24 < 8, 60.0, 5.0)
    demand = write_series(tmp_path / "demand.csv", wanted_kg, "demand [kg/h]")
    result = run(
        SMALL, customers=[customer("Depot", 5000, -100, demand=demand, modes=["pipeline"])], **steady
    )
    served_kg = np.minimum(wanted_kg, 2 * KG_PER_MWH * 0.995).sum()
    assert result.best.delivered_kg_per_year == pytest.approx(served_kg)
    assert checks(result)["contracts"][0] is False
    assert f"only {served_kg / wanted_kg.sum():.0%}" in " ".join(result.warnings)


def test_pressure_connection_and_entry_fees(steady):
    def costs(**terms):
        return run(
            SMALL, customers=[customer("Grid", 5000, -100, modes=["pipeline"], **terms)], **steady
        ).best.costs_eur_per_year

    found = costs(pressure_bar=70, connection_eur=3e5, entry_fee_eur_per_kw_year=25, entry_fee_eur_per_kg=0.1)
    kg_h = 2 * KG_PER_MWH
    assert found["connection"] == pytest.approx(yearly(3e5, 40, 0))
    assert found["entry_fee"] == pytest.approx(25 * kg_h * 39.4 + 0.1 * kg_h * 8760, rel=1e-3)
    assert found["compressor_energy"] == pytest.approx(
        reference.compression(80) * kg_h * 8760 * 0.055, rel=1e-5
    )
    assert "compressor_at_customer" in costs(pressure_bar=350)


@pytest.mark.parametrize("method", ["straight", "least_cost"])
def test_a_network_is_joined_where_it_is_nearest(steady, method):
    network = layer(line((3000, -400_000), (3000, 400_000)), line((-9000, 0), (-9000, 50)))
    grid = {"name": "Grid", "at": network, "modes": ["pipeline"]}
    result = run(SMALL, customers=[grid], routing={"method": method}, **steady)
    (x, y), (end_x, end_y) = routes(result)["pipeline"].coords
    assert (end_x, end_y) == pytest.approx((3000, y), abs=0.01)
    assert result.best.lengths_m["pipeline"] == pytest.approx(
        (3000 - x) * (1.4 if method == "straight" else 1.05), rel=1e-5
    )


def by_brute_force(solution, sizes_mw):
    """The best merit of every set of customers, every mode for each, every size and every cell."""
    case, lengths = (
        solution.case,
        solution.survey.lengths_at(np.arange(len(solution.survey.cells))[:, None]),
    )
    choices = [(*modes, *[None] * case.buyers[modes[0].customer].optional) for modes in solution.problem.menu]
    schemes = (tuple(filter(None, scheme)) for scheme in itertools.product(*choices))
    options = (
        solution.factory.batch(scheme, Plant(electrolyser_mw=sizes_mw)) for scheme in schemes if scheme
    )
    return min(objective_of(case, option, lengths)[0].min() for option in options)


@pytest.fixture(scope="module")
def gusty(tmp_path_factory):
    return write_series(
        tmp_path_factory.mktemp("gusty") / "power.csv", 60 * np.minimum((windy_year()[:400] / 11) ** 3, 1)
    )


@pytest.mark.parametrize("seed", range(8))
def test_position_size_customers_and_modes_equal_brute_force(gusty, seed):
    rng = np.random.default_rng(seed)
    count, modes = (
        (6, ["gh2_diesel"]) if seed == 7 else (3, ["pipeline", "gh2_diesel", "lh2_diesel", "lohc_diesel"])
    )
    dear = 1.9 if seed % 2 else 1
    customers = [
        customer(
            str(i),
            *(10 ** rng.uniform(3, 5.2) * rng.choice([-1, 1], 2) * rng.uniform(0.3, 1, 2)),
            10 ** rng.uniform(2, 3.6),
            price_eur_per_kg=dear * rng.uniform(4, 8),
            optional=bool(seed == 7 or (i and rng.random() < 0.6)),
        )
        for i in range(count)
    ]
    case = make_case(
        SMALL | {"area": shapely.box(0, 0, 6000, 4000), "cell_size_m": 500},
        preset="planning2025" if seed % 2 else "reichartz2023",
        customers=customers,
        wind={"rated_power_mw": 60, "power": gusty},
        electrolyser={"power_mw": "auto"},
        sizing={"objective": "lcoh" if seed in (0, 1) else "npv", "module_mw": 2, "max_mw": 24},
        distribution={"modes": modes},
        routing={"method": "straight", "trucks": "straight"},
    )
    solution = solve(case)
    found, scale = objective_of(case, solution.option, solution.lengths)
    assert found == pytest.approx(by_brute_force(solution, np.arange(2.0, 25, 2)), abs=1e-6 * scale)


@settings(max_examples=20)
@given(st.integers(1, 5), st.integers(1, 4), st.integers(0, 99))
def test_the_split_among_carriers_is_the_cheapest(members, carriers, seed):
    tables = np.random.default_rng(seed).choice([*range(1, 30), np.inf], (carriers, 2**members))
    splits = (
        [sum(1 << i for i in range(members) if owners[i] == carrier) for carrier in range(carriers)]
        for owners in itertools.product(range(carriers), repeat=members)
    )
    lowest, split = (
        min(tables[range(carriers), split].sum() for split in splits),
        cheapest_split(list(tables)),
    )
    assert lowest == (np.inf if split is None else tables[range(carriers), split].sum())
    assert split is None or sum(split) == 2**members - 1


def test_an_optional_customer_is_served_only_if_it_pays(steady):
    def served(price):
        buyers = [
            customer("Near", 1100, 0, 500, price_eur_per_kg=9),
            customer("Far", 0, 60_000, 300, price_eur_per_kg=price, optional=True),
        ]
        result = run(SMALL, customers=buyers, sizing={"objective": "npv"}, **steady)
        return [d["customer"] for d in result.best.deliveries], any(
            "Not served" in text for text in result.notices
        )

    assert served(2.5) == (["Near"], True)  # less than its electricity
    assert served(9) == (["Near", "Far"], False)


def test_twelve_customers_run_and_thirteen_are_refused(steady):
    buyers = [customer(f"={i}<b>", 900 * i, 400 * i - 100, 50) for i in range(13)]
    assert len(run(SMALL, customers=buyers[:12], **steady).best.deliveries) == 12
    with pytest.raises(siting.InputError, match="12"):
        make_case(SMALL, customers=buyers, **steady)


@pytest.mark.parametrize(
    ("site", "buyers", "words"),
    [
        ({}, [customer("A", 0, 0)], "both site.demand and"),
        (SMALL, [customer("A", 0, 0, 5), customer("A", 9, 9, 5)], "used twice"),
        (SMALL, [customer("A", 0, 0), customer("B", 9, 9)], "both take any amount"),
        (SMALL, [], "site.demand is missing"),
        (SMALL, [customer("A", 0, 0, modes=["barge"])], r"customers\[1\].modes"),
        (SMALL, [customer("A", 0, 0, 5000, price_eur_per_kg=9), customer("B", 9, 9, 5)], 'nothing for "B"'),
        (
            SMALL | {"roads": None},
            [customer("A", 0, 0, 5), customer("B", 9, 9, 5, modes=["gh2_diesel"])],
            'reaches the customer "B"',
        ),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(steady, site, buyers, words):
    with pytest.raises(siting.SitingError, match=words):
        run(site, customers=buyers, **steady)


def test_saved_results_carry_the_customers_and_inspect_prices_them_again(steady, tmp_path):
    buyers = [
        customer("=Near<b>", 1100, 0, 600, price_eur_per_kg=8),
        customer("Far", 5000, -100, 30, price_eur_per_kg=12),
    ]
    heat = {"at": layer(Point(500, 700)), "price_eur_per_mwh": 60}
    result = run(
        SMALL, customers=buyers, heat=heat, risk={"samples": 100}, routing={"method": "least_cost"}, **steady
    )
    result.save(tmp_path)
    cell, own = inspect_cell(tmp_path, *lonlat(100, 100))["best"], result.at(*lonlat(100, 100))
    assert cell["lcoh_eur_per_kg"] == pytest.approx(own.lcoh_eur_per_kg)
    assert [d["mode"] for d in cell["deliveries"]] == [d["mode"] for d in own.deliveries]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "=Near&lt;b&gt;" in report
    assert "Near<b>" not in report + (tmp_path / "map.html").read_text(encoding="utf-8")
    assert siting.run(tmp_path / "case.toml").best == result.best
    risk = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["risk"]
    assert risk["p10_eur_per_kg"] < risk["p90_eur_per_kg"]
