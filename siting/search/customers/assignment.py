"""Which mode for which customer, given the plant and its output.

Customers of one carrier share its equipment, so they cannot choose one by one. The cheapest split of all customers
among the carriers is found exactly, by pricing each carrier for every subset of them.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from siting.costs.lcoh import Option
from siting.costs.ledger import yearly_eur
from siting.costs.modes import Menu, Mode, Scheme
from siting.routes.lengths import Lengths
from siting.units import Floats, Ints


class Assignment:
    """At a few cells. The output is that of `option`, though other modes would change it a little."""

    def __init__(
        self, option: Option, menu: Menu, lengths: Lengths, worth_eur_per_kg: Sequence[float]
    ) -> None:
        """`worth_eur_per_kg` weighs what a mode loses on the way to each customer."""
        self._menu, self._cells = menu, len(next(iter(lengths.columns().values())))
        self._members = (
            np.arange(2 ** len(menu)) >> np.arange(len(menu))[:, None]
        ) & 1  # by customer and subset
        self._shared: dict[str | None, Floats] = {}
        self._own: dict[Mode, tuple[Floats, Floats]] = {}
        """Net cost, and hydrogen on the site, by variant and cell."""
        with np.errstate(invalid="ignore", divide="ignore"):
            for carrier in dict.fromkeys(mode.carrier for modes in menu for mode in modes):
                users = {
                    i: own
                    for i, modes in enumerate(menu)
                    if (own := [m for m in modes if m.carrier == carrier])
                }
                firsts = [modes[0] for modes in users.values()]
                costs = option.shared_entries(firsts, lengths, [self._members[i] for i in users])
                self._shared[carrier] = np.nan_to_num(
                    yearly_eur(costs, option.values) + np.zeros(2 ** len(menu))
                )
                shared = option.shared_entries(firsts, lengths)
                for i, mode in ((i, mode) for i, modes in users.items() for mode in modes):
                    totals = [leg.totals for leg in option.legs(mode, lengths, shared)]
                    net = [
                        t.eur_per_year - worth_eur_per_kg[i] * t.delivered_kg_per_year + np.zeros(self._cells)
                        for t in totals
                    ]
                    stored = [t.on_site_kg + np.zeros(self._cells) for t in totals]
                    self._own[mode] = np.where(np.isfinite(net), net, np.inf), np.nan_to_num(stored, posinf=0)

    def _net_eur(self, mode: Mode, cell: int, eur_per_stored_kg: float = 0) -> float:
        net_eur, stored_kg = self._own[mode]
        return float((net_eur[:, cell] + eur_per_stored_kg * stored_kg[:, cell]).min())

    def eur_per_year(self, scheme: Scheme, cell: int) -> float:
        """Net, and without the plant."""
        subsets = {
            carrier: sum(1 << i for i, mode in enumerate(scheme) if mode.carrier == carrier)
            for carrier in self._shared
        }
        return sum(self._net_eur(mode, cell) for mode in scheme) + sum(
            self._shared[c][subset] for c, subset in subsets.items()
        )

    def cheapest(self, cell: int, menu: Menu | None = None, eur_per_stored_kg: float = 0) -> Scheme | None:
        """Of a narrower menu, if one is given. None if some customer cannot be served from that cell."""
        picks, tables = {}, []
        for carrier, shared_eur in self._shared.items():
            own_eur = np.full(len(self._menu), np.inf)
            for i, modes in enumerate(menu or self._menu):
                for mode in (mode for mode in modes if mode.carrier == carrier):
                    if (eur := self._net_eur(mode, cell, eur_per_stored_kg)) < own_eur[i]:
                        own_eur[i], picks[i, carrier] = eur, mode
            tables.append(shared_eur + np.where(self._members, own_eur[:, None], 0).sum(0))
        subsets = cheapest_split(tables)
        if subsets is None:
            return None
        carriers = dict(zip(self._shared, subsets, strict=True))
        return tuple(
            picks[i, c] for i in range(len(self._menu)) for c, subset in carriers.items() if subset >> i & 1
        )


def cheapest_split(tables: Sequence[Floats]) -> list[int] | None:
    """Each table prices every subset, as bits. Gives a subset for each, so that together they hold every member once."""
    whole, part, starts = _subsets(len(tables[0]))
    best = [tables[0]]
    for table in tables[1:-1]:
        best.append(np.minimum.reduceat(best[-1][whole ^ part] + table[part], starts[:-1]))
    left, split, lowest = len(tables[0]) - 1, [], []
    for table, before in zip(tables[:0:-1], best[::-1], strict=False):
        parts = part[starts[left] : starts[left + 1]]
        totals = before[left ^ parts] + table[parts]
        split.append(int(parts[totals.argmin()]))
        lowest.append(totals.min())
        left ^= split[-1]
    return [left, *split[::-1]] if np.isfinite([*lowest, tables[0][left]]).all() else None


@cache
def _subsets(count: int) -> tuple[Ints, Ints, Ints]:
    """Every set with each of its subsets, and where each set's run starts."""
    whole, part = np.zeros((2, 1), np.int16)
    for bit in 1 << np.arange(count.bit_length() - 1, dtype=np.int16):
        whole, part = np.r_[whole, whole | bit, whole | bit], np.r_[part, part, part | bit]
    order = np.argsort(whole, kind="stable")
    return whole[order], part[order], np.searchsorted(whole[order], np.arange(count + 1))
