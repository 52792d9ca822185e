"""What can go wrong. Each message is written for the user."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from h2siting.language import tr


class PluginError(Exception):
    """Says what is wrong and what to do next."""


class NoEngineError(PluginError):
    """The engine is missing, broken or of another version. Setting it up helps."""


class NoPythonError(PluginError):
    """There is no Python to set the engine up with."""


class InputError(PluginError):
    """The engine refused the case, in the words of the command line."""


class CancelledError(PluginError):
    def __init__(self) -> None:
        super().__init__(tr("Cancelled."))


@contextmanager
def reworded(reword: Callable[[str], str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(reword(str(error))) from None


def explain(error: Exception) -> str:
    """The message of one of our errors, or of the file system's."""
    if isinstance(error, OSError):
        return tr(
            "Cannot use {}: {}. Close programs that have it open, free some disk space, or choose another "
            "folder.",
            error.filename or "a file",
            error.strerror or error,
        )
    return str(error)
