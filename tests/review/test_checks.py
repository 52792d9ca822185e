"""Each check passes a sound design and fails an unsound one, and what fails stands beside the headline."""

import re

import numpy as np
import pytest
import shapely
from shapely import Point
from typer.testing import CliRunner

import siting
from siting.analysis.bridge import bridge
from siting.cli import app
from tests.sites import WIND, checks, layer, line, make_case, plan, run, surroundings, write_raster

SITE = {"cell_size_m": 50}
GAS, PIPE = {"modes": ["gh2_diesel"]}, {"modes": ["pipeline"]}


def plant(mw):
    return {"power_mw": mw, "capacity_factor": 0.7}


def test_a_sound_design_has_no_warning_and_says_what_was_not_checked():
    summary = plan(SITE).summary()
    assert (summary["warnings"], summary["unconfirmed"]) == ([], [])
    severities = {one["code"]: one["severity"] for one in summary["findings"]}
    assert {severities[code] for code in ("off_road", "seveso", "permit", "plot_size")} == {"passed"}
    lacking = ("homes", "ice_throw", "crossings", "coverage", "plot_land", "slope", "protected")
    assert {severities[code] for code in lacking} == {"unknown"}


@pytest.mark.parametrize(("fleet", "passed"), [("shared", False), ("dedicated", True), ("hired", True)])
def test_a_fraction_of_a_trailer_cannot_be_filled(fleet, passed):
    result = run(SITE, electrolyser=plant(0.5), distribution=GAS, parameters={"fleet": fleet})
    assert checks(result)["trailers"][0] is passed


def test_a_pipe_that_is_too_narrow():
    site, tables = SITE | {"demand": Point(120_000, 0)}, {"electrolyser": plant(45)}
    assert not checks(run(site, distribution=PIPE, **tables))["pipe_flow"][0]
    assert checks(run(site, distribution=PIPE | {"pipeline": "hydraulic"}, **tables))["pipe_flow"][0]


def test_a_cable_that_is_too_long():
    """8 MW and their compressor draw 8.02 MW, over 9.9 km × 1.27 of (0.206 + 0.115 × 0.329) Ω/km at 20 kV."""
    far = plan(SITE | {"pocc": Point(10_875, 325)}, electrolyser=plant(8), distribution=PIPE)
    assert not checks(far)["cable_voltage"][0]
    assert "6.1%" in checks(far)["cable_voltage"][1]
    assert checks(plan(SITE, electrolyser=plant(8)))["cable_voltage"][0]


def test_crossings_that_the_paper_leaves_free():
    roads = layer(
        line((-500, -100), (5000, -100)), line((2000, -9000), (2000, 9000)), highway=["tertiary", "motorway"]
    )
    site = SITE | {"roads": roads, "demand": Point(5000, 300)}
    assert (
        "The pipeline passes under 1 motorway for nothing"
        in checks(run(site, distribution=PIPE))["crossings"][1]
    )
    assert checks(plan(site, distribution=PIPE, exclusions=surroundings()))["crossings"][0]
    own = [{"source": roads[1:], "crossing_eur": 50_000}]
    assert checks(run(site, distribution=PIPE, terrain=own, exclusions=surroundings()))["crossings"][0]


def test_a_route_through_a_lake_that_only_excludes():
    lake = {"source": layer(shapely.box(400, -50, 600, 2000)), "name": "lake"}
    assert 'through the excluded "lake"' in checks(plan(SITE, exclusions=[lake]))["crossings"][1]
    assert checks(plan(SITE, exclusions=[lake, *surroundings()], terrain=[lake | {"factor": 4}]))[
        "crossings"
    ][0]


def test_a_route_beyond_the_layers(tmp_path):
    assert (
        "beyond the land that the layers cover"
        in checks(plan(SITE | {"demand": Point(0, 9000)}, distribution=PIPE))["coverage"][1]
    )
    small = write_raster(tmp_path / "dem.tif", np.indices((40, 60), "f4").sum(0), -1000, 1000, 50)
    assert (
        "where the DEM has no height" in checks(plan(SITE | {"dem": small}, distribution=PIPE))["coverage"][1]
    )


def test_a_plot_that_is_too_small():
    assert (
        "need about 6,000 m²" in checks(plan(SITE, electrolyser=plant(20)))["plot_size"][1]
    )  # 20 × 241 + 1,200
    assert [
        checks(plan(SITE | {"footprint_m2": m2}, electrolyser=plant(20)))["plot_size"][0]
        for m2 in (5000, 6000)
    ] == [False, True]


def test_a_guessed_outline_is_mentioned_only_with_what_a_wider_area_would_save():
    def outline(result):
        return [one["text"] for one in result.findings if one["code"] == "outline"]

    site = SITE | {"area": None, "turbines": Point(500, 600), "pocc": Point(5000, 0), "water": Point(5000, 0)}
    pressing = plan(site, distribution=PIPE)
    wider = plan(site | {"area_margin_m": 1000}, distribution=PIPE)
    (text,) = outline(pressing)
    told = float(re.search(r"about ([\d.]+) €/kg", text)[1])
    assert told == pytest.approx(pressing.best.lcoh_eur_per_kg - wider.best.lcoh_eur_per_kg, abs=0.02)
    assert not outline(
        plan(site, distribution=PIPE, electrolyser=plant(30))
    )  # It spreads the pipe over more.
    assert not outline(plan(SITE, distribution=PIPE))


