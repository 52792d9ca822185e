"""The layers of a draft, and the questions that many steps ask of them."""

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries

from siting.units import Mask, Shapes

Layers = dict[str, GeoDataFrame]
"""By name, in metres. A layer without features is absent."""


def shapes_of(layers: Layers, *names: str) -> Shapes:
    """Return the shapes of those of the named layers that exist."""
    parts = [layers[name].geometry.to_numpy() for name in names if name in layers]
    return np.concatenate([np.empty(0, object), *parts])


def near(features: GeoDataFrame | GeoSeries, shapes: Shapes, reach_m: float = 0) -> Mask:
    """Return whether each feature lies within reach of any of the shapes."""
    is_near = np.zeros(len(features), bool)
    tree = shapely.STRtree(features.geometry.to_numpy())
    pairs = tree.query(shapes, "dwithin", reach_m) if reach_m else tree.query(shapes, "intersects")
    is_near[pairs[1]] = True
    return is_near


def part_within(shapes: Shapes, window: shapely.Geometry) -> shapely.Geometry:
    """Return what the shapes cover of the window, as one shape."""
    return shapely.union_all(shapely.intersection(shapes[shapely.intersects(window, shapes)], window))


def without(shapes: Shapes, others: Shapes, reach_m: float = 0) -> Shapes:
    """Return each shape less what lies within reach of the others. A shape may become empty."""
    tree = shapely.STRtree(others)
    rests = []
    for shape in shapes:
        close = others[tree.query(shape, "dwithin", reach_m)]
        taken = shapely.buffer(close, reach_m, quad_segs=4) if reach_m else close
        rests.append(shape.difference(shapely.union_all(taken)) if len(close) else shape)
    return np.array(rests, object)
