import json
import math
from pathlib import Path

import pytest

import siting
from siting.outputs.labels import label
from tests.qgis_plugin.desktop import PLUGIN, case_in, summary_in

GERMAN = json.loads((PLUGIN / "words" / "de.json").read_text(encoding="utf-8"))


def untranslated_costs(summary):
    designs = filter(None, summary["modes"].values())
    return {label(name) for design in designs for name in design["costs_eur_per_year"]} - set(GERMAN)


def test_the_example_gives_the_command_lines_answer(in_qgis, folder, example_best):
    seen, layers, kept = in_qgis("dock.load_example", folder, "case.toml")
    summary = summary_in(kept)
    assert seen["best"] == summary["best"] == example_best
    assert layers.index("Turbines") < layers.index("LCoH (€/kg)")
    assert f"NPV {summary['finance']['npv_eur'] / 1e6:.2f} M€" in seen["page"]
    assert " ".join(f"{summary['risk'][f'p{p}_eur_per_kg']:.2f}" for p in (10, 50, 90)) in seen["page"]
    built = summary["risk"]["as_built"]["npv_eur"]
    assert (
        "NPV as built (M€) " + " ".join(f"{built[f'p{p}'] / 1e6:.2f}" for p in (10, 50, 90)) in seen["page"]
    )
    assert f"Chance of a loss {summary['risk']['as_built']['loss_share']:.0%}" in seen["page"]
    assert not untranslated_costs(summary)


def test_customers_heat_and_parcels_reach_the_dock_the_map_and_processing(in_qgis, folder):
    seen, layers, kept = in_qgis("dock.load_example", folder, "customers.toml")
    expected = siting.run(folder / "example" / "customers.toml").best
    assert seen["best"]["lcoh_eur_per_kg"] == pytest.approx(expected.lcoh_eur_per_kg, rel=1e-9)
    assert {"Customers", "Plot", "Best parcels"} <= set(layers)
    assert "heat" in seen["routes_m"]
    summary = summary_in(kept)
    for one in summary["best"]["deliveries"]:
        assert (
            f"{one['delivered_kg_per_year'] / 1000:.1f}" in seen["page"].partition(one["customer"] + " ")[2]
        )
    assert f"Best parcels Delivery €/kg {summary['parcels'][0]['name']} " in seen["page"]
    assert f"Cable {summary['wayleaves'][0]['parcel']} " in seen["page"]
    assert not untranslated_costs(summary)
    outputs, log = in_qgis("toolbox.outputs_for", kept)
    assert outputs["NPV_EUR"] == summary["finance"]["npv_eur"]
    assert outputs["WARNINGS"].splitlines() == summary["warnings"] != []
    assert outputs["DELIVERIES"].endswith("design.gpkg|layername=deliveries")
    assert outputs["PROSPECTS"] is None
    assert any(line.startswith("Network: Pipeline, ") for line in log)


def test_the_map_and_the_figures_follow_a_price_a_drag_a_pin_and_an_edit(in_qgis, folder):
    seen = in_qgis("dock.change_drag_and_pin", folder)
    cell = seen.pop("cell")
    lcoh = {step: one["best"]["lcoh_eur_per_kg"] for step, one in seen.items()}
    for step, one in seen.items():
        assert f"{lcoh[step]:.2f} €/kg" in one["headline"]
        assert f"Total {lcoh[step]:.3f}" in one["page"]
        assert one["under_star"] == pytest.approx(lcoh[step], rel=1e-6)
    power = [seen[step]["best"]["costs_eur_per_year"]["electricity"] for step in ("first", "price")]
    assert power[1] / power[0] == pytest.approx(60 / 50)
    for step, kind, end, slack_m in (
        ("price", "pipeline", (503000, 6000055), 0.1),
        ("drag", "pipeline", (504000, 6000055), 10),  # a pixel or two
        ("edit", "water", (500055, 6000900), 0.1),
    ):
        assert seen[step]["routes_m"][kind] == pytest.approx(math.dist(seen[step]["star"], end), abs=slack_m)
    assert seen["pin"]["star"] == [500015, 6000015]
    assert f"Pinned: {lcoh['pin'] - lcoh['drag']:+.3f} €/kg" in seen["pin"]["page"]
    assert f"Total {lcoh['pin']:.3f}" in cell
    assert lcoh["unpin"] == lcoh["drag"] < lcoh["pin"]


