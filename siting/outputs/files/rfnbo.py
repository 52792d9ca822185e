"""The RFNBO screening as sheets."""

from pandas import DataFrame, json_normalize

from siting.review.rfnbo.screening import Screening


def rfnbo_tables(screening: Screening) -> dict[str, DataFrame]:
    """Return two sheets: the screening's figures by year, and its verdict with the reasons."""
    figures = screening.figures
    notes = [figures["verdict"], *figures["reasons"], f"A screening and no certificate, by {figures['law']}."]
    return {"RFNBO": json_normalize(figures["years"], sep="_"), "RFNBO reasons": DataFrame({"reason": notes})}
