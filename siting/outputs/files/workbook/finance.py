"""An appraisal as sheets in which an analyst can change an input."""

from collections.abc import Mapping

import numpy as np

from siting.finance.accounts import Accounts
from siting.finance.appraisal import Appraisal
from siting.finance.cash_flow import is_bought
from siting.finance.project import Project, amounts_of
from siting.outputs.files.sheets import Cell, Formula, Input, LiveSheet
from siting.outputs.files.workbook import formulas
from siting.outputs.files.workbook.grid import Table, resolved, sheet_of
from siting.outputs.finance_text import FIGURES
from siting.outputs.labels import label
from siting.units import Floats

_SPARE_YEARS = 10
_RATES = [*(per_cent / 100 for per_cent in range(-90, 100, 2)), 1, 1.5, 2, 3, 5, 10]
_WHOLE, _PER_CENT, _PRICE, _PLAIN = "#,##0;-#,##0;–", "0.00%", "0.000", "General"
_INPUTS = {
    "years": ("Years of operation", _PLAIN),
    "construction_months": ("Months of construction", _PLAIN),
    "residual_value": ("Residual value: 1 counts it, 0 does not", _PLAIN),
    "contingency_share": ("Contingency on the investment", _PER_CENT),
    "land_rent_eur_per_year": ("Land rent, real €/a", "#,##0"),
    "insurance_share": ("Insurance a year, of the investment", _PER_CENT),
    "inflation": ("Inflation", _PER_CENT),
    "tax_rate": ("Tax on profit", _PER_CENT),
    "depreciation_years": ("Years of depreciation", _PLAIN),
    "grant_share": ("Grant, of the investment", _PER_CENT),
    "premium_eur_per_kg": ("Premium, nominal €/kg", _PRICE),
    "premium_years": ("Years of premium (empty: all)", _PLAIN),
    "debt_share": ("Debt, of the investment less the grant", _PER_CENT),
    "debt_rate": ("Interest, nominal", _PER_CENT),
    "debt_years": ("Years of the loan from year 0 (empty: all)", _PLAIN),
    "debt_grace_years": ("Of them interest only (empty: construction)", _PLAIN),
    "debt_payments_per_year": ("Instalments a year", _PLAIN),
    "target_dscr": ("Target DSCR", "0.00"),
}
_NOTES = (
    "Change any yellow cell, here or on Components, Purchases and Sales. The sheets before this one keep the run's figures.",
    "Cash flow is nominal, but for the columns named real. Its net_eur is before tax, support and debt.",
    "The design is fixed: size, place, output and stack life do not follow an input, nor does OPEX follow CAPEX.",
    "Rates, Workings and Steps hold tax, the loan, and the searches for the IRR, the break-even price and the largest debt.",
)


def finance_sheets(appraisal: Appraisal) -> dict[str, LiveSheet]:
    """Return the sheets that recalculate the appraisal, by title. They have rows for ten more years than the run."""
    project = appraisal.project
    rows = appraisal.project.finance.last_year + 1 + _SPARE_YEARS
    sales, headings = _sales(project, rows - 1)
    tables: dict[str, Table] = {
        "Cash flow": {
            "year": range(rows),
            **_columns(formulas.CASH_FLOW, rows, _as_run(appraisal.accounts, rows)),
        },
        **_equipment(project, rows),
        "Sales": sales,
        "Rates": {"real_rate": _RATES, **_columns(formulas.RATES, len(_RATES))},
        "Workings": {"of_year": [Formula("[year]")] * rows, **_columns(formulas.WORKINGS, rows)},
    }
    prices = ",".join(f"sale_{number}_price" for number in range(1, len(project.sales) + 1))
    named = {"is_priced": f"COUNT({prices})={len(project.sales)}"} | formulas.NAMED
    steps: list[list[Cell]] = [[name, Formula(text, name=name)] for name, text in named.items()]
    sheets = {
        "Finance": _front(appraisal),
        **{title: sheet_of(table, headings) for title, table in tables.items()},
        "Steps": LiveSheet([["name", "value"], *steps]),
    }
    return resolved(sheets, tables)


