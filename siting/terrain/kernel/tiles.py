"""Dijkstra's algorithm, one tile at a time.

One front across a large grid would miss the processor's caches at every cell. So the tile with the cheapest
offer is advanced alone, through one band of costs, and offers beyond it wait at their tile. A cell that a
neighbouring tile betters later is simply done again, so the result is exact.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from siting.compiled import compiled_in_place, inlined
from siting.terrain.kernel.moves import MOVES
from siting.terrain.kernel.queue import (
    Band,
    Pool,
    Queue,
    add_offer,
    defer_offer,
    enlarged,
    file_offer,
    free_offer,
    has_room,
    seeded_queue,
)
from siting.terrain.kernel.relaxation import Graph, better_moves
from siting.units import Floats, Ints


class _Labels(NamedTuple):
    """The arrays that the search writes."""

    cost: Floats
    move: Ints
    """The move by which each cell was reached."""
    move_costs: Floats
    """Room for the costs of the 32 moves from the cell that is being settled."""


def settle(graph: Graph, seeded: Ints, cost: Floats, move: Ints) -> None:
    """Fill in `cost` and `move` for every cell that can be reached from the seeded ones."""
    queue, pool = seeded_queue(graph.factor, graph.width, seeded, cost)
    labels = _Labels(cost, move, np.empty(32))
    while (pool := _advance(graph, labels, queue, pool)).used:
        queue, pool = enlarged(queue, pool)


@compiled_in_place
def _advance(graph: Graph, labels: _Labels, queue: Queue, pool: Pool) -> Pool:
    """Settle offers until none is left or the pool has no more room, and return the pool."""
    while pool.used and has_room(queue, pool):
        band = _open_band(queue)
        for bucket in range(len(queue.buckets)):
            while queue.buckets[bucket] >= 0:
                index = queue.buckets[bucket]
                queue.buckets[bucket] = -1
                pool = _settle_list(graph, labels, queue, pool, band, index)
    return pool


@inlined
def _open_band(queue: Queue) -> Band:
    """Sort the offers that wait at the cheapest tile into the buckets, and return the band that starts there."""
    tile = 0
    for other in range(len(queue.due)):
        if queue.due[other] < queue.due[tile]:
            tile = other
    band = Band(tile, queue.due[tile])
    index = queue.waiting[tile]
    queue.due[tile] = np.inf
    queue.waiting[tile] = -1
    while index >= 0:
        following = queue.offers[np.uint32(index)].following
        file_offer(queue, band, index, tile)
        index = following
    return band


@inlined
def _settle_list(graph: Graph, labels: _Labels, queue: Queue, pool: Pool, band: Band, index: int) -> Pool:
    """Settle each offer of the list that starts at `index`. Without room in the pool, let it wait instead."""
    while index >= 0:
        following = queue.offers[np.uint32(index)].following
        if has_room(queue, pool):
            pool = _settle_offer(graph, labels, queue, pool, band, index)
        else:
            defer_offer(queue, index, band.tile)
        index = following
    return pool


@inlined
def _settle_offer(graph: Graph, labels: _Labels, queue: Queue, pool: Pool, band: Band, index: int) -> Pool:
    """Take the offer unless a cheaper one has come since, and make offers to the neighbours that gain by it."""
    offer = queue.offers[np.uint32(index)]
    col = offer.col
    row = offer.row
    here = offer.cost
    came = offer.move
    at = np.uint64(row * graph.width + col)
    pool = free_offer(queue, pool, index)
    if here > labels.cost[at]:
        return pool
    labels.move[at] = came
    better = better_moves(graph, labels.cost, at, came, labels.move_costs)
    while better:
        k = trailing_zeros(better) & 31
        better &= better - 1  # clears the lowest bit
        total = here + labels.move_costs[k]
        labels.cost[at + np.uint64(graph.steps[k])] = total
        pool = add_offer(queue, pool, band, col + MOVES[k, 0], row + MOVES[k, 1], total, k)
    return pool
