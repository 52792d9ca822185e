"""Chooses the pinned libraries for a platform, since the newest wheels leave out Intel Macs and older macOS."""

from __future__ import annotations

import json
import platform
import sys
from collections.abc import Callable
from pathlib import Path

from h2siting.about import FOLDER
from h2siting.engine.child import run_child
from h2siting.engine.command import tail
from h2siting.errors import PluginError
from h2siting.language import tr

LOCKS = FOLDER / "locks"
_PROBE = (
    "import json, pip, platform, sys;"
    "print(json.dumps([pip.__version__, sys.platform, platform.machine(), platform.mac_ver()[0]]))"
)


def lock_for(system: str, machine: str, macos: str) -> Path:
    """Return the constraints file for these values of `sys.platform`, `platform.machine` and `platform.mac_ver`."""
    is_arm = machine.lower() in ("arm64", "aarch64")
    if system == "win32":
        name = "windows"
    elif system != "darwin":
        name = "linux-arm" if is_arm else "linux-intel"
    elif not is_arm:
        name = "macos-intel"
    else:
        name = "macos-arm-14" if _release(macos) >= (14,) else "macos-arm-12"
    return LOCKS / f"{name}.txt"


def own_lock() -> Path:
    """Return the constraints file for QGIS's own Python."""
    return lock_for(sys.platform, platform.machine(), platform.mac_ver()[0])


def pip_flags(python: Path, is_cancelled: Callable[[], bool]) -> list[str]:
    """Return the flags with which this Python's pip takes the right lock and trusts what the system trusts.

    The Python itself is asked, since an Intel QGIS may run beside an Arm Python on the same Mac.
    """
    finished = run_child([python, "-I", "-c", _PROBE], is_cancelled)
    if finished.status:
        raise PluginError(tr("The engine could not be set up:\n{}", tail(finished.log)))
    pip, system, machine, macos = json.loads(finished.output.splitlines()[-1])
    return [f"--constraint={lock_for(system, machine, macos)}", *trust_flags(pip)]


def trust_flags(pip_version: str) -> list[str]:
    """Return the flag for the system's certificates. pip can use them from 23.3, and does so unasked from 24.2."""
    return ["--use-feature=truststore"] if (23, 3) <= _release(pip_version) < (24, 2) else []


def _release(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in version.split(".")[:2] if part.isdecimal())
