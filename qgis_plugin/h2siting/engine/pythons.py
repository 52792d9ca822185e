"""Finds a Python for the engine. `sys.executable` will not do: on Windows and macOS it is QGIS itself."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from h2siting.engine.child import run_child
from h2siting.engine.environment import child_environment
from h2siting.errors import NoPythonError
from h2siting.language import tr

_MINORS = (13, 12, 11, 14, 15)  # the newest come last, since the libraries' wheels trail them
_PROBE = (
    "import ctypes, ensurepip, sqlite3, ssl, sys, venv;"
    "sys.exit(sys.version_info < (3, 11) or sys.maxsize < 2**32)"
)
_NEEDS = tr("The engine needs a 64-bit Python 3.11 or newer, with its venv module")


def find_python(is_cancelled: Callable[[], bool], first: Iterable[Path] = ()) -> Path:
    for python in dict.fromkeys([*first, *_candidates()]):
        if os.path.lexists(python) and is_fit(python, is_cancelled):
            return python
    raise NoPythonError(tr("{}, and none was found. Have one fetched, or point at one.", _NEEDS))


def checked_python(python: Path, is_cancelled: Callable[[], bool]) -> Path:
    if not is_fit(python, is_cancelled):
        raise NoPythonError(f"{_NEEDS}, and {python} is none.")
    return python


def own_pythons() -> list[Path]:
    """Where QGIS's own may be."""
    base, beside = Path(sys.base_prefix), Path(sys.executable).parent
    return [base / "python.exe", base / "bin" / "python3", beside / "bin" / "python3", beside / "python"]


def is_fit(python: Path, is_cancelled: Callable[[], bool]) -> bool:
    """Whether it is new enough, and complete without QGIS's environment."""
    try:
        return run_child([python, "-I", "-c", _PROBE], is_cancelled).status == 0
    except OSError:
        return False


def _candidates() -> Iterator[Path]:
    """Pythons of their own first: QGIS's goes away with the next upgrade of QGIS."""
    for minor in _MINORS:
        yield from _usual_places(minor)
    path = child_environment()["PATH"]
    for name in [*(f"python3.{minor}" for minor in _MINORS), "python3", "python"]:
        found = shutil.which(name, path=path)
        if found:
            yield Path(found)
    yield from own_pythons()


def _usual_places(minor: int) -> list[Path]:
    """QGIS replaces PATH on Windows, and gets a bare one on macOS."""
    if sys.platform == "win32":
        local, programs = Path(os.environ["LOCALAPPDATA"]), Path(os.environ["PROGRAMFILES"])
        return [
            local / "Programs" / "Python" / f"Python3{minor}" / "python.exe",
            programs / f"Python3{minor}" / "python.exe",
            local / "Python" / f"pythoncore-3.{minor}-64" / "python.exe",
        ]
    framework = f"/Library/Frameworks/Python.framework/Versions/3.{minor}"
    return [
        Path(root, "bin", f"python3.{minor}") for root in (framework, "/opt/homebrew", "/usr/local", "/usr")
    ]
