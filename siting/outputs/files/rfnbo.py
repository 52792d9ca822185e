"""The RFNBO screening as sheets."""

from pandas import DataFrame, json_normalize

from siting.review.rfnbo.screening import Screening
from siting.search.solution import Solution


def rfnbo_tables(screening: Screening) -> dict[str, DataFrame]:
    figures = screening.figures
    notes = [figures["verdict"], *figures["reasons"], f"A screening and no certificate, by {figures['law']}."]
    return {"RFNBO": json_normalize(figures["years"], sep="_"), "RFNBO reasons": DataFrame({"reason": notes})}


def rfnbo_warnings(solution: Solution) -> list[str]:
    """The screening's own, and where the other figures do not follow it."""
    case, screening = solution.case, solution.rfnbo
    if screening is None or case.rfnbo is None:
        return []
    found = screening.warnings(solution.appraisal.npv_eur is not None)
    is_cheaper = any(
        screening.prices_eur_per_kg(mode.price_eur_per_kg, mode.customer_name).min()
        < mode.price_eur_per_kg - 0.005
        for mode in solution.option.scheme
        if mode.price_eur_per_kg is not None
    )
    loses_premium = (
        case.finance.premium_eur_per_kg and screening.shares[: case.finance.premium_years].min() < 0.999
    )
    if case.sizing.objective == "npv" and (is_cheaper or loses_premium):
        found.append(
            "The design was chosen as if all hydrogen qualified. The NPV counts what does not, "
            "so another size or mode may earn more: compare some."
        )
    if case.rfnbo.connection == "grid":
        remedy = (
            "A price-led plant pays only the market price for it."
            if case.operation.strategy == "price_led"
            else "Include them in wind.electricity_cost_eur_per_mwh."
        )
        found.append(
            f"The farm's power comes over the grid, but no grid fees or levies are added to it. {remedy}"
        )
    return found
