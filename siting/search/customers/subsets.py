"""Which sets of optional customers are tried."""

import itertools
from collections.abc import Callable

_MOST_FOR_ALL_SETS = 4

Served = frozenset[int]
"""The customers that are served, by their positions in the menu."""


def try_customer_sets(firm: Served, optional: list[int], score_of: Callable[[Served], float]) -> None:
    """Call `score_of` for each set of customers that is worth trying. A lower score is better.

    Every set holds the firm customers. With up to four optional ones, all sets are tried. With more, a local search
    starts once from none of them and once from all.
    """
    if len(optional) <= _MOST_FOR_ALL_SETS:
        for count in range(len(optional) + 1):
            for chosen in itertools.combinations(optional, count):
                score_of(firm | set(chosen))
        return
    for start in (firm, firm | set(optional)):
        served = _descend(start, firm, optional, score_of, with_swaps=False)
        _descend(served, firm, optional, score_of, with_swaps=True)


def _descend(
    served: Served, firm: Served, optional: list[int], score_of: Callable[[Served], float], with_swaps: bool
) -> Served:
    """Return the set that is reached by adding, dropping or swapping one optional customer while that gains."""
    while True:
        neighbours = [served ^ {customer} for customer in optional]
        if with_swaps:
            swaps = itertools.product(served - firm, set(optional) - served)
            neighbours += [served ^ {dropped, added} for dropped, added in swaps]
        best = min([served, *neighbours], key=score_of)
        if best == served:
            return served
        served = best
