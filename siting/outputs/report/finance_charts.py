"""The charts of the report's finance section, each as an SVG element."""

import numpy as np

from siting.finance.accounts import Accounts
from siting.outputs import symbology
from siting.outputs.chart_style import QUIET, chart, legend_beside, svg
from siting.outputs.symbology import BAD, GOOD, PALE


def cash_flow(accounts: Accounts) -> str:
    """Return a chart of the project's real cash flow by year, with its plain and its discounted balance."""
    net, residual = (eur / accounts.price_index / 1e6 for eur in (accounts.net_eur, accounts.residual_eur))
    years = np.arange(len(net))
    cash = net - residual
    with chart(2.1, right_in=1.75) as axes:
        axes.bar(years, cash, color=np.where(cash < 0, BAD, GOOD).tolist())
        if residual[-1]:
            start = cash[-1] if cash[-1] * residual[-1] > 0 else 0
            axes.bar(years[-1], residual[-1], bottom=start, color=PALE, label="Residual value")
        axes.plot(years, np.cumsum(net), color=symbology.INK, label="Balance")
        discounted = np.cumsum(accounts.net_eur * accounts.discount_factor) / 1e6
        axes.plot(years, discounted, color=symbology.INK, ls="--", label="Discounted balance")
        axes.axhline(0, color=QUIET, lw=0.6)
        axes.set(xlabel="Year", ylabel="M€, real", xticks=years[:: 1 + len(years) // 12])
        axes.use_sticky_edges = False
        axes.grid(axis="y")
        legend_beside(axes)
        return svg(axes)


def debt_cover(accounts: Accounts) -> str:
    """Return a chart of each year's DSCR against the target, with dots where replacements lower it."""
    ratios = accounts.dscr(accounts.debt_eur)
    after = accounts.dscr(accounts.debt_eur, after_replacements=True)
    years = np.flatnonzero(np.isfinite(ratios))
    target = accounts.finance.target_dscr
    with chart(1.5, right_in=1.75) as axes:
        axes.bar(years, ratios[years], color=np.where(ratios[years] < target, BAD, GOOD).tolist(), width=0.6)
        axes.axhline(target, color=symbology.INK, ls="--", lw=1, label=f"Target, {target:g}")
        if len(dips := years[after[years] < ratios[years]]):
            axes.plot(dips, after[dips], "o", color=symbology.INK, ms=4, label="After replacements")
        axes.axhline(0, color=QUIET, lw=0.6)
        axes.set(xlabel="Year", ylabel="DSCR", xticks=years[:: 1 + len(years) // 16])
        axes.use_sticky_edges = False
        axes.margins(y=0.1)
        axes.grid(axis="y")
        legend_beside(axes)
        return svg(axes)
