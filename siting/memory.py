"""Hands freed memory back to the system."""

import ctypes
import sys

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def give_back() -> None:
    """glibc keeps freed arrays for the thread that made them, where no other can use them. Other systems need no help."""
    if _trim:
        _trim(0)
