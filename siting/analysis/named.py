"""Makes a function of a solution an analysis, which is computed once."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

from siting.search.solution import Solution

T = TypeVar("T")


def analysis(compute: Callable[[Solution], T]) -> Callable[[Solution], T]:
    """Return the function such that its result is kept with the solution. Callers must not change that result."""
    name = f"{compute.__module__}.{compute.__name__}"

    @wraps(compute)
    def kept(solution: Solution) -> T:
        if name not in solution.analyses:
            solution.analyses[name] = compute(solution)
        return cast(T, solution.analyses[name])

    return kept
