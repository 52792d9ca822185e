"""Loops that numba compiles: cached on disk, and free of the interpreter lock so that threads run them at once."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    return cast(F, njit(cache=True, nogil=True, error_model="numpy")(function))


def compiled_in_place(function: F) -> F:
    """For a loop that makes no array. Handing arrays to its helpers then counts no references, which would
    take longer than the work."""
    return cast(F, njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function))


def inlined(function: F) -> F:
    """For a helper of a compiled loop, where a call would cost more than its body. It may make no array.

    The cache notices a change only in the loop's own file: after editing a helper elsewhere, touch that.
    """
    return cast(F, njit(forceinline=True, error_model="numpy", _nrt=False)(function))
