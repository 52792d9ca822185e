"""Pins the engine's libraries for the plugin's set-up to those installed here, and so tested: make lock"""

from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

import tomllib
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
LOCK = ROOT / "qgis_plugin" / "h2siting" / "lock.txt"


def wanted() -> list[Requirement]:
    """What the set-up may install. uv fetches a Python."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    return [
        Requirement(line) for line in (*project["dependencies"], *extras["netcdf"], *extras["wakes"], "uv")
    ]


def pins(requirement: Requirement, seen: set[str]) -> Iterator[str]:
    if str(requirement) in seen:
        return
    seen.add(str(requirement))
    installed = distribution(requirement.name)
    yield f"{canonicalize_name(requirement.name)}=={installed.version}"
    for need in map(Requirement, installed.requires or ()):
        if not need.marker or any(
            need.marker.evaluate({"extra": extra}) for extra in ("", *requirement.extras)
        ):
            yield from pins(need, seen)


if __name__ == "__main__":
    seen: set[str] = set()
    lines = sorted({pin for requirement in wanted() for pin in pins(requirement, seen)})
    LOCK.write_text(
        "\n".join(["# The tested versions. `make lock` rewrites this file.", *lines, ""]), encoding="utf-8"
    )
