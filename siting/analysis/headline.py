"""The warnings that stand beside the headline, besides failed design checks. Each is tested on its own."""

from collections.abc import Iterator

from siting.analysis.money import appraisal_of
from siting.analysis.operation import operated_year
from siting.analysis.rfnbo import screening_of
from siting.analysis.risk.study import as_built_figures
from siting.analysis.wider_area import wider_area_warning
from siting.case.guesses import guessed_text, unconfirmed_keys
from siting.findings.finding import Finding, Severity, warning
from siting.search.solution import Solution
from siting.units import euros

_MIDDLE_PERCENTILES = (30, 70)
_NOTABLE_SURPLUS_SHARE = 0.001


def headline_warnings(solution: Solution) -> Iterator[Finding]:
    """Yield what a reader of the LCoH and the NPV alone would miss."""
    yield from _doubts(solution)
    yield from _preset(solution)
    yield from wider_area_warning(solution)
    yield from _surplus(solution)
    yield from _npv(solution)
    yield from _loan(solution)
    yield from _among_samples(solution)
    yield from _not_qualifying(solution)


def unconfirmed(solution: Solution) -> Iterator[Finding]:
    """Yield a warning that names the inputs which are still guesses."""
    if keys := unconfirmed_keys(solution.case):
        yield warning("unconfirmed", guessed_text(keys), keys=keys)


def _doubts(solution: Solution) -> Iterator[Finding]:
    """Yield the doubts that the case lists, but not those whose guess has been changed or confirmed."""
    standing = unconfirmed_keys(solution.case)
    for doubt in solution.case.doubts:
        if doubt.key is None or doubt.key in standing:
            keys = ("doubts",) if doubt.key is None else (doubt.key,)
            yield Finding("doubt", Severity(doubt.severity), doubt.text, doubt.remedy, keys)


def _preset(solution: Solution) -> Iterator[Finding]:
    if "preset" not in solution.case.model_fields_set:
        yield warning(
            "no_preset",
            "The case names no preset, so its costs are the paper's. They are too low for a real project.",
            'Set preset = "planning2026", or preset = "reichartz2023" to keep the paper\'s.',
            keys=["preset"],
        )


def _surplus(solution: Solution) -> Iterator[Finding]:
    """Warn if the customer of `site.demand` has an amount, and the plant makes more than that."""
    customer = solution.case.buyers[0]
    if not (customer.surplus_counts_as_sold and (customer.demand_kg_per_day or customer.demand)):
        return
    year = operated_year(solution)
    assert year.store_out_kg is not None  # An amount in [distribution] needs the hourly store.
    taken_share = year.store_out_kg.sum() / year.store_in_kg.sum()
    if taken_share < 1 - _NOTABLE_SURPLUS_SHARE:
        yield warning(
            "surplus_counts_as_sold",
            f"The demand takes only {min(taken_share, 0.99):.0%} of the hydrogen. The LCoH and the NPV count the rest as "
            "sold too, at the same price.",
            "If nobody buys it, name the buyer under [[customers]] instead of site.demand.",
            keys=["distribution.demand" if customer.demand else "distribution.demand_kg_per_day"],
        )


def _npv(solution: Solution) -> Iterator[Finding]:
    money = appraisal_of(solution).summary
    npv_eur = money["npv_eur"]
    if npv_eur is None or npv_eur < 0:
        return
    if npv_eur < money["residual_value_eur"]:
        without_eur = npv_eur - money["residual_value_eur"]
        yield warning(
            "npv_by_residual_value",
            f"The NPV is positive only by the residual value: without it, it is {euros(without_eur)}.",
        )
    if money["farm_gain_eur"] is not None and money["farm_gain_eur"] < 0:
        yield warning(
            "farm_better_off_without",
            f"The NPV counts the wind at its cost. At market prices the farm is {euros(-money['farm_gain_eur'])} "
            "better off without the plant.",
        )


def _loan(solution: Solution) -> Iterator[Finding]:
    money = appraisal_of(solution).summary
    dscr = money["min_dscr"]
    if dscr is None:
        return
    after_replacements = money["min_dscr_after_replacements"]
    if after_replacements < min(1, dscr - 0.005):
        yield warning(
            "dscr_after_replacement",
            f"A replacement falls due during the loan, and leaves a DSCR of {after_replacements:.2f} in its year.",
            "The owners must pay for it, or keep a reserve.",
        )
    target = money["terms"]["target_dscr"]
    if dscr < target:
        yield warning(
            "dscr_under_target",
            f"The lowest DSCR is {dscr:.2f}, under the target of {target:g}, which allows a loan of "
            f"{euros(money['debt_capacity_eur'])} and not {euros(money['debt_eur'])}.",
            keys=["finance.debt_share", "finance.target_dscr"],
        )


def _among_samples(solution: Solution) -> Iterator[Finding]:
    """Warn if the LCoH or the NPV lies far from the middle of its own samples."""
    built = as_built_figures(solution) or {}
    low, high = _MIDDLE_PERCENTILES
    far = []
    for key, name, shown in (("lcoh_eur_per_kg", "LCoH", "{:.2f} €/kg".format), ("npv_eur", "NPV", euros)):
        figure = built.get(key)
        if figure and not low <= figure["headline_percentile"] <= high:
            far.append(
                f"the {name} of {shown(figure['headline'])} sits at P{figure['headline_percentile']:.0f} "
                f"(median {shown(figure['p50'])})"
            )
    if far:
        yield warning("headline_off_centre", f"Among its own samples, {', and '.join(far)}.")


def _not_qualifying(solution: Solution) -> Iterator[Finding]:
    """Yield the RFNBO screening's own warnings, and say where the other figures do not follow it."""
    case = solution.case
    screening = screening_of(solution)
    if screening is None or case.rfnbo is None:
        return
    yield from screening.warnings(is_sold=appraisal_of(solution).npv_eur is not None)
    sells_cheaper = any(
        screening.prices_eur_per_kg(mode.price_eur_per_kg, mode.customer_name).min()
        < mode.price_eur_per_kg - 0.005
        for mode in solution.option.scheme
        if mode.price_eur_per_kg is not None
    )
    finance = case.finance
    loses_premium = finance.premium_eur_per_kg and screening.shares[: finance.premium_years].min() < 0.999
    if case.sizing.objective == "npv" and (sells_cheaper or loses_premium):
        yield warning(
            "sized_as_if_qualifying",
            "The design was chosen as if all hydrogen qualified. The NPV counts what does not, "
            "so another size or mode may earn more: compare some.",
        )
    if case.rfnbo.connection == "grid":
        statement = "The farm's power comes over the grid, but no grid fees or levies are added to it."
        if case.operation.strategy == "price_led":
            yield warning("no_grid_fees", f"{statement} A price-led plant pays only the market price for it.")
        else:
            yield warning("no_grid_fees", statement, "Include them in wind.electricity_cost_eur_per_mwh.")
