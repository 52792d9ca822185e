"""Builds the plugin's zip, with the engine's wheel inside: python qgis_plugin/build.py [FOLDER]

With --generate in place of the folder, it writes only the files that the plugin takes from the engine.
"""

import configparser
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from siting.energy.operating_model import OperatingModel
from siting.outputs.symbology import route_styles
from siting.resident.fields import describe_fields
from siting.start.download import services

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "qgis_plugin" / "h2siting"


def generate() -> None:
    """Write the two files that the plugin takes from the engine. Git ignores both."""
    _write_whole("engine.json", json.dumps(_engine_facts(), indent=2))
    _write_whole("wording.py", (ROOT / "siting" / "wording.py").read_text(encoding="utf-8"))


def _engine_facts() -> dict[str, object]:
    """Return what the plugin must know before any engine is installed."""
    urls = (services.OVERPASS_URL, services.WIND_ATLAS_URL, services.DEM_URL)
    return {
        "routes": route_styles(),
        "servers": [services.host(url) for url in urls],
        "operating_models": {model.value: model.label for model in OperatingModel},
        **describe_fields(),
    }


def _write_whole(name: str, text: str) -> None:
    draft = PACKAGE / f"{name}.{os.getpid()}.tmp"  # parallel test runs must never read half a file
    draft.write_text(text, encoding="utf-8")
    draft.replace(PACKAGE / name)


def build_wheel(folder: Path) -> Path:
    # Elsewhere, since from this folder "-m build" would mean this file.
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT],
        check=True,
        cwd=folder,
    )
    return next(folder.glob("*.whl"))


def check_version(wheel: Path) -> None:
    metadata = configparser.ConfigParser()
    metadata.read(PACKAGE / "metadata.txt", encoding="utf-8")
    plugin, engine = metadata["general"]["version"], wheel.name.split("-")[1]
    if plugin != engine:
        sys.exit(f"metadata.txt has version {plugin}, but the engine has {engine}. Make them equal.")


def build_zip(folder: Path) -> Path:
    """Build the plugin's zip in the folder, and return its path."""
    generate()
    sources = sorted(
        file for file in PACKAGE.rglob("*") if file.suffix in (".py", ".svg", ".txt", ".json", ".html")
    )
    files = {file.relative_to(PACKAGE).as_posix(): file for file in sources}
    target = folder / f"{PACKAGE.name}.zip"
    with tempfile.TemporaryDirectory() as scratch:
        wheel = build_wheel(Path(scratch))
        check_version(wheel)
        files.update({"LICENSE": ROOT / "LICENSE", f"wheel/{wheel.name}": wheel})
        folder.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, file in files.items():
                archive.write(file, f"{PACKAGE.name}/{name}")
    return target


if __name__ == "__main__":
    if sys.argv[1:] == ["--generate"]:
        generate()
    else:
        print(build_zip(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