def _front(appraisal: Appraisal) -> LiveSheet:
    """Return the first sheet, with the inputs on the left and the results on the right."""
    project = appraisal.project
    wind = appraisal.wind
    inputs: list[list[Cell]] = []
    for number, sale in enumerate(project.sales, 1):
        price = None if sale.eur_per_kg is None else float(amounts_of(sale.eur_per_kg)[0])
        by_year = " in year 1 (then see Sales)"
        price_note = by_year if sale.eur_per_kg is not None and len(amounts_of(sale.eur_per_kg)) > 1 else ""
        kg_note = by_year if len(amounts_of(sale.kg_per_year)) > 1 else " a year"
        inputs += [
            [f"{sale.name}: price, real €/kg{price_note}", Input(price, _PRICE, f"sale_{number}_price")],
            [
                f"{sale.name}: kg{kg_note}",
                Input(float(amounts_of(sale.kg_per_year)[0]), _WHOLE, f"sale_{number}_kg"),
            ],
        ]
    inputs.append(["WACC, real", Input(float(project.wacc), _PER_CENT, "wacc")])
    for key, (text, style) in _INPUTS.items():
        value = getattr(project.finance, key)
        inputs.append([text, Input(None if value is None else float(value), style, key)])
    for key, text in (("cost", "Wind as OPEX holds it"), ("market", "Wind at market prices")):
        eur = getattr(wind, f"{key}_eur_per_year") if wind else None
        inputs.append(
            [f"{text}, real €/a (for the farm's gain)", Input(eur, _WHOLE, f"wind_{key}_eur_per_year")]
        )

    results: list[list[Cell]] = []
    for key, formula in formulas.RESULTS.items():
        if key == "farm_gain_eur" and not wind:
            continue
        (text, basis, unit) = FIGURES[key]
        value = appraisal.figures[key]
        style = {"€": _WHOLE, "€/kg": _PRICE, "%": _PER_CENT}.get(unit, "0.00")
        now = Formula(f'IF(fault="",{formula},"see the check")', value, style, f"live_{key}")
        as_run = None if value is None else Formula(repr(value), value, style)
        results.append(
            [f"{text}, {unit}" if "€" in unit or unit == "years" else text, now, as_run, None, basis]
        )
    results += [[], ["Check of the inputs", Formula('IF(fault="","OK",fault)', "OK", name="live_check")]]
    results += [[]] * (len(inputs) - len(results))
    rows = [[*left, None, *right] for left, right in zip(inputs, results, strict=True)]
    heading: list[Cell] = ["Input", "Value", None, "Result", "Now", "As run", None, "Basis"]
    return LiveSheet(
        [heading, *rows, [], *([note] for note in _NOTES)], widths=(50, 13, 3, 42, 14, 14, 2, 20)
    )


def _columns(texts: Mapping[str, str], rows: int, known: Mapping[str, Floats] | None = None) -> Table:
    """Return a column for each formula, repeated in every row. `known` holds the results by column."""

    def column(name: str, text: str) -> list[Cell]:
        style = _WHOLE if name.endswith("_eur") else _PRICE if known else _PLAIN
        values = known[name].tolist() if known else [None] * rows
        return [
            Formula(text, value if value is None or np.isfinite(value) else "", style) for value in values
        ]

    return {name: column(name, text) for name, text in texts.items()}


def _as_run(accounts: Accounts, rows: int) -> dict[str, Floats]:
    """Return the cash flow's columns as the run computed them, for programs that do not calculate formulas."""
    interest, repayment = accounts.loan_eur(accounts.debt_eur)
    loan = np.r_[accounts.debt_eur, np.zeros(len(interest) - 1)]
    parts = ("investment_eur", "replacement_eur", "operating_eur", "residual_eur", "revenue_eur")
    eur = {name: getattr(accounts, name) for name in (*parts, "grant_eur", "premium_eur", "depreciation_eur")}
    eur |= {
        "net_eur": sum(eur[name] for name in parts),
        "tax_without_debt_eur": accounts.tax_eur,
        "project_eur": accounts.net_eur,
        "loan_eur": loan,
        "interest_eur": interest,
        "repayment_eur": repayment,
        "tax_saved_by_debt_eur": accounts.equity_eur - (accounts.net_eur + interest + repayment + loan),
        "equity_eur": accounts.equity_eur,
        "real_project_eur": accounts.net_eur / accounts.price_index,
        "real_equity_eur": accounts.equity_eur / accounts.price_index,
    }
    return {name: np.r_[values.round(6) + 0.0, np.zeros(_SPARE_YEARS)] for name, values in eur.items()} | {
        "dscr": np.r_[accounts.dscr(accounts.debt_eur), np.full(_SPARE_YEARS, np.inf)],
        "price_index": (1 + accounts.finance.inflation) ** np.arange(float(rows)),
    }


