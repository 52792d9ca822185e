"""The workbook's formulas, recalculated by LibreOffice."""

import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from siting.analysis.money import appraisal_of
from siting.finance.appraisal import WindValue, appraise
from siting.finance.project import ByYear, Sale
from siting.outputs.files.sheets import write_xlsx
from siting.outputs.files.workbook.finance import finance_sheets
from siting.outputs.files.workbook.formulas import RESULTS
from tests.finance.projects import COSTS, FINANCED, project
from tests.sites import WIND, run

NAME = '=1+1 [year] "<&'
PRICED = FINANCED | {"hydrogen_price_eur_per_kg": 9}
CHANGES = {
    "nothing": {},
    "price_and_tax": {
        "hydrogen_price_eur_per_kg": 7.5,
        "tax_rate": 0.45,
        "depreciation_years": 4,
        "inflation": 0.04,
    },
    "times": {
        "years": 27,
        "construction_months": 7,
        "debt_years": 15,
        "debt_grace_years": 2,
        "premium_years": 3,
    },
    "short": {
        "years": 11,
        "residual_value": False,
        "debt_payments_per_year": 4,
        "target_dscr": 2,
        "debt_rate": 0,
    },
    "overheads": {
        "contingency_share": 0.3,
        "insurance_share": 0.02,
        "land_rent_eur_per_year": 9e4,
        "grant_share": 0,
    },
}


def planned(finance, **tables):
    plant = {"power_mw": 5, "technology": "pem"}
    modes = {"modes": ["gh2_diesel"]}
    result = run(
        {"cell_size_m": 50},
        preset="planning2025",
        wind=WIND,
        electrolyser=plant,
        distribution=modes,
        finance=finance,
        **tables,
    )
    return appraisal_of(result._solution)


def screened(other_eur_per_kg):
    """The farm's power stops counting in the eleventh year, while the premium still runs."""
    rfnbo = {"country": "DE", "connection": "grid", "farm_start": "2005-03-01", "plant_start": "2027-06-01"}
    return planned(
        PRICED | {"premium_years": 15}, rfnbo=rfnbo | {"non_qualifying_price_eur_per_kg": other_eur_per_kg}
    )


def named(book, name):
    ((title, address),) = book.defined_names[name].destinations
    return book[title][address]


def several(costs=COSTS, wacc=0.07):
    sales = [Sale(3e5, 7, NAME), Sale(ByYear([1e5, 1.5e5]), ByYear([8, 8, 3]), earns_premium=False)]
    costs = [*costs, (NAME, replace(COSTS[2][1], opex_eur_per_year=-5e4))]
    return appraise(
        replace(project(costs=costs, wacc=wacc, **FINANCED), sales=sales), WindValue(1.3e6, 1.9e6)
    )


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """By name: the book with inputs changed, and the engine's appraisal of the case with the same changes."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder, expected, base = tmp_path_factory.mktemp("books"), {}, planned(PRICED)

    def add(name, before, inputs, after, cells=()):
        write_xlsx(path := folder / f"{name}.xlsx", finance_sheets(before))
        book = openpyxl.load_workbook(path)  # which drops the stored results
        for key, value in inputs.items():
            named(book, key.replace("hydrogen_price_eur_per_kg", "sale_1_price")).value = value
        for address, value in cells:
            book["Components"][address] = value
        book.save(path)
        expected[name] = after

    for name, keys in CHANGES.items():
        add(name, base, keys, planned(PRICED | keys))
    add("from_defaults", planned({}), PRICED, base)
    add("unpriced", base, {"sale_1_price": None}, planned(FINANCED))
    dearer = [(COSTS[0][0], replace(COSTS[0][1], capex_eur=8e6, lifetime_years=11.5)), *COSTS[1:]]
    add("ledger", several(), {"wacc": 0.04}, several(dearer, 0.04), [("B2", 8e6), ("D2", 11.5)])
    add("screened", screened(5), {"sale_2_price": 3}, screened(3))
    add("too_long", base, {"years": 60}, None)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    return {
        name: (openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True), after)
        for name, after in expected.items()
    }


@pytest.mark.parametrize("name", [*CHANGES, "from_defaults", "unpriced", "ledger", "screened"])
def test_an_input_changed_in_the_workbook_and_in_the_case_gives_the_same_figures(
    recalculated, name, tmp_path
):
    book, money = recalculated[name]
    for key in RESULTS.keys() - ({"farm_gain_eur"} if money.wind is None else set()):
        found = named(book, f"live_{key}").value
        if money.figures[key] is None:
            assert found in ("needs a price", "none"), key
        else:
            assert found == pytest.approx(money.figures[key], rel=1e-7, abs=1e-7), key
    assert not [cell.coordinate for sheet in book for row in sheet for cell in row if cell.data_type == "e"]

    write_xlsx(tmp_path / "stored.xlsx", finance_sheets(money))
    stored = pd.read_excel(tmp_path / "stored.xlsx", "Cash flow")[: len(money.accounts.net_eur)]
    heading, *rows = book["Cash flow"].values
    live = pd.DataFrame(rows[: len(stored)], columns=heading).astype(float)
    pd.testing.assert_frame_equal(live, stored.astype(float), rtol=1e-7, atol=1e-4)


def test_more_years_than_there_are_rows_give_no_figure(recalculated):
    book, _ = recalculated["too_long"]
    assert named(book, "live_npv_eur").value == "see the check"
    assert "More years" in named(book, "live_check").value


def test_a_customers_name_stays_text(recalculated):
    book, _ = recalculated["ledger"]
    assert book["Finance"]["A2"].value.startswith(NAME)
    assert book["Sales"]["B1"].value.startswith(NAME)
    assert book["Components"]["A5"].value == NAME
