"""One type holds all that a run tells, and the older lists are views of it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point

import siting
from siting.findings.finding import Finding, Severity, gravest_first, note
from siting.outputs import labels
from tests.key_free import keys_in_text
from tests.sites import WIND, layer, make_case, plan, run, windy_year, write_series

COARSE = {"cell_size_m": 100}
ORDER = ["stop", "warning", "unknown", "note", "passed"]


def codes(result):
    return [finding["code"] for finding in result.findings]


@given(st.lists(st.builds(Finding, st.just("code"), st.sampled_from(Severity), st.sampled_from("abcde"))))
def test_the_gravest_comes_first_and_none_stands_twice(findings):
    ranked = gravest_first(findings)
    ranks = [ORDER.index(one.severity) for one in ranked]
    assert ranks == sorted(ranks)
    assert sorted(one.text for one in ranked) == sorted({one.text for one in findings})
    for one in ranked:
        assert ORDER.index(one.severity) == min(
            ORDER.index(o.severity) for o in findings if o.text == one.text
        )


def test_the_text_has_words_for_keys_and_leaves_file_names_alone():
    finding = note(
        "x", "customers[2].demand (wind.csv, site.roads.shp) has gaps. site.dem too.", "Set wind.power."
    )
    assert (
        finding.text
        == "The demand series of customer 2 (wind.csv, site.roads.shp) has gaps. The height model too."
    )
    assert finding.keys == ("customers[2].demand", "site.dem", "wind.power")


def test_each_finding_is_in_exactly_one_of_the_lists_for_readers():
    summary = run(COARSE | {"roads": None}, wind=WIND).summary()
    told = summary["warnings"] + summary["notices"] + summary["unchecked"]
    passes = [check["message"] for check in summary["checks"] if check["passed"]]
    assert len(told + passes) == len(set(told + passes)) == len(summary["findings"])
    assert {tuple(finding) for finding in summary["findings"]} == {
        ("code", "severity", "text", "remedy", "keys")
    }


def test_only_a_case_that_names_no_preset_is_warned_and_its_copies_too(tmp_path):
    unnamed = run(COARSE)
    assert any("too low for a real project" in text for text in unnamed.warnings)
    assert "no_preset" in codes(unnamed.with_changes({"electrolyser.power_mw": 3}))
    assert "no_preset" in codes(siting.run(unnamed.save(tmp_path, only=["case"]) / "case.toml"))
    assert "no_preset" not in codes(run(COARSE, preset="reichartz2023"))
    assert "no_preset" not in codes(unnamed.with_changes({"preset": "planning2025"}))


def test_a_dscr_under_its_target_does_not_hide_the_year_of_a_replacement():
    finance = {"hydrogen_price_eur_per_kg": 11, "debt_share": 0.6, "debt_years": 15, "debt_rate": 0.05}
    result = plan(
        COARSE,
        wind=WIND,
        electrolyser={"power_mw": 2, "technology": "pem"},
        finance=finance | {"target_dscr": 3},
    )
    money = result.summary()["finance"]
    assert money["min_dscr_after_replacements"] < 1 < money["min_dscr"] < 3
    assert {"dscr_after_replacement", "dscr_under_target"} <= set(codes(result))


def test_a_pipe_that_is_too_small_is_told_once():
    site = {"cell_size_m": 200, "demand": Point(150_000, 0)}
    plant = {"power_mw": 50, "capacity_factor": 0.6}
    result = run(
        site,
        electrolyser=plant,
        distribution={"modes": ["pipeline"]},
        parameters={"pipeline_reference_mw": 99},
    )
    assert [one["severity"] for one in result.findings if "cannot carry" in one["text"]] == ["stop"]


def test_a_surplus_that_counts_as_sold_is_said_beside_the_headline(tmp_path):
    speed = write_series(tmp_path / "wind.csv", windy_year(), "wind speed [m/s]")
    tables = {
        "wind": {"rated_power_mw": 20, "wind_speed": speed, "specific_power_w_per_m2": 300},
        "electrolyser": {"power_mw": 2},
        "finance": {"hydrogen_price_eur_per_kg": 10},
    }
    store = {"storage": "hourly", "modes": ["pipeline"]}
    paper_way = plan(COARSE, distribution=store | {"demand_kg_per_day": 300}, **tables)
    buyer = {"name": "Demand", "at": layer(Point(5000, -100)), "demand_kg_per_day": 300}
    contract = plan(COARSE | {"demand": None}, distribution=store, customers=[buyer], **tables)
    taken_share = 300 * 365 / paper_way.best.delivered_kg_per_year
    assert any(f"takes only {taken_share:.0%}" in text for text in paper_way.warnings)
    assert "surplus_counts_as_sold" not in codes(contract)
    assert contract.best.delivered_kg_per_year <= 300 * 365 < paper_way.best.delivered_kg_per_year
    assert labels.has_customers(contract.summary()["best"])
    assert not labels.has_customers(paper_way.summary()["best"])


@pytest.mark.parametrize(
    ("tables", "model"),
    [
        ({}, "duration_curve"),
        ({"oxygen": {"price_eur_per_t": 50}}, "hourly"),
        ({"electrolyser": {"power_mw": 2, "technology": "pem"}}, "hourly_power_balance"),
    ],
)
def test_the_operating_model_is_named(tables, model):
    case = make_case(COARSE, **{"wind": WIND, "electrolyser": {"power_mw": 2}} | tables)
    assert siting.run(case).summary()["operating_model"] == model


def test_the_scan_for_keys_finds_them():
    text = (
        'site.cell_size_m, wind.csv, wake_loss_share, [[terrain]], unit = "kW" and the column "hub_height_m".'
    )
    assert keys_in_text(text) == ["site.cell_size_m", "wake_loss_share", "[[terrain]]", 'unit = "']
