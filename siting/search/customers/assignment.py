"""The cheapest mode of delivery for each customer, given the plant and its output.

Customers of one carrier share its equipment, so they cannot choose one by one. The cheapest split of all customers
among the carriers is found exactly, by pricing each carrier for every subset of them. A subset is a whole number
whose bit i is set if it holds the customer at position i of the menu.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.ledger import yearly_eur
from siting.costs.modes import Menu, Mode, Scheme
from siting.routes.lengths import Lengths
from siting.units import Floats, Ints


class _OwnCost(NamedTuple):
    """What one mode costs apart from the plant and the shared equipment, by variant of the mode and by cell."""

    net_eur_per_year: Floats
    """The cost less the worth of the hydrogen that arrives. It is infinite where the mode is infeasible."""
    on_site_kg: Floats


class Assignment:
    """The delivery costs of every mode on a menu at a few cells, from which the cheapest scheme is put together.

    All modes are priced with the output of one option, though other modes would change that output a little.
    The methods name a cell by its position in the lengths that were given.
    """

    def __init__(
        self, option: Option, menu: Menu, lengths: Lengths, worth_eur_per_kg: Sequence[float]
    ) -> None:
        """Price the menu. `worth_eur_per_kg` is the worth, for each customer, of hydrogen that is lost on the way."""
        self._menu = menu
        self.cell_count = len(next(iter(lengths.columns().values())))
        subsets = np.arange(2 ** len(menu))
        self._is_member = (subsets >> np.arange(len(menu))[:, None]) & 1
        """1 where the customer of the row is in the subset of the column."""
        self._shared_eur: dict[str | None, Floats] = {}
        """The yearly cost of each carrier's shared equipment, for every subset of the customers."""
        self._own: dict[Mode, _OwnCost] = {}
        with np.errstate(invalid="ignore", divide="ignore"):
            for carrier in dict.fromkeys(mode.carrier for modes in menu for mode in modes):
                self._price_carrier(carrier, option, lengths, worth_eur_per_kg)

    def _price_carrier(
        self, carrier: str | None, option: Option, lengths: Lengths, worth_eur_per_kg: Sequence[float]
    ) -> None:
        """Record the cost of the carrier's shared equipment, and the own cost of each mode that uses the carrier."""
        modes_by_position = {}
        for position, modes in enumerate(self._menu):
            if of_carrier := [mode for mode in modes if mode.carrier == carrier]:
                modes_by_position[position] = of_carrier
        first_modes = [modes[0] for modes in modes_by_position.values()]
        memberships = [self._is_member[position] for position in modes_by_position]
        eur_by_subset = yearly_eur(option.shared_entries(first_modes, lengths, memberships), option.values)
        self._shared_eur[carrier] = np.nan_to_num(eur_by_subset + np.zeros(2 ** len(self._menu)))

        shared = option.shared_entries(first_modes, lengths)
        at_each_cell = np.zeros(self.cell_count)  # Adding this spreads a single number over the cells.
        for position, of_carrier in modes_by_position.items():
            worth = worth_eur_per_kg[position]
            for mode in of_carrier:
                variants = [leg.totals for leg in option.legs(mode, lengths, shared)]
                net_eur = [
                    one.eur_per_year - worth * one.delivered_kg_per_year + at_each_cell for one in variants
                ]
                on_site_kg = [one.on_site_kg + at_each_cell for one in variants]
                self._own[mode] = _OwnCost(
                    np.where(np.isfinite(net_eur), net_eur, np.inf), np.nan_to_num(on_site_kg, posinf=0)
                )

    def _net_eur(self, mode: Mode, cell: int, eur_per_stored_kg: float = 0) -> float:
        """Return the net yearly cost of the mode's cheapest variant, with a charge on the hydrogen that it stores."""
        own = self._own[mode]
        return float((own.net_eur_per_year[:, cell] + eur_per_stored_kg * own.on_site_kg[:, cell]).min())

    def eur_per_year(self, scheme: Scheme, cell: int) -> float:
        """Return a scheme's yearly cost of delivery, less the worth of what arrives. The plant is left out."""
        own_eur = sum(self._net_eur(mode, cell) for mode in scheme)
        shared_eur = 0.0
        for carrier, eur_by_subset in self._shared_eur.items():
            subset = sum(1 << position for position, mode in enumerate(scheme) if mode.carrier == carrier)
            shared_eur += eur_by_subset[subset]
        return own_eur + shared_eur

    def cheapest(self, cell: int, menu: Menu | None = None, eur_per_stored_kg: float = 0) -> Scheme | None:
        """Return the cheapest scheme at a cell, or None if some customer cannot be served from there.

        `menu` narrows the choice of modes for the same customers. `eur_per_stored_kg` is a yearly charge on
        hydrogen that is held on the site.
        """
        best_modes: dict[tuple[int, str | None], Mode] = {}
        tables = []
        for carrier, shared_eur in self._shared_eur.items():
            own_eur = np.full(len(self._menu), np.inf)
            for position, modes in enumerate(menu or self._menu):
                for mode in modes:
                    if mode.carrier != carrier:
                        continue
                    eur = self._net_eur(mode, cell, eur_per_stored_kg)
                    if eur < own_eur[position]:
                        own_eur[position] = eur
                        best_modes[position, carrier] = mode
            tables.append(shared_eur + np.where(self._is_member, own_eur[:, None], 0).sum(0))
        subsets = cheapest_split(tables)
        if subsets is None:
            return None
        scheme = []
        for position in range(len(self._menu)):
            for carrier, subset in zip(self._shared_eur, subsets, strict=True):
                if subset & (1 << position):
                    scheme.append(best_modes[position, carrier])
        return tuple(scheme)


def cheapest_split(tables: Sequence[Floats]) -> list[int] | None:
    """Return one subset for each table, so that every member is in exactly one and the sum of the prices is lowest.

    Each table holds a price for every subset. Return None if no split has a finite price.
    """
    whole, part, starts = _subsets(len(tables[0]))
    # lowest[k][s] is the lowest price at which the tables 0 to k cover the set s between them.
    lowest = [tables[0]]
    for table in tables[1:-1]:
        lowest.append(np.minimum.reduceat(lowest[-1][whole ^ part] + table[part], starts[:-1]))

    # From the last table back, give each the part of the remaining members that leads to the lowest sum.
    remaining = len(tables[0]) - 1
    split = [0] * len(tables)
    for number in range(len(tables) - 1, 0, -1):
        parts = part[starts[remaining] : starts[remaining + 1]]
        totals = lowest[number - 1][remaining ^ parts] + tables[number][parts]
        if not np.isfinite(totals.min()):
            return None
        split[number] = int(parts[totals.argmin()])
        remaining ^= split[number]
    split[0] = remaining
    return split if np.isfinite(tables[0][remaining]) else None


@cache
def _subsets(count: int) -> tuple[Ints, Ints, Ints]:
    """Return every pair of a set and one of its subsets as two arrays, and the index at which each set starts.

    `count` is the number of sets, a power of two. The pairs are sorted by set.
    """
    whole, part = np.zeros((2, 1), np.int16)
    for bit in 1 << np.arange(count.bit_length() - 1, dtype=np.int16):
        # A further member is in neither, in the set alone, or in both.
        whole = np.r_[whole, whole | bit, whole | bit]
        part = np.r_[part, part, part | bit]
    order = np.argsort(whole, kind="stable")
    return whole[order], part[order], np.searchsorted(whole[order], np.arange(count + 1))