@pytest.mark.parametrize(
    ("days", "seveso", "permit"),
    [
        (1, "under the 5,000", "under the"),
        (2, "under the 5,000", "simplified"),
        (4, "lower", "simplified"),
        (30, "lower", "full"),
        (50, "upper", "full"),
    ],
)
def test_the_hydrogen_on_site_against_the_tiers(days, seveso, permit):
    """The paper's 2 MW make 1,008 kg a day, and a trailer of 1,100 kg stands filling."""
    result = run(SITE, distribution=GAS, parameters={"storage_days": days})
    found = checks(result)
    assert result.best.on_site_kg == pytest.approx(1008.1 * days + 1100, rel=1e-4)
    assert (seveso in found["seveso"][1], permit in found["permit"][1]) == (True, True)
    assert (found["seveso"][0], found["permit"][0]) == (days < 4, days < 2)


@pytest.mark.parametrize(
    ("zone", "passed"),
    [
        ({"name": "Wohngebäude"}, False),
        ({"homes": True}, False),
        ({"name": "village", "setback_m": 180}, True),
    ],
)
def test_the_distance_to_homes(zone, passed):
    homes = [{"source": layer(line((-500, -60), (3000, -60)))} | zone]
    assert checks(plan(SITE, exclusions=homes, distribution=GAS))["homes"][0] is passed


@pytest.mark.parametrize(("setback_m", "passed"), [(100, False), (330, True)])
def test_ice_throw(setback_m, passed):
    turbines = layer(*(Point(x, 0) for x in range(0, 1001, 250)), hub_m=[100] * 5, rotor_m=[120] * 5)
    found = checks(plan(SITE | {"turbines": turbines, "turbine_setback_m": setback_m}, distribution=GAS))[
        "ice_throw"
    ]
    assert (found[0], "330 m that ice" in found[1]) == (passed, True)


def test_a_guess_stands_until_it_is_changed_or_struck():
    case = make_case(
        SITE,
        wind=WIND,
        electrolyser={"power_mw": 2},
        guesses={"wind.weibull_scale_m_s": 7, "wind.rated_power_mw": 20},
    )
    assert siting.run(case).warnings[0] == "Still a guess: the wind and the farm's rating."
    assert siting.run(case.with_changes({"wind.weibull_scale_m_s": 7.3})).summary()["unconfirmed"] == [
        "wind.rated_power_mw"
    ]
    assert siting.run(case.with_changes({"guesses": None})).summary()["unconfirmed"] == []
    with pytest.raises(siting.InputError, match="no key of this case"):
        make_case(guesses={"site.demnd": 1})


def test_warnings_reach_terminal_map_and_report_and_survive_saving(tmp_path):
    case = make_case(
        SITE, wind=WIND, electrolyser={"power_mw": 2}, distribution=GAS, guesses={"wind.rated_power_mw": 20}
    )
    siting.run(case).save(tmp_path / "a")
    printed = (
        CliRunner()
        .invoke(app, ["run", str(tmp_path / "a" / "case.toml"), "--out", str(tmp_path / "b")])
        .stdout
    )
    page, report = ((tmp_path / "b" / name).read_text("utf-8") for name in ("map.html", "report.html"))
    for text in (
        printed.partition("Position")[0],
        page.partition('"warnings"')[2].partition("]")[0],
        report.partition("Position")[0],
    ):
        assert "Still a guess" in text
        assert "too little to fill one" in text


@pytest.mark.parametrize("power_mw", [2, "auto"])
def test_the_bridge_leads_from_the_papers_run_to_the_planned_one(power_mw):
    tables = {"wind": WIND, "electrolyser": {"power_mw": power_mw}, "parameters": {"wacc": 0.09}}
    paper, planned = run(SITE, **tables), plan(SITE, **tables)
    steps = bridge(planned._solution)
    assert (steps[0].lcoh_eur_per_kg, steps[-1].lcoh_eur_per_kg) == (
        paper.best.lcoh_eur_per_kg,
        planned.best.lcoh_eur_per_kg,
    )
    assert len(steps) == 9 + (power_mw == "auto")
    first = {"capex_eur_per_kw": 1760, "opex_share": 0.04, "lifetime_years": 25, "efficiency": 0.5874}
    first = {f"electrolyser_{name}": value for name, value in first.items()} | {
        "wacc": 0.09,
        "converter_efficiency": 1,
    }
    first |= {"converter_capex_eur_per_kw": 0, "water_treatment_capex_eur_per_m3_year": 0}
    by_hand = run(SITE, wind=WIND, electrolyser={"power_mw": paper.best.electrolyser_mw}, parameters=first)
    assert steps[1].lcoh_eur_per_kg == pytest.approx(by_hand.best.lcoh_eur_per_kg)
    assert bridge(paper._solution) == []
