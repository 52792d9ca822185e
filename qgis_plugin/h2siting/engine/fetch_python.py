"""Fetches a Python with uv, for a computer that has none that will do."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from h2siting.engine.locks import own_lock
from h2siting.engine.pythons import checked_python, own_pythons
from h2siting.engine.steps import PIP_INSTALL, run_step
from h2siting.errors import NoPythonError
from h2siting.language import tr

VERSION = "3.11"
"""The one on which the lock is made and tested."""


def fetched_pythons(home: Path) -> list[Path]:
    return sorted(
        path for name in ("python.exe", "bin/python3") for path in home.glob(f"python/cpython-*/{name}")
    )


def fetch_python(home: Path, feedback: Any, variables: Mapping[str, str]) -> Path:
    """Into the profile alone: neither PATH nor the Windows registry learns of it."""
    home.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home) as scratch:
        uv = _fetch_uv(Path(scratch), feedback, variables)
        feedback.setProgressText(tr("Downloading Python {}", VERSION))
        flags = (
            "--no-bin",
            "--no-registry",
            "--no-cache",
            "--system-certs",
            "--install-dir",
            home / "python",
        )
        run_step([uv, "python", "install", *flags, VERSION], feedback, variables)
    for python in fetched_pythons(home):
        return checked_python(python, feedback.isCanceled)
    raise NoPythonError(tr("uv left no Python. Install one from python.org, and point at it."))


def _fetch_uv(folder: Path, feedback: Any, variables: Mapping[str, str]) -> Path:
    """uv is one program in a wheel, so QGIS's own pip can get it, however old. That needs QGIS's variables."""
    feedback.setProgressText(tr("Downloading uv"))
    for python in filter(Path.is_file, own_pythons()):
        flags = (f"--constraint={own_lock()}", "--ignore-requires-python", "--target", folder)
        command = [python, *PIP_INSTALL, *flags, "uv"]
        run_step(command, feedback, {**os.environ, **variables})
        for uv in (*folder.glob("*/uv.exe"), *folder.glob("bin/uv")):
            return uv
    raise NoPythonError(tr("uv could not be fetched. Install Python from python.org, and point at it."))
