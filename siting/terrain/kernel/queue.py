"""The priority queue of the search.

An offer is a way to reach a cell at some cost. Offers in the band that is being worked on lie in buckets by cost,
and all others wait at their tile. Every list is linked through the offers' `following`, and -1 ends it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from siting.compiled import inlined
from siting.terrain.kernel.moves import SEED
from siting.units import Floats, Ints

TILE_BITS = 7
"""Tiles are 128 cells square."""
_OFFER = np.dtype([("cost", "f8"), ("col", "i4"), ("row", "i4"), ("move", "i4"), ("following", "i4")])
"""One offer: its cost, the cell that it reaches, the move that leads there, and the next offer in its list."""
_BAND_CELLS = 24  # how far a tile's front advances at a time, over typical ground
_MOST_BUCKETS = 4096


class Queue(NamedTuple):
    """All offers, and the heads of the lists that they are linked into."""

    offers: NDArray[np.void]
    buckets: Ints
    """The first offer in each bucket of the band. A bucket is as wide as the cheapest move."""
    buckets_per_cost: float
    waiting: Ints
    """The first offer that waits at each tile."""
    due: Floats
    """The cost of the cheapest offer that waits at each tile."""
    tiles_across: int


class Pool(NamedTuple):
    """The head of the list of free offers, and the number in use. It is passed by value, so it stays in registers."""

    first_free: int
    used: int


class Band(NamedTuple):
    """The tile being worked on, and the cost at which its first bucket starts."""

    tile: int
    floor: float


def seeded_queue(factor: Floats, width: int, cells: Ints, cost: Floats) -> tuple[Queue, Pool]:
    """Return a queue with one offer for each seeded cell, waiting at its tile, and the pool of free offers."""
    cheapest = float(factor.min())
    sample = factor[:: 1 + len(factor) // 10_000]
    typical = float(np.median(np.r_[sample[np.isfinite(sample)], cheapest]))
    buckets = np.full(min(int(_BAND_CELLS * typical / cheapest), _MOST_BUCKETS), -1, np.int32)

    tiles_across = (width >> TILE_BITS) + 1
    tile = (cells // width >> TILE_BITS) * tiles_across + (cells % width >> TILE_BITS)
    cells = cells[np.argsort(tile)]
    tile = np.sort(tile)
    offers = _free_offers(0, len(cells) + 32 * width)
    first = offers[: len(cells)]
    first["row"], first["col"] = np.divmod(cells, width)
    first["cost"] = cost[cells]
    first["move"] = SEED
    is_last_of_tile = np.r_[tile[1:] != tile[:-1], True]
    first["following"][is_last_of_tile] = -1
    waiting = np.full(tiles_across * ((len(factor) // width >> TILE_BITS) + 1), -1, np.int32)
    waiting[tile] = np.searchsorted(tile, tile)
    due = np.full(len(waiting), np.inf)
    np.minimum.at(due, tile, first["cost"])
    return Queue(offers, buckets, 1 / cheapest, waiting, due, tiles_across), Pool(len(cells), len(cells))


def enlarged(queue: Queue, pool: Pool) -> tuple[Queue, Pool]:
    """Return the queue with room for twice as many offers, and the pool with the new ones in it."""
    size = len(queue.offers)
    spare = _free_offers(size, 2 * size)
    spare["following"][-1] = pool.first_free
    return queue._replace(offers=np.concatenate([queue.offers, spare])), Pool(size, pool.used)


def _free_offers(first: int, end: int) -> NDArray[np.void]:
    """Return empty offers for the indices from `first` up to `end`, each linked to the next."""
    offers = np.zeros(end - first, _OFFER)
    offers["following"] = np.arange(first + 1, end + 1)
    return offers


@inlined
def has_room(queue: Queue, pool: Pool) -> bool:
    """Return whether the pool holds enough free offers for all 32 moves from one more cell."""
    return pool.used + 32 <= len(queue.offers)


@inlined
def add_offer(queue: Queue, pool: Pool, band: Band, col: int, row: int, cost: float, move: int) -> Pool:
    """Take an offer from the pool, fill it in and file it. Return the pool that is left."""
    offer = queue.offers[np.uint32(pool.first_free)]
    left = Pool(int(np.int64(offer.following)), pool.used + 1)
    offer.col = col
    offer.row = row
    offer.cost = cost
    offer.move = move
    file_offer(queue, band, pool.first_free, (row >> TILE_BITS) * queue.tiles_across + (col >> TILE_BITS))
    return left


@inlined
def file_offer(queue: Queue, band: Band, index: int, tile: int) -> None:
    """Put an offer into its bucket if it falls within the band, and else let it wait at its tile."""
    offer = queue.offers[np.uint32(index)]
    slot = int((offer.cost - band.floor) * queue.buckets_per_cost)
    if tile == band.tile and slot < len(queue.buckets):
        offer.following = queue.buckets[np.uint64(slot)]
        queue.buckets[np.uint64(slot)] = index
    else:
        defer_offer(queue, index, tile)


@inlined
def defer_offer(queue: Queue, index: int, tile: int) -> None:
    """Put an offer on the list of those that wait at a tile."""
    offer = queue.offers[np.uint32(index)]
    offer.following = queue.waiting[tile]
    queue.waiting[tile] = index
    queue.due[tile] = min(queue.due[tile], offer.cost)


@inlined
def free_offer(queue: Queue, pool: Pool, index: int) -> Pool:
    """Put an offer back into the pool, and return the new pool."""
    queue.offers[np.uint32(index)].following = pool.first_free
    return Pool(int(np.int64(index)), pool.used - 1)
