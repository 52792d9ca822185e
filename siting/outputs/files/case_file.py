"""The case as a TOML file that can be run again."""

import os
from pathlib import Path
from typing import Any

import tomli_w
from geopandas import GeoDataFrame

from siting.case.document import Document, as_tables
from siting.case.sections.sources import Layer
from siting.feedback import collect_notices
from siting.inputs.geo.geometry import KINDS
from siting.inputs.geo.vector.reader import read_layer

INPUTS = "inputs.gpkg"


def case_toml(document: Document, folder: Path) -> tuple[str, dict[str, GeoDataFrame]]:
    """The text for a file in `folder`, and the layers held in memory, which it expects in `INPUTS`."""
    layers: dict[str, GeoDataFrame] = {}

    def store(node: Any, key: str) -> Any:
        if isinstance(node, list):
            return [store(item, f"{key}_{number}") for number, item in enumerate(node, 1)]
        if isinstance(node, Path):
            return _portable(node, folder)
        if not isinstance(node, dict):
            return node
        if "data" in node:
            layers[key] = _as_frame(Layer(data=node.pop("data"), crs=node.pop("crs", None)), key)
            return {"path": INPUTS, "layer": key, **node}
        table = {
            str(name): store(value, key if name in ("source", "at") else name) for name, value in node.items()
        }
        return table["path"] if list(table) == ["path"] else table

    return tomli_w.dumps(store(as_tables(document), "")), layers


def _as_frame(source: Layer, key: str) -> GeoDataFrame:
    with collect_notices():  # the run has given them already
        frame = read_layer(source, key, KINDS, allow_empty=True)
    return frame.rename(
        columns=lambda name: f"{name}_" if str(name).lower() in ("fid", "geom") else str(name)
    )


def _portable(path: Path, folder: Path) -> str:
    """Relative if the file lies near the folder, so that both can be moved together."""
    path, folder = path.parent.resolve() / path.name, folder.resolve()
    near = [parent for parent in (folder, *folder.parents[:2]) if parent != parent.parent]
    if any(path.is_relative_to(parent) for parent in near):
        return Path(os.path.relpath(path, folder)).as_posix()
    return path.as_posix()
