"""CAD drawings: their layers without labels, and with symbols as points."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from siting.case.sections.sources import Layer
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.geo.geometry import kinds_in, single_parts, with_geometry
from siting.inputs.geo.vector import ogr
from siting.inputs.geo.vector.block_count import BlockCount
from siting.inputs.geo.vector.wanted import Wanted
from siting.units import Mask

LARGEST_SYMBOL_M = 300
"""Where lines are of use too, a larger block is taken as drawn."""
_GROUP_SPREAD_M = 100
_LABELS = "AcDb(?:M?Text|Attribute|\\w*Dimension|M?Leader|Fcf|Table|Wipeout)"


def is_label(frame: GeoDataFrame) -> Mask:
    """Texts, dimensions and leaders, by the attributes that GDAL gives a drawing and that exports keep."""
    if not {"SubClasses", "Layer"} <= set(frame.columns):
        return np.zeros(len(frame), bool)
    classes = frame["SubClasses"].astype(object).fillna("").astype(str)
    labels = classes.str.contains(_LABELS)
    if "Text" in frame:  # old drawings name no classes, and a block's text has the block's
        unclear = (classes == "") | classes.str.contains("AcDbBlockReference")
        labels |= unclear & frame["Text"].notna() & (frame.geom_type == "Point")
    return np.asarray(labels, bool)


def without_labels(frame: GeoDataFrame, source: Layer, wanted: Wanted, name: str) -> GeoDataFrame:
    labels = is_label(frame)
    if not labels.any():
        return frame
    if not labels.all():
        notice(
            "labels_skipped",
            f"{name}: skipped {labels.sum():,} labels and dimensions, which are no features.",
        )
        return frame[~labels]
    if not (source.layer and wanted.only_points):
        raise InputError(
            f"{name} holds only labels there, which stand beside what they name.\n"
            "Give the layer of the features. To take the labels' positions as points, name theirs with layer = ..."
        )
    notice(
        "labels_as_points",
        f"{name}: took the positions of the labels in {source.layer}. They may stand beside what they name.",
    )
    return frame


class Drawing:
    """The model space of a DXF file, by CAD layer."""

    def __init__(self, path: Path, source: Layer, wanted: Wanted) -> None:
        self._path = path
        self._source = source
        self._wanted = wanted
        self._blocks = BlockCount(path)
        self._entities = self._read(expanded=wanted.as_drawn or "point" not in wanted.kinds)
        self._features = self._entities[~is_label(self._entities)]

    def _read(self, expanded: bool) -> GeoDataFrame:
        if expanded:
            self._blocks.check_expanded()
        with ogr.gdal_options(DXF_INLINE_BLOCKS=expanded):
            frame = ogr.read_features(self._path, "entities", self._source)
        return frame[frame["PaperSpace"].fillna(0) == 0]

    def layers(self) -> list[str]:
        """Those of labels alone count only if one is asked for, or there is nothing else."""
        frame = self._entities if self._source.layer or self._features.empty else self._features
        return sorted(map(str, frame["Layer"].dropna().unique()))

    def load(self, layer: str) -> GeoDataFrame:
        frame = self._entities[self._entities["Layer"] == layer]
        if "BlockName" in frame and frame["BlockName"].notna().any():
            return self._with_blocks(frame, layer)
        rivals = frame[~is_label(frame)] if self._source.layer else self._features
        if self._wanted.only_points and "point" not in kinds_in(rivals):
            return self._circle_centres(frame)
        return frame

    def _with_blocks(self, frame: GeoDataFrame, layer: str) -> GeoDataFrame:
        with ogr.gdal_options(DXF_INLINE_BLOCKS=False):
            parts = ogr.read_features(self._path, "blocks", self._source)
        parts = parts[~is_label(parts)]
        inserts = frame[frame["BlockName"].notna()]
        largest_m = np.inf if self._wanted.only_points else LARGEST_SYMBOL_M
        contents = {name: parts[parts["Block"] == name] for name in inserts["BlockName"].unique()}
        scales = (
            inserts["BlockScale"].map(lambda xyz: max(abs(xyz[0]), abs(xyz[1]))).groupby(inserts["BlockName"])
        )
        groups = [
            name for name, scale in scales.max().items() if not _is_symbol(contents[name], scale, largest_m)
        ]
        if not groups:
            notice(
                "blocks_as_points",
                f"{self._path.name}: took {len(inserts):,} blocks in {layer} as points, where they are inserted.",
            )
            if len(contents) > 1 and self._wanted.only_points:
                notice(
                    "several_kinds_of_block",
                    f"{self._path.name}: {layer} has several kinds of block: {', '.join(contents)}.",
                    f"If not all count, pick with where = \"BlockName = '{next(iter(contents))}'\".",
                )
            return frame
        of_points = all(
            kinds_in(content) == {"point"} and content["BlockName"].isna().all()
            for content in contents.values()
        )
        if self._wanted.only_points and not of_points:
            if self._source.layer is None and self._features["Layer"].nunique() > 1:
                notice(
                    "block_is_no_symbol",
                    f'{self._path.name}: the block "{groups[0]}" in {layer} is no symbol, and gives no points.',
                )
                return frame.iloc[:0]
            raise InputError(
                f'{self._path.name}: the block "{groups[0]}" is not drawn round the point where it is inserted, '
                "or holds several features.\nExplode it in the CAD program, or draw a point for each feature."
            )
        expanded = self._read(expanded=True)
        return expanded[expanded["Layer"] == layer]

    def _circle_centres(self, frame: GeoDataFrame) -> GeoDataFrame:
        classes = frame["SubClasses"].astype(object).fillna("")
        circles = frame[classes.str.endswith("AcDbCircle")]
        if circles.empty:
            return frame
        notice(
            "circles_as_points",
            f"{self._path.name} has no points, so the centres of {len(circles):,} circles were taken.",
        )
        centres = shapely.get_coordinates(shapely.centroid(circles.geometry.to_numpy())).round(2)
        return with_geometry(circles, shapely.points(centres))[~pd.DataFrame(centres).duplicated()]


def _is_symbol(content: GeoDataFrame, scale: float, largest_m: float) -> bool:
    """Whether a block stands for one thing at its origin, and is not a group or a whole plan."""
    shapes = single_parts(content).geometry.to_numpy()
    if not len(shapes):
        return True
    extent = shapely.envelope(shapely.geometrycollections(shapes))
    size_m = extent.length / 4 * scale
    xy = shapely.get_coordinates(shapes[shapely.get_dimensions(shapes) == 0])  # also of nested blocks
    spread_m = np.ptp(xy, axis=0).max() * scale if len(xy) else 0
    aside_m = extent.distance(shapely.Point(0, 0)) * scale
    return bool(aside_m <= max(size_m, 10) and spread_m <= _GROUP_SPREAD_M and size_m <= largest_m)
