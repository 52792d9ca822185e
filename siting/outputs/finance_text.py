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
"""Label, basis and unit."""

STEPS = {
    "no_residual_value": "no residual value",
    "construction": "construction time",
    "contingency": "contingency",
    "rent_and_insurance": "rent, insurance",
    "tax": "tax",
    "grant": "grant",
    "premium": "premium",
}


def converted(money: Summary, amount: float | None, unit: str = "€") -> str:
    """In the second currency; "" without one."""
    terms = money["terms"]
    if not terms.get("currency") or amount is None or "€" not in unit:
        return ""
    amount, code = amount * terms["currency_per_eur"], terms["currency"]
    return (
        f"{amount:,.2f} {code}/kg"
        if unit == "€/kg"
        else euros(amount).replace("M€", "M €").replace("€", code)
    )


def shown(value: float | None, unit: str) -> str:
    if value is None:
        return "none"
    styles = {"%": "{:.1%}", "years": "{:.1f} years", "€/kg": "{:.2f} €/kg", "": "{:.2f}"}
    return euros(value) if unit == "€" else styles[unit].format(value)


def _both(money: Summary, amount: float, unit: str = "€") -> str:
    other = converted(money, amount, unit)
    return shown(amount, unit) + f" ({other})" * bool(other)


def rate_text(money: Summary) -> str:
    terms = money["terms"]
    return f"1 € = {terms['currency_per_eur']:,.10g} {terms['currency']}" if terms["currency"] else ""


def figure_rows(money: Summary) -> list[tuple[str, str, str, str]]:
    """Label, value, value in the second currency, and basis, of the figures that say something in this case."""
    terms, is_priced = money["terms"], money["npv_eur"] is not None
    has_debt, has_inflation = bool(money["debt_eur"]), bool(terms["inflation"])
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
    steps = summary["finance"].get("break_even_steps_eur_per_kg", {})
    listed = ", ".join(f"{STEPS[name]} {eur:+.2f}" for name, eur in steps.items())
    return listed and f"the LCoH of {summary['best']['lcoh_eur_per_kg']:.2f} €/kg with {listed}"


def has_several_prices(summary: Summary) -> bool:
    """Whether the price in the finance figures is a mean: over customers, or over what qualifies and what does not."""
    first, *others = summary["best"]["deliveries"]
    mean = summary["finance"]["hydrogen_price_eur_per_kg"]
    return bool(others) or (mean is not None and abs(mean - first["price_eur_per_kg"]) > 1e-6)


def headlines(summary: Summary) -> list[str]:
    """What it costs and earns, in at most three lines."""
    money, rate = summary["finance"], rate_text(summary["finance"])
    cost = f"It needs {_both(money, money['investment_eur'])}"
    cost += " with contingency" * bool(money["terms"]["contingency_share"])
    cost += f", and breaks even at a real {_both(money, money['break_even_eur_per_kg'], '€/kg')}"
    left_out = ", ".join(STEPS[name] for name in money["break_even_steps_eur_per_kg"])
    cost += (
        f". Unlike the LCoH, that reckons with {' and '.join(left_out.rsplit(', ', 1))}."
        if left_out
        else ", its LCoH."
    )
    mean = " on average" * has_several_prices(summary)
    lines = [cost + f" The rate is {rate}." * bool(rate)]
    if money["npv_eur"] is not None:
        lines.append(
            f"At {shown(money['hydrogen_price_eur_per_kg'], '€/kg')}{mean} for {money['years']} years its real NPV is "
            f"{_both(money, money['npv_eur'])} {_tax(money)}, {_residual(money)}. "
            + ("It has no IRR." if money["irr"] is None else f"The project's IRR is {money['irr']:.1%} real.")
        )
    third = []
    if money["min_dscr"] is not None:
        owners = "no IRR" if money["equity_irr"] is None else f"{money['equity_irr']:.1%} real"
        third.append(
            f"With a loan of {euros(money['debt_eur'])} the owners earn {owners}, "
            f"and the lowest DSCR is {money['min_dscr']:.2f} before replacements."
        )
    if money["farm_gain_eur"] is not None:
        verb = "gains" if money["farm_gain_eur"] >= 0 else "loses"
        third.append(
            f"With the wind valued at market prices, the farm {verb} {euros(abs(money['farm_gain_eur']))} by the plant."
        )
    return lines + [" ".join(third)] * bool(third)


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
    """As labelled lines."""
    money, why, found = summary["finance"], _why_not_lcoh(summary), {}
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
    """What the wind would have earned; "" without market prices."""
    if (market := money["wind_market_value_eur_per_kg"]) is None:
        return ""
    more, gain = market - money["wind_cost_eur_per_kg"], money["farm_gain_eur"]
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
    """The terms behind the figures, in a few sentences."""
    t = money["terms"]
    built = f"{t['construction_months']} months of construction and " * bool(t["construction_months"])
    sentences = {
        f"{built}{money['years']} years of operation, discounted at {wacc:.1%} real.": True,
        f"Inflation is {t['inflation']:.1%}: real figures are in the money of year 0.": t["inflation"],
        "There is no inflation, so real and nominal figures are the same.": not t["inflation"],
        f"Figures are after {t['tax_rate']:.1%} tax, with depreciation over {t['depreciation_years']} years.": t[
            "tax_rate"
        ],
        "Figures are before tax.": not t["tax_rate"],
        f"The premium is a nominal {t['premium_eur_per_kg']:.2f} €/kg for "
        f"{min(t['premium_years'] or money['years'], money['years'])} years.": t["premium_eur_per_kg"],
        f"The loan runs for {t['debt_years']} years at {t['debt_rate']:.1%} nominal, with a target DSCR of "
        f"{t['target_dscr']:g}; it does not change the NPV.": t["debt_share"],
        f"Equipment with life left is worth a real {euros(money['residual_value_at_end_eur'])} at the end, before discounting.": money[
            "residual_value_eur"
        ],
        "The target would allow a loan for all that is to be funded.": (money["debt_capacity_eur"] or 0)
        > (money["investment_eur"] - money["grant_eur"]) * (1 - 1e-6),
        "Without a hydrogen price there is no NPV, IRR or DSCR.": money["npv_eur"] is None,
    }
    return " ".join(text for text, applies in sentences.items() if applies)


def choice_text(summary: Summary) -> str:
    """Why a mode with a lower LCoH was passed over; "" if none was."""
    if len(summary["best"]["deliveries"]) > 1:
        return ""
    lowest = min(design["lcoh_eur_per_kg"] for design in summary["modes"].values() if design)
    if lowest > summary["best"]["lcoh_eur_per_kg"] - 1e-6:
        return ""
    return f"The mode was chosen for the highest NPV. Another has a lower LCoH, {lowest:.2f} €/kg, but earns less."
