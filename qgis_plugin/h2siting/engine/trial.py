"""A tiny run after the set-up. It loads every library, and leaves the engine's loops compiled."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from h2siting.case.text import toml_text
from h2siting.engine.command import Engine
from h2siting.errors import CancelledError, PluginError
from h2siting.language import tr


class _Quiet:
    """Keeps the run's progress out of the set-up's."""

    def __init__(self, feedback: Any) -> None:
        self.isCanceled = feedback.isCanceled
        self.setProgress = self.setProgressText = lambda _: None


def try_engine(engine: Engine, feedback: Any, wakes: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        hours = "".join(f"2025-01-01T{hour:02}:00Z,{4 + hour / 3},270\n" for hour in range(24))
        try:
            engine.call(_Quiet(feedback), "example", folder)
            (folder / "wind.csv").write_text(f"time,wind speed,wind direction\n{hours}", encoding="utf-8")
            (folder / "trial.toml").write_text(toml_text(_case(wakes)), encoding="utf-8")
            engine.call(_Quiet(feedback), "run", folder / "trial.toml", "--out", folder / "out")
        except CancelledError:
            raise
        except PluginError as error:
            raise PluginError(tr("The engine was installed, but fails on a trial case.\n{}", error)) from None


def _case(wakes: bool) -> dict[str, Any]:
    """On the example's layers, with every kind of obstacle and an hourly dispatch."""
    site = {name: f"layers/{name}.shp" for name in ("area", "roads", "pocc", "water", "demand", "turbines")}
    wind = {"wind_speed": "wind.csv", "wind_direction": "wind.csv", "wakes": wakes}
    effects: dict[str, dict[str, Any]] = {
        "village": {"barrier": True},
        "wood": {"factor": 3},
        "stream": {"crossing_eur": 1000},
    }
    return {
        "preset": "planning2026",
        "site": {**site, "cell_size_m": 50},
        "wind": {**wind, "rated_power_mw": 20, "specific_power_w_per_m2": 300},
        "electrolyser": {"power_mw": 2, "technology": "pem"},
        "terrain": [{"source": f"layers/{name}.shp", **effect} for name, effect in effects.items()],
    }
