"""A summary's finance in words, alike in the terminal, the report and the workbook."""

from collections.abc import Mapping
from typing import Any

from siting.outputs.labels import euros

Summary = Mapping[str, Any]

FIGURES = {
    "break_even_eur_per_kg": ("Break-even price", "real", "€/kg"),
    "npv_eur": ("Net present value (NPV)", "real, year 0", "€"),
    "residual_value_eur": ("Residual value in the NPV", "real, year 0", "€"),
    "irr": ("Project IRR", "real", "%"),
    "irr_nominal": ("Project IRR", "nominal", "%"),
    "payback_years": ("Payback from year 0", "real, undiscounted", "years"),
    "investment_eur": ("Investment with contingency", "paid in year 0", "€"),
    "grant_eur": ("Grant", "paid in year 0", "€"),
    "debt_eur": ("Loan", "paid in year 0", "€"),
    "equity_irr": ("Equity IRR", "real", "%"),
    "equity_irr_nominal": ("Equity IRR", "nominal", "%"),
    "min_dscr": ("Lowest debt service cover (DSCR)", "nominal", ""),
    "mean_dscr": ("Mean DSCR", "nominal", ""),
    "min_dscr_after_replacements": ("Lowest DSCR after replacements", "nominal", ""),
    "debt_capacity_eur": ("Loan that the target DSCR allows", "paid in year 0", "€"),
    "farm_gain_eur": ("Farm's gain with the plant", "real, year 0", "€"),
}
"""The label, the basis and the unit of each finance figure, by its key in the summary."""

STEPS = {
    "no_residual_value": "no residual value",
    "construction": "construction time",
    "contingency": "contingency",
    "rent_and_insurance": "rent, insurance",
    "tax": "tax",
    "grant": "grant",
    "premium": "premium",
}
"""The words for each step from the LCoH to the break-even price."""


def converted(money: Summary, amount: float | None, unit: str = "€") -> str:
    """Return an amount as text in the second currency. It is "" without one, or if the figure is not money."""
    terms = money["terms"]
    if not terms.get("currency") or amount is None or "€" not in unit:
        return ""
    code = terms["currency"]
    amount = amount * terms["currency_per_eur"]
    if unit == "€/kg":
        return f"{amount:,.2f} {code}/kg"
    return euros(amount).replace("M€", "M €").replace("€", code)


def shown(value: float | None, unit: str) -> str:
    """Return a figure as text in one of the units of `FIGURES`, or "none" if it has no value."""
    if value is None:
        return "none"
    styles = {"%": "{:.1%}", "years": "{:.1f} years", "€/kg": "{:.2f} €/kg", "": "{:.2f}"}
    return euros(value) if unit == "€" else styles[unit].format(value)


def _both(money: Summary, amount: float, unit: str = "€") -> str:
    """Return an amount in euros, followed in brackets by the second currency if there is one."""
    in_euros = shown(amount, unit)
    other = converted(money, amount, unit)
    return f"{in_euros} ({other})" if other else in_euros


def rate_text(money: Summary) -> str:
    """Return the exchange rate as text, or "" without a second currency."""
    terms = money["terms"]
    return f"1 € = {terms['currency_per_eur']:,.10g} {terms['currency']}" if terms["currency"] else ""


def figure_rows(money: Summary) -> list[tuple[str, str, str, str]]:
    """Return a row for each figure that applies to this case: label, value, value in the second currency, basis."""
    terms = money["terms"]
    is_priced = money["npv_eur"] is not None
    has_debt = bool(money["debt_eur"])
    has_inflation = bool(terms["inflation"])
    wanted = {
        "irr": is_priced,
        "irr_nominal": is_priced and has_inflation,
        "payback_years": is_priced,
        "equity_irr": is_priced and has_debt,
        "equity_irr_nominal": is_priced and has_debt and has_inflation,
        "investment_eur": terms["contingency_share"],
        "grant_eur": money["grant_eur"],
        "debt_eur": has_debt,
    }
    return [
        (text, shown(money[key], unit), converted(money, money[key], unit), basis)
        for key, (text, basis, unit) in FIGURES.items()
        if wanted.get(key, money[key] is not None)
    ]


