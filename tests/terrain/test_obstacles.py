"""Legs through a town meet what shapely says that they meet."""

import numpy as np
import pytest
import shapely

from siting.case.sections.site import Terrain
from siting.terrain.routing.cost_factors import Feature
from siting.terrain.routing.obstacles import Obstacles


@pytest.mark.parametrize("seed", range(3))
def test_long_legs_among_many_shapes(seed):
    random = np.random.default_rng(seed)
    houses = shapely.buffer(shapely.points(random.uniform(0, 5000, (1500, 2))), 3, cap_style="square")
    ends = random.uniform(0, 5000, (1500, 1, 2))
    streets = shapely.linestrings(np.concatenate([ends, ends + random.uniform(-99, 99, ends.shape)], axis=1))
    source = shapely.Point(0, 0)
    features = [
        Feature("houses", Terrain(source=source, barrier=True), houses, None),
        Feature("streets", Terrain(source=source, crossing_eur=10), streets, None),
    ]
    start, end = random.uniform(0, 5000, (2, 80, 2))
    legs = shapely.linestrings(np.stack([start, end], axis=1))[:, None]
    is_barred = shapely.intersects(legs, houses).any(1)
    expected = np.where(is_barred, np.inf, 10 * shapely.intersects(legs, streets).sum(1))
    assert 5 < is_barred.sum() < 75
    assert Obstacles(features).crossings_eur(start, end).tolist() == expected.tolist()
