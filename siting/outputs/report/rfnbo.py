"""The rows of the report's RFNBO table."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from siting.review.rfnbo.power import ROUTES
from siting.review.rfnbo.reasons import percent


def rfnbo_rows(years: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Return the rows of the RFNBO table. Successive years that read alike share one row."""

    def cells(year: Mapping[str, Any]) -> dict[str, str]:
        shares = {route: share for route, share in year["power_shares"].items() if share and route != "other"}
        routes = [f"{percent(share)}: {ROUTES[route]}" for route, share in shares.items()]
        return {
            "correlation": year["correlation"],
            "power": "; ".join(routes) or "none",
            "emissions": f"{year['g_co2e_per_mj']:.1f}",
            "qualifies": percent(year["share"]),
        }

    rows = []
    for texts, group in groupby(years, cells):
        first, *rest = group
        span = f"{first['year']}–{rest[-1]['year']}" if rest else str(first["year"])
        rows.append({"years": span, "start": first["start"], "share": first["share"], **texts})
    return rows