def test_nothing_looks_current_after_a_failure_and_a_dead_engine_starts_again(in_qgis, folder):
    message, (first, *later) = in_qgis("dock.fail_and_crash", folder)
    assert message.startswith("“Finance: Tax rate” must lie between")
    assert later == pytest.approx([first, first], rel=1e-6)


def test_a_crash_in_a_run_is_told_and_the_next_run_gets_a_new_engine(in_qgis, folder, stand_in):
    ready = f"""print('{{"ready": "{siting.__version__}"}}')"""
    engine = stand_in(f"{ready}; input(); sys.exit(f'dying {{os.getpid()}}')")
    first, second = in_qgis("dock.crash_in_a_run", folder, engine)
    assert all("stopped unexpectedly" in text and "dying" in text for text in (first, second))
    assert first != second


def test_guesses_and_failed_checks_reach_the_dock(in_qgis, folder):
    preview, guessed, checks, confirmed = in_qgis("dock.guess_and_fail_a_check", folder)
    assert "Confirm them all" in preview
    assert "Wind farm area Plangebiet.gpkg: 1 polygon" in preview
    assert guessed["page"].startswith("⚠ Still a guess: the water supply.")
    assert "Unconfirmed inputs “Water supply”" in guessed["page"]
    failed = [check["message"][:30] for check in checks if not check["passed"]]
    assert failed
    assert all(f"⚠ {text}" in guessed["page"] and f"✘ {text}" in guessed["page"] for text in failed)
    assert f"Warnings: {len(failed) + 1}" in guessed["headline"]
    assert "guess" not in confirmed
    assert "Unconfirmed" not in confirmed


def test_kept_scenarios_compare_print_and_outlast_the_working_case(in_qgis, folder):
    first, second, comparison, sheet, groups = in_qgis("dock.keep_compare_and_print", folder)
    small, large = (summary_in(one)["best"]["lcoh_eur_per_kg"] for one in (first, second))
    assert Path(first).name == "Small_1_1_b"
    assert Path(first, "report.html").is_file()
    assert comparison.startswith("Small [% 1 + 1 %] <b> Unnamed site Working case")
    assert f"LCoH (€/kg) {small:.3f} {large:.3f} {large:.3f}" in comparison
    assert "Electrolyser 2 MW 4 MW 4 MW" in comparison
    assert sheet["size_mm"] == [420, 297]
    assert {"Small [% 1 + 1 %] <b>", f"{small:.2f} €/kg", "NPV"} <= set(sheet["texts"])
    assert any(text.startswith("Data: © Someone.") for text in sheet["texts"])
    assert {"Optimum", "Routes", "LCoH (€/kg)"} <= set(sheet["legend"])
    assert sheet["rasters"] == [f"{first}/lcoh.tif"]
    assert [name.partition(":")[0] for name in groups] == ["Unnamed site", "Small [% 1 + 1 %] <b>"]


def test_the_schemas_fields_reach_the_engine(in_qgis, folder):
    message, page, kept, layers = in_qgis("dock.schema_fields", folder)
    case, summary = case_in(kept), summary_in(kept)
    assert message == "“RFNBO: Plant start” is needed."
    assert case["customers"] == [
        {"name": "Customer 1", "at": {"path": "demand.gpkg"}, "price_eur_per_kg": 9.5}
    ]
    assert case["finance"] == {"years": 15, "residual_value": False}
    assert case["site"]["pocc"] == {"path": "g.gpkg", "price_column": "tag"}
    assert case["heat"]["price_eur_per_mwh"] == 40
    assert "oxygen" not in case
    assert "demand" not in case["site"]
    assert summary["rfnbo"]["verdict"] in page
    assert "Glassworks" in page
    assert "Possible customers" in layers


def test_the_help_opens(in_qgis, folder):
    assert "model-made" in in_qgis("dock.help_text", folder)
