import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.terrain.kernel.crossings import find_crossings
from siting.terrain.kernel.field import Seeds, solve
from siting.terrain.kernel.moves import leg_integrals

STEPS = [step for step in itertools.product(range(-3, 4), repeat=2) if math.gcd(*step) == 1]


def seeds(cells, costs=None):
    zeros = np.zeros(len(cells))
    return Seeds(np.array(cells), zeros if costs is None else np.array(costs, float), zeros, zeros)


def shares(dx, dy):
    """Each cell's share of a move, by sampling it in exact fractions."""
    middles = (Fraction(2 * i + 1, 24) for i in range(12))
    return [(round(dx * t), round(dy * t)) for t in middles]


SHARES = {step: shares(*step) for step in STEPS}


def by_networkx(factor, starts, lines=()):
    graph, (rows, cols) = nx.DiGraph(), factor.shape
    graph.add_weighted_edges_from(("start", cell, cost) for cell, cost in starts.items())
    for y, x, (dx, dy) in itertools.product(range(rows), range(cols), STEPS):
        if 0 <= x + dx < cols and 0 <= y + dy < rows:
            cost = math.hypot(dx, dy) * sum(float(factor[y + j, x + i]) for i, j in SHARES[dx, dy]) / 12
            if lines:
                move = shapely.LineString([(x, y), (x + dx, y + dy)])
                cost += sum(price for line, price in lines if move.intersects(line))
            graph.add_edge(y * cols + x, (y + dy) * cols + x + dx, weight=cost)
    found = nx.single_source_dijkstra_path_length(graph, "start")
    return [found.get(cell, np.inf) for cell in range(factor.size)]


@settings(max_examples=12)
@given(st.integers(0, 2**31), st.sampled_from([1, 3, 11]))
def test_equals_networkx_for_factors_from_a_tenth_to_a_thousand(seed, patch):
    """Large patches take the kernel's short cut for even ground."""
    rng = np.random.default_rng(seed)
    factor = np.kron(10 ** rng.uniform(-1, 3, (24, 24)), np.ones((patch, patch)))[:22, :24].astype("f4")
    starts = dict(zip(rng.choice(factor.size, 3, replace=False).tolist(), [0, 5, 2e5], strict=True))
    cost = solve(factor, seeds(list(starts), list(starts.values()))).totals(np.arange(factor.size))[0]
    assert cost == pytest.approx(by_networkx(factor, starts), rel=1e-6)


@settings(max_examples=4)
@given(st.integers(0, 2**31))
def test_equals_networkx_with_barriers_and_priced_lines(seed):
    rng = np.random.default_rng(seed)
    start, end, price = (
        rng.uniform(0, 18, (4, 2)),
        rng.uniform(0, 18, (4, 2)),
        np.array([np.inf, np.inf, 2, 7]),
    )
    factor = np.ones((18, 18), "f4")
    field = solve(factor, seeds([40]), find_crossings(factor.shape, start, end, price))
    lines = [(shapely.LineString([a, b]), p) for a, b, p in zip(start, end, price, strict=True)]
    cost, length, toll = field.totals(np.arange(factor.size))
    assert cost == pytest.approx(by_networkx(factor, {40: 0}, lines), rel=1e-6)
    assert (length + toll)[np.isfinite(cost)] == pytest.approx(cost[np.isfinite(cost)], rel=1e-5)


def test_direction_bias_is_under_1_4_percent():
    field = solve(np.ones((301, 301)), seeds([150 * 301 + 150]))
    exact = np.hypot(*(np.indices((301, 301)) - 150)).ravel()
    ratio = field.totals(np.arange(301 * 301))[0][exact > 0] / exact[exact > 0]
    assert ratio.min() >= 1 - 1e-9
    assert ratio.max() == pytest.approx(1 / math.cos(math.atan(1 / 3) / 2), abs=1e-4)


def test_refraction_follows_fermat():
    factor = np.where(np.arange(200)[:, None] < 100, 1, 3) * np.ones((200, 300))
    x = np.linspace(0, 299, 30_000)
    exact = np.min(np.hypot(x, 99.5) + 3 * np.hypot(299 - x, 99.5))
    assert exact <= solve(factor, seeds([0])).totals(np.array([200 * 300 - 1]))[0][0] <= 1.014 * exact


def test_impassable_cells_that_touch_only_at_corners_hold():
    factor = np.where(np.eye(30, dtype=bool), np.inf, 1)
    cost = solve(factor, seeds([29])).totals(np.arange(900))[0].reshape(30, 30)
    assert (np.isfinite(cost) == np.triu(np.ones((30, 30), bool), 1)).all()


def test_the_queue_grows_when_the_front_is_long():
    rng = np.random.default_rng(1)
    factor = 10 ** rng.uniform(-1, 3, (2000, 6)).astype("f4")
    cells = np.arange(0, factor.size, 60)
    cost = solve(factor, seeds(cells)).totals(np.arange(factor.size))[0].reshape(factor.shape)
    turned = solve(factor.T.copy(), seeds(cells // 6)).totals(np.arange(factor.size))[0].reshape(6, -1)
    assert cost == pytest.approx(turned.T, rel=1e-6)


@given(st.integers(0, 2**31))
def test_a_leg_costs_the_integral_of_the_factor(seed):
    rng = np.random.default_rng(seed)
    factor, (start, end) = rng.uniform(1, 5, (20, 30)).astype("f4"), rng.uniform(0, 19, (2, 1, 2))
    col, row = np.rint(start + np.linspace(0, 1, 20_000)[:, None] * (end - start)).astype(int).T
    assert leg_integrals(factor, start, end)[0] == pytest.approx(
        factor[row, col].mean() * np.hypot(*(end - start)[0]), rel=2e-3
    )
