"""With the fleet and the stores that were priced, the hydrogen that was priced arrives."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Point

import siting
from siting.case.preset import preset_values
from siting.costs.lcoh import Option
from siting.energy.production import constant_efficiency
from tests.costs import haulage
from tests.costs.bare import even_lengths, mode_of
from tests.sites import line, plan, windy_year, write_series

SHARE = np.minimum((windy_year() / 11) ** 3, 1) * (windy_year() > 3)
HANDLING_H = {"gh2": 1.5, "lh2": 3, "lohc": 1.5}
KEPT = {"gh2": 0.995, "lh2": 0.9645 * 0.95, "lohc": 0.99 * 0.99 * 0.995}  # the paper's table A1
WAIT_H, USABLE = 12, 0.7


def designed(folder, mode, mw, km, **tables):
    wind = {"rated_power_mw": 4 * mw, "power": write_series(folder / "wind.csv", 4 * mw * SHARE)}
    site = {
        "cell_size_m": 100,
        "roads": line((-500, -100), (1000 * km, -100)),
        "demand": Point(1000 * km, -100),
    }
    routing = {"method": "straight"}
    return plan(
        site,
        wind=wind,
        electrolyser={"power_mw": mw},
        distribution={"modes": [mode]},
        routing=routing,
        **tables,
    ).best


def played(design, wait_h, trailers=0, store_share=1):
    """The plant runs at its rated output whenever the wind allows, until it has made the year's hydrogen."""
    kg_per_h, carrier = design.peak_kg_per_day / 24, design.mode.split("_")[0]
    made_kg = np.minimum(np.cumsum(kg_per_h * np.minimum(4 * SHARE, 1)), design.produced_kg_per_year)
    assert made_kg[-1] == design.produced_kg_per_year
    fleet = np.diff(made_kg, prepend=0).tolist(), int(design.trailers) + trailers, design.trailer_load_kg
    road_m = design.lengths_m["road"]
    trip = (
        (design.lengths_m["drive"] - road_m) / 50_000 + road_m / 30_000,
        HANDLING_H[carrier],
        wait_h,
        kg_per_h,
    )
    if carrier == "gh2":
        return haulage.swapping(*fleet, store_share * USABLE * design.storage_kg, *trip), trip[0]
    return haulage.pumping(*fleet, store_share * design.storage_kg, design.customer_storage_kg, *trip), trip[
        0
    ]


@pytest.mark.parametrize(
    ("mode", "mw", "km"),
    [
        ("gh2_diesel", 0.5, 5), ("gh2_diesel", 2, 40), ("gh2_hydrogen", 10, 150), ("gh2_diesel", 40, 300),
        ("lh2_diesel", 2, 100), ("lh2_diesel", 40, 300), ("lohc_diesel", 1, 20), ("lohc_hydrogen", 20, 200),
    ],
)  # fmt: skip
def test_the_priced_hydrogen_arrives_for_the_priced_hours(tmp_path, mode, mw, km):
    design, (carrier, fuel) = designed(tmp_path, mode, mw, km), mode.split("_")
    rng = random.Random(1)
    for wait_h in (lambda: WAIT_H, lambda: rng.uniform(0, WAIT_H)):
        year, drive_h = played(design, wait_h)
        assert year.lost_kg < 1e-4 * design.produced_kg_per_year
        assert (
            0 <= design.delivered_kg_per_year / KEPT[carrier] - year.arrived_kg < 1.2 * design.trailer_load_kg
        )
        assert year.most_on_site_kg <= design.on_site_kg
    hours, km_driven = (
        year.trips * (2 * drive_h + 2 * HANDLING_H[carrier] + 1),
        year.trips * design.lengths_m["drive"] / 500,
    )
    hire_eur, fuel_eur = {"diesel": (28, 0.29 * 1.5), "hydrogen": (50, 0.06 * 10)}[fuel]
    paid = {
        "tractors": hours * hire_eur,
        "driver_and_fuel": hours * 46.8 + km_driven * fuel_eur,
        "tolls": km_driven * 0.2,
    }
    assert {name: design.costs_eur_per_year[name] for name in paid} == pytest.approx(
        paid, rel=1.3 / year.trips
    )
    assert design.trailers == int(design.trailers) >= (2 if carrier == "gh2" else 1)


@pytest.mark.parametrize(("mode", "mw", "km"), [("gh2_diesel", 10, 150), ("lohc_diesel", 20, 200)])
def test_with_a_trailer_fewer_or_a_smaller_store_it_does_not(tmp_path, mode, mw, km):
    design = designed(tmp_path, mode, mw, km)
    assert played(design, lambda: WAIT_H, trailers=-1)[0].lost_kg > 0.01 * design.produced_kg_per_year
    assert played(design, lambda: WAIT_H, store_share=0.7)[0].lost_kg > 0.002 * design.produced_kg_per_year


def test_a_small_plant_takes_small_trailers_and_a_large_one_large(tmp_path):
    small, large = designed(tmp_path, "gh2_diesel", 0.5, 5), designed(tmp_path, "gh2_diesel", 40, 300)
    assert (small.trailers, round(small.trailer_load_kg), large.trailer_load_kg) == (2, 367, 1100)
    only_large = designed(tmp_path, "gh2_diesel", 0.5, 5, parameters={"gh2_trailer_sizes": 1})
    assert only_large.lcoh_eur_per_kg > small.lcoh_eur_per_kg + 1


def test_the_search_obeys_a_cap_on_stored_hydrogen(tmp_path):
    def best(**sizing):
        wind = {"rated_power_mw": 200, "power": write_series(tmp_path / "wind.csv", 200 * SHARE)}
        tables = {
            "wind": wind,
            "electrolyser": {"power_mw": "auto"},
            "distribution": {"modes": ["gh2_diesel"]},
        }
        return plan({"cell_size_m": 100}, sizing=sizing, **tables).best

    free, capped = best(), best(max_stored_kg=4999)
    assert capped.on_site_kg <= 4999 < free.on_site_kg
    assert capped.on_site_kg == pytest.approx(
        capped.storage_kg + (capped.trailers - 1) * capped.trailer_load_kg
    )
    assert capped.lcoh_eur_per_kg > free.lcoh_eur_per_kg
    with pytest.raises(siting.InfeasibleError, match=r"more than sizing\.max_stored_kg"):
        best(max_stored_kg=100)


@settings(max_examples=60)
@given(
    mode=st.sampled_from(["gh2_diesel", "lh2_hydrogen", "lohc_diesel"]),
    mw=st.floats(0.2, 60),
    cap_kg=st.sampled_from([0, 1500, 3000, 5000, 9000]),
    store_eur=st.floats(100, 2000),
)
def test_no_cost_falls_as_the_drive_grows(mode, mw, cap_kg, store_eur):
    values = preset_values(
        "planning2025", {"max_stored_kg": cap_kg, "gh2_storage_capex_eur_per_kg": store_eur}
    )
    lengths = even_lengths(500, 500, 100, 0, np.linspace(0, 1.5e6, 3000), 50)
    lcoh = Option((mode_of(mode, values),), constant_efficiency(mw, 0.7, values), values).lcoh_eur_per_kg(
        lengths
    )
    assert (lcoh[1:] >= lcoh[:-1] - 1e-12).all()
