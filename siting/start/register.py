"""The turbines of a layout or a register, with their ratings and rotors."""

import datetime as dt
import re

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.inputs.geo.feature_account import unnumbered
from siting.inputs.geo.vector.reader import read_list
from siting.inputs.tables.where import mentions
from siting.start.report import Report, counted
from siting.start.request import Request
from siting.start.statuses import status_columns, withdrawals
from siting.units import Mask

_FAULTY_SHARE = 0.01
"""A large register may go without a few unreadable rows. In a layout each turbine counts."""
_FLAG_REMEDIES = {
    "x_column": 'Head its coordinates "lon" and "lat", or "x" and "y".',
    "geometry_column": "Remove all but one of them.",
    "hemisphere =": "Write E or W in its place.",
    "crs": "Give the right system with --crs, such as --crs EPSG:25832.",
    "layer =": "Name the one with the turbines with --layer.",
    "decimal =": "Write its numbers without thousands separators, or save it as XLSX.",
}
"""The shared reader names case keys, and there is no case yet."""


def read_register(request: Request) -> GeoDataFrame:
    """Return the points of `--turbines` in their own system."""
    assert request.turbines
    source = Layer(
        path=request.turbines.absolute(), crs=request.crs, layer=request.layer, where=request.where
    )
    try:
        return unnumbered(read_list(source, "--turbines", ["point"], faulty_share=_FAULTY_SHARE))
    except InputError as error:
        cause, _, remedy = str(error).partition("\n")
        remedy = next((flag for key, flag in _FLAG_REMEDIES.items() if key in remedy), remedy)
        text = re.sub(r"\bwhere (= |(?=names))", "--where ", f"{cause}\n{remedy}".strip())
        raise InputError(text) from error


def withdrawn_rows(points: GeoDataFrame, where: str | None) -> tuple[Mask, list[str]]:
    """The rows to leave out, and the columns that say so. A filter that names such a column overrules it."""
    marks = withdrawals(points.drop(columns="geometry"), dt.date.today())
    marks = {name: rows for name, rows in marks.items() if not mentions(where, name)}
    return np.any([np.zeros(len(points), bool), *marks.values()], axis=0), list(marks)


def mention_statuses(farm: pd.DataFrame, report: Report) -> None:
    """Standing and planned turbines may be one farm, or one may be meant to replace the other."""
    for name in status_columns(farm):
        counts = farm[name].astype(object).fillna("none").astype(str).str.strip().value_counts()
        listed = ", ".join(f'{count:,} "{status}"' for status, count in counts.head(8).items())
        if len(counts) > 1 or withdrawals(farm[[name]], dt.date.today()):
            report.confirm.append(
                f'The farm\'s {counted(len(farm), "turbine")} have "{name}" {listed}, and all are counted. '
                "To take only some, add --where."
            )
