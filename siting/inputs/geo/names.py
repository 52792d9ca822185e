"""The names and ids of features. They are text, as the file shows them."""

import re

import pandas as pd
from geopandas import GeoDataFrame

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.attributes import column_named
from siting.inputs.geo.feature_account import numbers_of, places
from siting.inputs.tables.numerals import EXACT_DIGITS, Numeral, written

_ROUNDED = re.compile(r"\d[.,]\d+[Ee]\+(1[1-9]|[2-9]\d)")
_MADE_A_DATE = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
_MOST_LISTED = 5


def names_in(frame: GeoDataFrame, heading: str | None, key: str) -> list[str]:
    """Return the name of each feature. One without a name gets its number."""
    if heading is None:
        return [f"no. {number}" for number in range(1, len(frame) + 1)]
    cells = column_named(frame, heading, key).tolist()
    if rounded := next((cell for cell in cells if _has_lost_digits(cell)), None):
        raise InputError(
            f'{key}: "{written(rounded)}" in "{heading}" was stored as a number, and may have lost its last digits.\n'
            "Export the ids again from their source, with that column as text."
        )
    texts = [_as_name(cell) for cell in cells]
    if date := next(filter(_MADE_A_DATE.fullmatch, texts), None):
        notice(
            "name_is_date",
            f'The column "{heading}" has a date as a name: {date}. Spreadsheets make dates of ids such as 3.10 or 12/3.',
            "Export the ids again from their source, with that column as text.",
            [key],
        )
    return [text or f"no. {number}" for number, text in enumerate(texts, 1)]


def _as_name(cell: object) -> str:
    """Return a cell as one line of text. Half a character, as of a cut-off emoji in JSON, becomes "?"."""
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    return " ".join(written(cell).split()).encode(errors="replace").decode()


def _has_lost_digits(cell: object) -> bool:
    if isinstance(cell, float) and not isinstance(cell, Numeral):
        return bool(abs(cell) >= 10**EXACT_DIGITS)
    return bool(_ROUNDED.fullmatch(str(cell)))


def joined_by_name(frame: GeoDataFrame, names: list[str], key: str) -> GeoDataFrame:
    """Return one row for each name, with its whole geometry. Joining different features is said."""
    named = GeoDataFrame({"name": names}, geometry=frame.geometry)
    features = pd.Series(numbers_of(frame)).groupby(named.name.to_numpy(), sort=False).nunique()
    if shared := features.index[features > 1].tolist():
        examples = [f'"{name}" ({places(frame[named.name == name])})' for name in shared[:_MOST_LISTED]]
        if len(shared) > _MOST_LISTED:
            examples.append(f"and {len(shared) - _MOST_LISTED:,} more names")
        notice(
            "features_joined",
            f"{key} has several features of one name, which were joined: {', '.join(examples)}.",
            f"If they are separate, set {key}.name_column to a column whose names differ.",
        )
    in_parts = named.name.duplicated(keep=False)
    joined = named[in_parts].dissolve("name", as_index=False, sort=False)
    return pd.concat([named[~in_parts], joined], ignore_index=True)