def _equipment(project: Project, years: int) -> dict[str, Table]:
    """Return the tables of the components and of their later purchases.

    Enough purchases are listed that a user may halve a lifetime.
    """
    costs = [(label(name), cost) for name, cost in project.costs if is_bought(cost) or cost.opex_eur_per_year]
    lifetimes = [float(cost.lifetime_years) if is_bought(cost) else years for _, cost in costs]
    lives = [int(2 * years / life) + 1 for life in lifetimes]
    bought: list[list[Cell]] = []
    for number, ((name, cost), count) in enumerate(zip(costs, lives, strict=True), 1):
        first_row = len(bought) + 2
        for year, eur in cost.replacements:
            bought.append([name, number, 0, Input(float(year)), Input(float(eur), _WHOLE)])
        for life in range(1, count):
            bought.append([name, number, life, 0, Formula(f"INDEX([capex_eur:],{number})", style=_WHOLE)])
            for row in range(first_row, first_row + len(cost.replacements)):
                bought.append([name, number, life, Formula(f"D{row}"), Formula(f"E{row}", style=_WHOLE)])
    names = ("purchase", "component_number", "life", "year_in_life", "price_eur")
    components: Table = {
        "component": [name for name, _ in costs],
        "capex_eur": [Input(float(cost.capex_eur), _WHOLE) for _, cost in costs],
        "opex_eur_per_year": [Input(float(cost.opex_eur_per_year), _WHOLE) for _, cost in costs],
        "lifetime_years": [Input(life) for life in lifetimes],
        **_columns(formulas.COMPONENT, len(costs)),
        "number": range(1, len(costs) + 1),
        "lives_listed": lives,
    }
    given = dict(zip(names, zip(*bought, strict=True), strict=True))
    return {"Components": components, "Purchases": {**given, **_columns(formulas.PURCHASE, len(bought))}}


def _sales(project: Project, years: int) -> tuple[Table, dict[str, str]]:
    """Return the table of sales by year of operation, and its headings.

    A year repeats the one before, unless the project gives its own amount.
    """
    columns: dict[str, list[Cell]] = {}
    headings = {}
    for number, sale in enumerate(project.sales, 1):
        for kind, amount, unit, style in (
            ("kg", sale.kg_per_year, "kg", _WHOLE),
            ("price", sale.eur_per_kg, "real €/kg", _PRICE),
        ):
            name = f"sale_{number}_{kind}"
            given = (
                [] if amount is None else [Input(float(one), style) for one in amounts_of(amount)[1:years]]
            )
            later = [Formula(f"[{name}-]", style=style)] * (years - 1 - len(given))
            columns[name] = [Formula(name, style=style), *given, *later]
            headings[name] = f"{sale.name}: {unit}"
    numbered = list(enumerate(project.sales, 1))
    sums = {
        "sold_kg": "+".join(f"[sale_{n}_kg]" for n, _ in numbered),
        "real_sales_eur": "+".join(f"[sale_{n}_kg]*[sale_{n}_price]" for n, _ in numbered),
        "premium_kg": "IF([operating_year]>IF(ISNUMBER(premium_years),premium_years,years),0,"
        + ("+".join(f"[sale_{n}_kg]" for n, sale in numbered if sale.earns_premium) or "0")
        + ")",
    }
    totals = {
        name: [Formula(f"IF([operating_year]>years,0,{text})", style=_WHOLE)] * years
        for name, text in sums.items()
    }
    return {"operating_year": range(1, years + 1), **columns, **totals}, headings