def _why_not_lcoh(summary: Summary) -> str:
    """Return the steps from the LCoH to the break-even price in words, or "" if there are none."""
    steps = summary["finance"].get("break_even_steps_eur_per_kg", {})
    listed = ", ".join(f"{STEPS[name]} {eur:+.2f}" for name, eur in steps.items())
    return listed and f"the LCoH of {summary['best']['lcoh_eur_per_kg']:.2f} €/kg with {listed}"


def has_several_prices(summary: Summary) -> bool:
    """Return whether the hydrogen price is a mean: over customers, or over what qualifies and what does not."""
    first, *others = summary["best"]["deliveries"]
    mean = summary["finance"]["hydrogen_price_eur_per_kg"]
    return bool(others) or (mean is not None and abs(mean - first["price_eur_per_kg"]) > 1e-6)


def headlines(summary: Summary) -> list[str]:
    """Return at most three lines: what the project costs, what it earns, and what the owners and the farm get."""
    money = summary["finance"]
    lines = [_cost_line(money), _return_line(summary), _owners_line(money)]
    return [line for line in lines if line]


def _cost_line(money: Summary) -> str:
    line = f"It needs {_both(money, money['investment_eur'])}"
    if money["terms"]["contingency_share"]:
        line += " with contingency"
    line += f", and breaks even at a real {_both(money, money['break_even_eur_per_kg'], '€/kg')}"
    if steps := ", ".join(STEPS[name] for name in money["break_even_steps_eur_per_kg"]):
        line += f". Unlike the LCoH, that reckons with {' and '.join(steps.rsplit(', ', 1))}."
    else:
        line += ", its LCoH."
    if rate := rate_text(money):
        line += f" The rate is {rate}."
    return line


def _return_line(summary: Summary) -> str:
    money = summary["finance"]
    if money["npv_eur"] is None:
        return ""
    price = shown(money["hydrogen_price_eur_per_kg"], "€/kg")
    if has_several_prices(summary):
        price += " on average"
    irr = "It has no IRR." if money["irr"] is None else f"The project's IRR is {money['irr']:.1%} real."
    return (
        f"At {price} for {money['years']} years its real NPV is "
        f"{_both(money, money['npv_eur'])} {_tax(money)}, {_residual(money)}. {irr}"
    )


def _owners_line(money: Summary) -> str:
    sentences = []
    if money["min_dscr"] is not None:
        irr = "no IRR" if money["equity_irr"] is None else f"{money['equity_irr']:.1%} real"
        sentences.append(
            f"With a loan of {euros(money['debt_eur'])} the owners earn {irr}, "
            f"and the lowest DSCR is {money['min_dscr']:.2f} before replacements."
        )
    if money["farm_gain_eur"] is not None:
        verb = "gains" if money["farm_gain_eur"] >= 0 else "loses"
        sentences.append(
            f"With the wind valued at market prices, the farm {verb} {euros(abs(money['farm_gain_eur']))} by the plant."
        )
    return " ".join(sentences)


def _tax(money: Summary) -> str:
    return "after tax" if money["terms"].get("tax_rate") else "before tax"


def _residual(money: Summary) -> str:
    eur = money["residual_value_eur"]
    return f"of which {euros(eur)} is residual value" if eur else "with no residual value"


def _rates(money: Summary, key: str) -> str:
    if money[key] is None:
        return "none"
    nominal = f", {money[f'{key}_nominal']:.1%} nominal" if money["terms"].get("inflation") else ""
    return f"{money[key]:.1%} real{nominal}"


