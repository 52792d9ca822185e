"""Writes a drafted case with its layers, or the blank template."""

import os
import textwrap
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import tomli_w

from siting.case.preset import PLANNING_PRESET
from siting.errors import OutputError
from siting.outputs.files.geodata import geopackage
from siting.outputs.files.new_files import write_new_files
from siting.start.download.services import DEM_CREDIT, WIND_CREDIT
from siting.start.draft import MAX_SLOPE_DEG, Draft
from siting.start.land_rules import TURBINE_SETBACK_M
from siting.start.ranking import HOW_RANKED

CASE, LAYERS, CREDIT = "case.toml", "layers.gpkg", "layers_licence.txt"
OSM_CREDIT = (
    f"{LAYERS} holds map data © OpenStreetMap contributors, under the Open Database License (ODbL) 1.0: "
    "https://www.openstreetmap.org/copyright. Keep this credit with the layers and with maps made from them."
)
_MAP_CREDIT = "Map data © OpenStreetMap contributors (ODbL)"
_TEMPLATES = Path(__file__).parent / "templates"


def require_free(folder: Path) -> None:
    """Refuse before a long read what `write_new_files` would refuse after it."""
    for name in (CASE, LAYERS):
        if os.path.lexists(folder / name):
            raise OutputError(f"{folder / name} exists already. Move it, or choose another folder.")


def write_template(folder: Path) -> Path:
    """Write a commented case without layers, and return its path."""
    text = _environment().get_template("blank.toml.jinja").render(preset=PLANNING_PRESET)
    write_new_files(folder, {CASE: text.encode()})
    return folder / CASE


def write_draft(folder: Path, draft: Draft) -> Path:
    """Write the case with its layers, and return the case's path."""
    files = {LAYERS: _geopackage(draft), **draft.terrain}
    if draft.from_osm:
        files[CREDIT] = f"{OSM_CREDIT}\n".encode()
    write_new_files(folder, files | {CASE: _case_text(draft, folder).encode()})
    return folder / CASE


def _geopackage(draft: Draft) -> bytes:
    try:
        return geopackage(draft.layers)
    except OSError as error:
        raise OutputError(f"Cannot prepare {LAYERS} ({error.strerror}). Free some disk space.") from error


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"toml": _toml, "comment": _comment}
    return environment


def _case_text(draft: Draft, folder: Path) -> str:
    wind = {key: _seen_from(folder, value) for key, value in draft.wind.keys.items()}
    credits = [_MAP_CREDIT]
    if draft.wind.is_from_atlas:
        credits.append(WIND_CREDIT)
    if draft.terrain:
        credits.append(DEM_CREDIT)
    text = (
        _environment()
        .get_template("draft.toml.jinja")
        .render(
            how_ranked=HOW_RANKED,
            draft=draft,
            wind=wind,
            credits=". ".join(credits),
            preset=PLANNING_PRESET,
            max_slope_deg=MAX_SLOPE_DEG,
            layers=LAYERS,
            turbine_setback_m=TURBINE_SETBACK_M,
        )
    )
    notes = _environment().get_template("notes.toml.jinja").render(draft=draft, credit=OSM_CREDIT)
    return text + _guesses(text, draft.guessed) + notes


def _seen_from(folder: Path, value: Any) -> Any:
    """A file in the case's folder moves with it. One elsewhere is named in full."""
    if not isinstance(value, dict):
        return value
    path, home = Path(os.path.abspath(value["path"])), os.path.abspath(folder)  # noqa: PTH100  (links keep their names)
    return value | {"path": (path.relative_to(home) if path.is_relative_to(home) else path).as_posix()}


def _guesses(text: str, keys: Sequence[str]) -> str:
    """The table that repeats the guessed values as the case has them."""
    tables = tomllib.loads(text)
    lines = (f'"{key}" = {_toml(tables[key.partition(".")[0]][key.partition(".")[2]])}' for key in keys)
    about = "# Every result names these as unconfirmed. Change the value above, or confirm it by deleting its line here."
    return "\n".join(["", about, "[guesses]", *lines, ""])


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml(item)}' for key, item in value.items())} }}"
    if isinstance(value, str):
        value = value.encode(errors="replace").decode()  # A file name may hold bytes that are no text.
    return tomli_w.dumps({"key": value}).removeprefix("key = ").strip()


def _comment(text: str, bullet: str = "") -> str:
    """Text from a map or a file name cannot leave its comment."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(
        plain,
        108,
        initial_indent=f"# {bullet}",
        subsequent_indent="# " + " " * len(bullet),
        break_on_hyphens=False,
    )
