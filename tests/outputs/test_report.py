import re

import openpyxl
import pytest
from shapely import box

import siting
from tests.finance.projects import FINANCED
from tests.sites import ROOT, WIND, layer, run, windy_year, write_series

NAME = "=<b>x</b> {{ 1+1 }} $a^$ 風"


@pytest.fixture(scope="module")
def result():
    tables = {
        "finance": {"hydrogen_price_eur_per_kg": 3},
        "risk": {"samples": 50},
        "parameters": {"wacc": 0.09},
    }
    exclusions = [{"source": layer(box(0, 0, 99, 99)), "name": NAME}]
    terrain = [{"source": layer(box(0, 0, 99, 99)), "name": NAME, "factor": 2}]
    return run(
        name=NAME,
        wind=WIND,
        electrolyser={"power_mw": "auto"},
        exclusions=exclusions,
        terrain=terrain,
        **tables,
    )


@pytest.fixture(scope="module")
def saved(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("report"))


def test_the_report_is_self_contained_and_leads_with_the_recommendation(open_page, result, saved):
    page = open_page(saved / "report.html")
    assert page.locator("h1").inner_text() == NAME
    assert page.locator("h2").all_inner_texts()[:10] == [
        "What to build",
        "What it costs and earns",
        "What could go wrong",
        "What is unconfirmed",
        "Where",
        "What it costs",
        "How the hydrogen travels",
        "How large",
        "Finance",
        "Risk",
    ]
    lead = page.locator(".lead").inner_text()
    assert "does not earn its cost of capital" in lead
    assert f"{result.best.lcoh_eur_per_kg:.2f} €/kg" in lead
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True, True]
    assert "Set in the case (preset: 0.07)" in page.locator("tr[title=wacc]").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_workbook_holds_the_same_figures_and_text_stays_text(result, saved):
    book = openpyxl.load_workbook(saved / "tables.xlsx")
    assert book["Optimum"]["B2"].value == NAME
    live = {sheet.title for sheet in book for row in sheet for cell in row if cell.data_type == "f"}
    assert live == {"Finance", "Cash flow", "Components", "Purchases", "Sales", "Rates", "Workings", "Steps"}
    book = openpyxl.load_workbook(saved / "tables.xlsx", data_only=True)
    assert sum(cell.value for cell in book["Costs"]["C"][1:]) == pytest.approx(result.best.lcoh_eur_per_kg)
    net = [cell.value for cell in book["Cash flow"]["G"][1:]]
    assert sum(eur / 1.09**year for year, eur in enumerate(net)) == pytest.approx(
        result.summary()["finance"]["npv_eur"]
    )


def test_a_result_displays_in_a_notebook(result):
    html = result._repr_html_()
    assert f"{result.best.lcoh_eur_per_kg:.2f} €/kg" in html
    assert "<b>x" not in html


def test_the_finance_section_fits_a_page_and_shows_a_second_currency(open_page, tmp_path):
    wind = {"rated_power_mw": 20, "power": write_series(tmp_path / "wind.csv", windy_year().clip(0, 20))}
    prices = write_series(tmp_path / "prices.csv", 150 - 8 * windy_year(), "price [EUR/MWh]")
    finance = FINANCED | {"hydrogen_price_eur_per_kg": 9, "currency": "dkk", "currency_per_eur": 7.46}
    tables = {"wind": wind, "electrolyser": {"power_mw": 4}, "distribution": {"modes": ["pipeline"]}}
    result = run({"cell_size_m": 50}, operation={"prices": prices}, finance=finance, **tables)
    page = open_page(result.save(tmp_path / "out") / "report.html")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round(182 / 25.4 * 96), "height": 1000})  # A4 within its margins
    section = page.locator("#finance")
    assert section.bounding_box()["height"] < 260 / 25.4 * 96
    assert "1 € = 7.46 DKK" in section.inner_text()
    assert f"{result.summary()['finance']['npv_eur'] * 7.46 / 1e6:,.2f} M DKK" in section.inner_text()


def test_with_everything_on_the_answers_fit_one_page_and_the_main_part_six(open_page, tmp_path):
    rfnbo = {"country": "DE", "connection": "grid", "farm_start": "2005-03-01", "plant_start": "2027-06-01"}
    changes = {
        "site.cell_size_m": 50,
        "electrolyser.power_mw": 6,
        "prospects": {"source": "../layers/turbines.shp"},
        "finance": FINANCED | {"currency": "DKK", "currency_per_eur": 7.46},
        "rfnbo": rfnbo | {"non_qualifying_price_eur_per_kg": 5},
        "risk": {"samples": 50},
    }
    result = siting.run(siting.load_case(ROOT / "cases" / "customers.toml", changes))
    page, summary = open_page(result.save(tmp_path) / "report.html"), result.summary()
    assert all(summary[key] for key in ("parcels", "prospects", "rfnbo", "risk", "warnings"))
    grave = [one["text"] for one in summary["findings"] if one["severity"] in ("stop", "warning")]
    assert all(text in page.locator("#first-page").inner_text() for text in grave)
    listed = page.locator("#appendix tr[title]").evaluate_all("rows => rows.map(row => row.title)")
    measured = [driver["input"] for driver in summary["drivers"] if driver["input"] in listed]
    assert len(measured) > 10
    assert listed[: len(measured)] == measured

    def printed_pages(hidden):
        page.add_style_tag(content=f"{hidden} {{ display: none }}")
        return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))

    assert 3 < printed_pages("#appendix, footer") <= 6
    assert printed_pages("#first-page ~ *") == 1
