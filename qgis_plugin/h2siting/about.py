"""The plugin's name, version and own files, and what it knows of the engine."""

import configparser
import json
from pathlib import Path

FOLDER = Path(__file__).parent
ICON = str(FOLDER / "icons" / "h2siting.svg")
PICK_ICON = str(FOLDER / "icons" / "pick.svg")

_metadata = configparser.ConfigParser()
_metadata.read(FOLDER / "metadata.txt", encoding="utf-8")
TITLE = _metadata["general"]["name"]
VERSION = _metadata["general"]["version"]

# build.py writes this file from the engine, so that a new mode needs no change here.
_engine = json.loads((FOLDER / "engine.json").read_text(encoding="utf-8"))
MODES = tuple(_engine["modes"].items())
"""Name and label. Models store a choice by its place in this list."""
OPERATING_MODELS = _engine["operating_models"]
"""The label of each, by its name."""
ROUTES = _engine["routes"]
"""Label and colour, by kind."""
TABLES = {table["name"]: table for table in _engine["tables"]}
"""The engine's schema of a case."""
PRESETS = _engine["presets"]
SERVERS = tuple(_engine["servers"])
"""Those that a download asks by default."""
