"""Pins the engine's libraries for the plugin's set-up, with one file for each platform: make lock

A pin is the version that is installed here, and so tested, wherever that has a wheel. Else it is the newest
that has one. No file is written unless every platform resolves from wheels alone, on each of its Pythons.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

import tomllib
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
LOCKS = ROOT / "qgis_plugin" / "h2siting" / "locks"

Pins = Mapping[str, str]
"""The version of each library, by its name."""


class Platform(NamedTuple):
    """The oldest system that a lock serves."""

    target: str
    """Its name in uv."""
    macos: str = ""
    pythons: tuple[str, ...] = ("3.11", "3.12", "3.13")


PLATFORMS = {
    "windows": Platform("x86_64-pc-windows-msvc"),
    "linux-intel": Platform("x86_64-manylinux_2_28"),
    "linux-arm": Platform("aarch64-manylinux_2_28"),
    "macos-intel": Platform("x86_64-apple-darwin", "12.0"),
    "macos-arm-12": Platform("aarch64-apple-darwin", "12.0", ("3.11", "3.12")),  # pyproj has none for 3.13
    "macos-arm-14": Platform("aarch64-apple-darwin", "14.0"),
}
"""By the name of the lock. `h2siting/engine/locks.py` chooses among them."""
MARKERS = {
    "3.11": 'python_version < "3.12"',
    "3.12": 'python_version == "3.12"',
    "3.13": 'python_version > "3.12"',
}
"""The marker of a pin that holds for one Python only. A newer Python takes the pins of the last."""


def wanted() -> list[Requirement]:
    """Return what the set-up may install. uv fetches a Python."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    return [
        Requirement(line) for line in (*project["dependencies"], *extras["netcdf"], *extras["wakes"], "uv")
    ]


def resolve(platform: Platform, python: str, preferred: Pins, constraints: str = "") -> Pins:
    """Return versions that all have wheels for the platform and the Python, or exit with uv's reason."""
    with tempfile.TemporaryDirectory() as scratch:
        files = {
            "wanted.in": "\n".join(map(str, wanted())),
            "constraints.txt": constraints,
            "pins.txt": "\n".join(_lines(preferred)),  # uv keeps what its output file holds, where it can
        }
        for name, text in files.items():
            Path(scratch, name).write_text(text, encoding="utf-8")
        command = [
            *(sys.executable, "-m", "uv", "pip", "compile", "wanted.in", "--constraint=constraints.txt"),
            *(f"--python-platform={platform.target}", f"--python-version={python}", "--only-binary=:all:"),
            *("--output-file=pins.txt", "--no-header", "--no-annotate", "--system-certs", "--quiet"),
            *(f"--python={sys.executable}", "--no-python-downloads"),
        ]
        variables = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": platform.macos}
        finished = subprocess.run(command, cwd=scratch, env=variables, capture_output=True, text=True)
        if finished.returncode:
            sys.exit(f"{platform} with Python {python} does not resolve.\n{finished.stderr}")
        return dict(line.split("==") for line in Path(scratch, "pins.txt").read_text("utf-8").split())


def lock_text(by_python: Mapping[str, Pins]) -> str:
    """Return a constraints file for pip. Only a pin that differs between the Pythons has a marker."""
    lines = ["# `make lock` rewrites this file."]
    for name in sorted({name for pins in by_python.values() for name in pins}):
        versions = {python: pins[name] for python, pins in by_python.items() if name in pins}
        if len(set(versions.values())) == 1:
            lines.append(f"{name}=={next(iter(versions.values()))}")
        else:
            lines += [f"{name}=={version}; {MARKERS[python]}" for python, version in versions.items()]
    return "\n".join([*lines, ""])


def proven_lock(name: str, tested: Pins) -> str:
    """Return a platform's lock, once its text alone has led to the same versions on every Python."""
    by_python = {python: resolve(PLATFORMS[name], python, tested) for python in PLATFORMS[name].pythons}
    text = lock_text(by_python)
    for python, pins in by_python.items():
        if resolve(PLATFORMS[name], python, {}, text) != pins:
            sys.exit(f"The lock {name} does not fix all versions for Python {python}.")
        untested = {library: version for library, version in pins.items() if tested.get(library) != version}
        print(
            f"{name}, Python {python}: {len(pins)} wheels. Untested: {', '.join(_lines(untested)) or 'none'}"
        )
    return text


def _lines(pins: Pins) -> Iterable[str]:
    return (f"{name}=={version}" for name, version in pins.items())


if __name__ == "__main__":
    installed = {str(canonicalize_name(one.name)): one.version for one in distributions()}
    texts = {name: proven_lock(name, installed) for name in PLATFORMS}
    LOCKS.mkdir(exist_ok=True)
    for name, text in texts.items():
        (LOCKS / f"{name}.txt").write_text(text, encoding="utf-8", newline="\n")
