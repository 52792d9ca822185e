import numpy as np
import pytest
import rasterio
from matplotlib import colormaps
from matplotlib.colors import to_hex

from siting.outputs import labels, symbology
from siting.outputs.map.scene import COLOUR_MAP, colour_range
from tests.qgis_plugin.desktop import HERE, summary_in


@pytest.fixture
def results(example, example_best):
    return example / "out"


def test_the_group_is_styled_like_the_web_map(in_qgis, results):
    summary, group = summary_in(results), in_qgis("results.describe_group", results)
    best = summary["best"]
    assert {"Optimum", "Turbines", "Alternatives", "Routes", "Winning mode", "LCoH (€/kg)"} <= set(
        group["layers"]
    )
    assert group["legend"][0] == f"{best['lcoh_eur_per_kg']:.3f} €/kg"
    with rasterio.open(results / "lcoh.tif") as raster:
        _, high, is_cut = colour_range(raster.read(1))
    assert group["legend"][1].startswith("≥") == is_cut
    assert float(group["legend"][1].split()[-2]) == pytest.approx(high, abs=0.002)
    assert group["heat"] == [to_hex(colour) for colour in colormaps[COLOUR_MAP](np.linspace(0, 1, 9))]
    assert group["modes"] == [
        [mode["value"], mode["label"], mode["colour"]] for mode in summary["mode_legend"]
    ]
    assert group["routes"] == {
        kind: list(symbology.route_styles()[kind]) for kind, m in best["lengths_m"].items() if m
    }
    assert group["optimum"] == "star"
    assert group["is_expanded"]


def test_the_panel_has_every_mode_and_every_cost(in_qgis, results):
    summary, panel = (
        summary_in(results),
        " ".join(in_qgis("results.describe_group", results)["panel"].replace("\ufffc", "").split()),
    )
    best = summary["best"]
    for mode, design in summary["modes"].items():
        assert f"{labels.mode_label(mode)} {design['lcoh_eur_per_kg']:.3f}" in panel
    for name, cost in labels.breakdown_eur_per_kg(
        best["costs_eur_per_year"], best["delivered_kg_per_year"]
    ).items():
        assert f"{name} {cost:.3f}" in panel or cost < 1e-6
    assert f"Total {best['lcoh_eur_per_kg']:.3f}" in panel
    assert f"Operating model: {labels.model_facts(summary)[0][1]}." in panel


def test_a_customer_named_demand_has_its_row(in_qgis, results):
    summary = summary_in(results)
    (delivery,) = summary["best"]["deliveries"]
    assert ">Demand<" not in in_qgis("results.page_of", summary)
    delivery["surplus_counts_as_sold"] = False
    assert ">Demand<" in in_qgis("results.page_of", summary)


def test_the_results_of_earlier_releases_have_a_page(in_qgis):
    stored = HERE.parent / "release"
    assert "Operating model" not in in_qgis("results.page_of", summary_in(stored / "format1" / "results"))
    summary = summary_in(stored / "format1_customers")
    page = in_qgis("results.page_of", summary)
    assert [one["customer"] for one in summary["best"]["deliveries"] if one["customer"] not in page] == []


def test_a_clicked_cell_shows_the_rasters_value(in_qgis, results):
    place = summary_in(results)["alternatives"][-1]
    inside, outside = in_qgis(
        "results.click_cells", results, [(place["x"], place["y"]), (510_000, 6_020_000)]
    )
    assert inside[1] == pytest.approx(place["lcoh_eur_per_kg"], rel=1e-6)
    assert inside[0].splitlines()[1].startswith(f"{inside[1]:.3f} €/kg")
    assert outside[1] is None
    assert outside[0].startswith("No plant can stand here")


def test_the_buttons_open_the_map_the_report_and_the_folder(in_qgis, results):
    opened = in_qgis("results.opened_files", results)
    assert opened == [str(results / name) for name in ("map.html", "report.html", "")]


def test_the_panel_follows_a_moved_project(in_qgis, results, folder):
    in_qgis("results.move_project", results, folder)


def test_a_notice_stays_text_and_is_pointed_out(in_qgis, results, folder):
    panel, bar = in_qgis("results.show_notice", results, folder, "site.roads: <b>a & b</b> is odd.")
    assert "“Roads”: <b>a & b</b> is odd." in panel
    assert "Notices: 1" in bar


def test_unloading_leaves_nothing_behind(in_qgis):
    in_qgis("results.reload_plugin")
