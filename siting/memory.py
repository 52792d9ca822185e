"""Hands freed memory back to the system."""

import ctypes
import gc
import sys

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def give_back() -> None:
    """pyogrio leaves its arrays in a reference cycle. And glibc keeps freed ones for the thread that made them."""
    gc.collect(0)
    if _trim:
        _trim(0)
