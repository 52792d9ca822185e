import openpyxl
import pytest
from shapely import box

from tests.finance.projects import FINANCED
from tests.sites import WIND, layer, run, windy_year, write_series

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
    assert page.locator("h2").all_inner_texts()[:6] == [
        "Recommendation",
        "Where",
        "What it costs",
        "How the hydrogen travels",
        "How large",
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