def facts(summary: Summary) -> list[tuple[str, str]]:
    """Return the main finance figures as pairs of a label and a line of text."""
    money = summary["finance"]
    why = _why_not_lcoh(summary)
    found = {}
    if why:
        found["Break-even"] = f"{money['break_even_eur_per_kg']:.2f} €/kg real: {why}"
    if money["terms"].get("contingency_share"):
        found["With contingency"] = euros(money["investment_eur"])
    if money["npv_eur"] is not None:
        found["NPV"] = (
            f"{euros(money['npv_eur'])} at {money['hydrogen_price_eur_per_kg']:.2f} €/kg over {money['years']} years, "
            f"real and {_tax(money)}" + (f", {_residual(money)}" if "residual_value_eur" in money else "")
        )
        found["IRR"] = _rates(money, "irr")
        years = money["payback_years"]
        found["Payback"] = (
            f"not within {money['years']} years" if years is None else f"{years:.1f} years, real"
        )
    if money["min_dscr"] is not None:
        found["Equity IRR"] = f"{_rates(money, 'equity_irr')}, with a loan of {euros(money['debt_eur'])}"
        found["Lowest DSCR"] = (
            f"{money['min_dscr']:.2f} nominal; a target of {money['terms']['target_dscr']:g} "
            f"allows a loan of {euros(money['debt_capacity_eur'])}"
        )
    if choice := choice_text(summary):
        found["Mode"] = choice
    if wind := wind_text(money):
        found["Wind"] = wind
    return list(found.items())


def wind_text(money: Summary) -> str:
    """Return what the plant's wind would have earned on the market, in words. It is "" without market prices."""
    if (market := money["wind_market_value_eur_per_kg"]) is None:
        return ""
    more = market - money["wind_cost_eur_per_kg"]
    gain = money["farm_gain_eur"]
    text = f"Sold at the given market prices, the wind that the plant takes would have earned {market:.2f} €/kg, real. "
    if abs(more) < 1e-6:
        return text + "The LCoH counts it at that, so the NPV is the farm's gain over having no plant."
    text += (
        f"That is {abs(more):.2f} {'more' if more > 0 else 'less'} than the LCoH counts for it, so the farm is better "
        f"off with the plant from {money['farm_break_even_eur_per_kg']:.2f} €/kg"
    )
    if gain is None:
        return text + "."
    return f"{text}. At {money['hydrogen_price_eur_per_kg']:.2f} €/kg it {'gains' if gain >= 0 else 'loses'} {euros(abs(gain))}."


def terms_text(money: Summary, wacc: float) -> str:
    """Return the terms behind the figures, in a few sentences."""
    terms = money["terms"]
    years = money["years"]
    period = f"{years} years of operation"
    if terms["construction_months"]:
        period = f"{terms['construction_months']} months of construction and {period}"
    sentences = [f"{period}, discounted at {wacc:.1%} real."]
    if terms["inflation"]:
        sentences.append(f"Inflation is {terms['inflation']:.1%}: real figures are in the money of year 0.")
    else:
        sentences.append("There is no inflation, so real and nominal figures are the same.")
    if terms["tax_rate"]:
        sentences.append(
            f"Figures are after {terms['tax_rate']:.1%} tax, with depreciation over {terms['depreciation_years']} years."
        )
    else:
        sentences.append("Figures are before tax.")
    if terms["premium_eur_per_kg"]:
        premium_years = min(terms["premium_years"] or years, years)
        sentences.append(
            f"The premium is a nominal {terms['premium_eur_per_kg']:.2f} €/kg for {premium_years} years."
        )
    if terms["debt_share"]:
        sentences.append(
            f"The loan runs for {terms['debt_years']} years at {terms['debt_rate']:.1%} nominal, with a target DSCR of "
            f"{terms['target_dscr']:g}; it does not change the NPV."
        )
    if money["residual_value_eur"]:
        worth = euros(money["residual_value_at_end_eur"])
        sentences.append(f"Equipment with life left is worth a real {worth} at the end, before discounting.")
    to_fund_eur = money["investment_eur"] - money["grant_eur"]
    if (money["debt_capacity_eur"] or 0) > to_fund_eur * (1 - 1e-6):
        sentences.append("The target would allow a loan for all that is to be funded.")
    if money["npv_eur"] is None:
        sentences.append("Without a hydrogen price there is no NPV, IRR or DSCR.")
    return " ".join(sentences)


def choice_text(summary: Summary) -> str:
    """Return why a mode with a lower LCoH was passed over. It is "" if none was, or with several deliveries."""
    if len(summary["best"]["deliveries"]) > 1:
        return ""
    lowest = min(design["lcoh_eur_per_kg"] for design in summary["modes"].values() if design)
    if lowest > summary["best"]["lcoh_eur_per_kg"] - 1e-6:
        return ""
    return f"The mode was chosen for the highest NPV. Another has a lower LCoH, {lowest:.2f} €/kg, but earns less."
