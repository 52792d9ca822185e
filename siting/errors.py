"""The errors we raise. Each message names the cause and the remedy, and is fit to show as it is."""

import difflib
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class SitingError(Exception):
    """Base of every error that the user can mend. The command line exits with status 2 on it."""


class InputError(SitingError):
    """A file or key is missing, malformed, ambiguous or past a limit."""


class InfeasibleError(SitingError):
    """The inputs are sound, but leave no place for the plant or no way to deliver."""


class OutputError(SitingError):
    """Results could not be written. Earlier results are whole."""


class MissingExtraError(SitingError):
    """An optional dependency is needed and not installed."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence offering the known word nearest to a mistyped one, or all of them if they are few."""
    names = list(known)
    folded = {name.lower(): name for name in names}
    if nearest := difflib.get_close_matches(word.lower(), folded, n=1, cutoff=0.5):
        return f'Did you mean "{folded[nearest[0]]}"?'
    return f"Choose from: {', '.join(names)}." if 0 < len(names) <= 25 else ""


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Wrap the import of an optional dependency, so that its absence names the install command."""
    try:
        yield
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the package {error.name}, which is not installed.\n"
            f'In the folder that you installed H2 Siting from, run: pip install ".[{extra}]"'
        ) from error


@contextmanager
def needs_runtime() -> Iterator[None]:
    """Wrap what imports compiled libraries. On Windows several need a runtime that Python does not bring."""
    try:
        yield
    except (ImportError, OSError) as error:
        if sys.platform != "win32" or not re.search("DLL load failed|load shared object file", str(error)):
            raise
        raise SitingError(
            f"A library cannot be loaded ({str(error).splitlines()[0]}).\n"
            "Most likely this computer lacks the Microsoft Visual C++ Redistributable, or has an old one. "
            "Install it from https://aka.ms/vs/17/release/vc_redist.x64.exe, and try again."
        ) from error


@contextmanager
def about(key: str) -> Iterator[None]:
    """Begin the message of an `InputError` from the block with the case key that it concerns."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from error.__cause__
