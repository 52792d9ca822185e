"""Builds the plugin's zip, with the engine's wheel inside: python qgis_plugin/build.py [FOLDER]"""

import configparser
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from siting.outputs.symbology import route_styles
from siting.resident.fields import describe_fields
from siting.start.download import services

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "qgis_plugin" / "h2siting"


def write_engine_facts() -> None:
    """What the plugin must know before any engine is installed."""
    servers = [
        services.host(url) for url in (services.OVERPASS_URL, services.WIND_ATLAS_URL, services.DEM_URL)
    ]
    facts = {"routes": route_styles(), "servers": servers, **describe_fields()}
    draft = PACKAGE / f"engine.{os.getpid()}.tmp"  # parallel test runs must never read half a file
    draft.write_text(json.dumps(facts, indent=2), encoding="utf-8")
    draft.replace(PACKAGE / "engine.json")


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
    write_engine_facts()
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
    print(build_zip(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
