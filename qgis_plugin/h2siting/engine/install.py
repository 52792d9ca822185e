"""Installs the engine into a private virtual environment, never into QGIS's Python."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from h2siting.about import FOLDER
from h2siting.engine.command import Engine
from h2siting.engine.fetch_python import fetch_python, fetched_pythons
from h2siting.engine.locks import pip_flags
from h2siting.engine.pythons import checked_python, find_python
from h2siting.engine.steps import PIP_INSTALL, run_step
from h2siting.engine.trial import try_engine
from h2siting.errors import PluginError
from h2siting.folders import new_folder
from h2siting.language import tr

WAKES_LABEL = tr("With the wake model (FLORIS), for wind data that has directions")
_READY = "ready"  # written last, so that a half-made environment is never used
_READERS = "import h5netcdf, h5py, osmium, xarray"  # what the trial does not load


@dataclass(frozen=True)
class Wishes:
    wakes: bool = True
    python: Path | None = None
    """Default: the first that is found."""
    fetches_python: bool = False


def installed_engine(home: Path) -> Engine | None:
    ready = sorted(home.glob(f"engine*/{_READY}"), key=lambda file: file.stat().st_mtime)
    return Engine(_program(ready[-1].parent, "siting")) if ready else None


def install_engine(home: Path, feedback: Any, variables: Mapping[str, str], wishes: Wishes) -> Engine:
    """Install and return an engine. An earlier one stays until it works. `variables` go into pip's environment."""
    wheel = _bundled_wheel()
    feedback.setProgressText(tr("Looking for Python"))
    python = _python(home, feedback, variables, wishes)
    venv = new_folder(home, "engine")
    try:
        feedback.setProgress(5)
        feedback.setProgressText(tr("Making a private Python environment"))
        run_step([python, "-I", "-m", "venv", venv], feedback, variables)
        lend_osgeo4w_libraries(python, venv)
        feedback.setProgressText(tr("Downloading the libraries"))
        own = _program(venv, "python")
        extras = "netcdf,wakes" if wishes.wakes else "netcdf"
        flags = pip_flags(own, feedback.isCanceled)
        run_step([own, "-I", *PIP_INSTALL, *flags, f"{wheel}[{extras}]"], feedback, variables)
        feedback.setProgress(85)
        feedback.setProgressText(tr("Trying a small case, which also prepares the engine for this computer"))
        run_step([own, "-I", "-c", _READERS], feedback, variables)
        engine = Engine(_program(venv, "siting")).check(feedback)
        try_engine(engine, feedback, wishes.wakes)
        (venv / _READY).touch()
    except BaseException:
        shutil.rmtree(venv, ignore_errors=True)
        raise
    for earlier in home.glob(f"engine*/{_READY}"):
        if earlier.parent != venv:
            shutil.rmtree(earlier.parent, ignore_errors=True)
    feedback.setProgress(100)
    return engine


def _python(home: Path, feedback: Any, variables: Mapping[str, str], wishes: Wishes) -> Path:
    if wishes.python:
        return checked_python(wishes.python, feedback.isCanceled)
    if wishes.fetches_python:
        return fetch_python(home, feedback, variables)
    return find_python(feedback.isCanceled, fetched_pythons(home))


def lend_osgeo4w_libraries(python: Path, venv: Path) -> None:
    """QGIS's Python on Windows keeps SQLite and OpenSSL in a folder that its virtual environments miss."""
    apps, packages = python.parent.parent, venv / "Lib" / "site-packages"
    if apps.name.lower() == "apps" and (apps.parent / "bin").is_dir() and packages.is_dir():
        line = f"import os; os.add_dll_directory({str(apps.parent / 'bin')!a})\n"
        (packages / "osgeo4w.pth").write_text(line, encoding="ascii")


def _bundled_wheel() -> Path:
    for wheel in (FOLDER / "wheel").glob("*.whl"):
        return wheel
    raise PluginError(
        tr("This copy of the plugin has no engine inside. Install the plugin from h2siting.zip.")
    )


def _program(venv: Path, name: str) -> Path:
    return venv / "Scripts" / f"{name}.exe" if sys.platform == "win32" else venv / "bin" / name
