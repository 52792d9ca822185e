"""Loops that numba compiles: cached on disk, and free of the interpreter lock so that threads run them at once."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

from siting.errors import needs_runtime

with needs_runtime():
    from numba import config, njit
    from numba.misc.appdirs import user_cache_dir

F = TypeVar("F", bound=Callable[..., Any])


def _is_writable(folder: Path) -> bool:
    """Return whether a file can be made in the folder, by trying once.

    Numba would ask `tempfile`, which on Windows may try a forbidden folder without end.
    """
    probe = folder / uuid4().hex
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        return False
    with suppress(OSError):
        probe.unlink()
    return True


@cache
def _can_cache() -> bool:
    """Choose the folder for compiled code, and return whether there is one.

    The folder that the user named comes first, then the one beside the code, then the user's own cache.
    """
    if config.CACHE_DIR and _is_writable(Path(config.CACHE_DIR)):
        return True
    if _is_writable(Path(__file__).with_name("__pycache__")):
        config.CACHE_DIR = ""
        return True
    if _is_writable(Path(own := user_cache_dir("numba", appauthor=False))):
        config.CACHE_DIR = own
        return True
    logging.getLogger("siting").warning(
        "No folder can keep the compiled code, so every run is as slow as a first one. "
        "Set the environment variable NUMBA_CACHE_DIR to a folder that you may write to."
    )
    return False


def compiled(function: F) -> F:
    """Return the function compiled by numba, so that it runs without the interpreter lock and is cached on disk."""
    return cast(F, njit(cache=_can_cache(), nogil=True, error_model="numpy")(function))


def compiled_in_place(function: F) -> F:
    """Return the function compiled as by `compiled`, but without reference counting. It may make no array.

    Counting references whenever an array is passed to a helper would take longer than the work itself.
    """
    return cast(F, njit(cache=_can_cache(), nogil=True, error_model="numpy", _nrt=False)(function))


def inlined(function: F) -> F:
    """Return a helper compiled into each loop that calls it, since a call would cost more than its body.

    The helper may make no array. The cache notices a change only in the loop's own file, so after editing a helper
    elsewhere, touch the loop's file.
    """
    return cast(F, njit(forceinline=True, error_model="numpy", _nrt=False)(function))
