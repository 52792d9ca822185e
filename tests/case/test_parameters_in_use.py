"""The code and the presets name the same parameters."""

import ast
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely

import siting
from siting.case import model, rfnbo_rules
from siting.case.preset import DEFAULT_PRESET, load_preset, preset_values
from siting.studies.preset import DEFAULT_STUDY_PRESET, load_study_preset
from tests.sites import ROOT, WIND, layer, line, run, windy_year, write_raster, write_series

SOURCE = ROOT / "siting"
STUDY_FILES = sorted((SOURCE / "studies").rglob("*.py"))
CORE_FILES = sorted(set(SOURCE.rglob("*.py")) - set(STUDY_FILES))
BOOKKEEPING = ("survey_cache.py", "sampling.py")  # these go through whole groups, used or not
RFNBO = {"country": "DE", "connection": "direct", "farm_start": "2026-03-01", "plant_start": "2028-06-01"}


def pattern_of(node):
    """A regular expression for the names that a string or an f-string can be."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return re.escape(node.value)
    if isinstance(node, ast.JoinedStr):
        return "".join(pattern_of(part) or r"\w+" for part in node.values)
    return None


def names_read(source):
    """The keys of every `values[...]`, `values.get(...)` and `choice(values, ...)`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Subscript) and re.search(r"\b_?values$", ast.unparse(node.value)):
            yield pattern_of(node.slice)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) == "choice":
            yield pattern_of(node.args[1])
        elif isinstance(node, ast.Call) and re.search(r"values\.(get|later|steady)$", ast.unparse(node.func)):
            yield pattern_of(node.args[0])


def unknown(source, preset):
    return [name for name in names_read(source) if name and not any(re.fullmatch(name, p) for p in preset)]


def test_the_scan_finds_a_mistyped_name():
    source = 'values["wac"], self._values[f"{x}_capx_eur"], choice(values, "flet"), values[f"{x}_capex_eur"]'
    assert len(unknown(source, load_preset(DEFAULT_PRESET))) == 3


@pytest.mark.parametrize("files", [CORE_FILES, STUDY_FILES], ids=["cases", "studies"])
def test_every_parameter_that_the_code_reads_is_in_the_preset(files):
    preset = load_preset(DEFAULT_PRESET) if files is CORE_FILES else load_study_preset(DEFAULT_STUDY_PRESET)
    found = {file.name: unknown(file.read_text(encoding="utf-8"), preset) for file in files}
    assert {name: missing for name, missing in found.items() if missing} == {}


class Recorded(dict):
    def __init__(self, values, read):
        super().__init__(values)
        self.read = read

    def __getitem__(self, name):
        if Path(sys._getframe(1).f_code.co_filename).name not in BOOKKEEPING:
            self.read.add(name)
        return super().__getitem__(name)

    def get(self, name, default=None):
        return self[name] if name in self else default  # noqa: SIM401 (it must pass through __getitem__)


def cases_that_use_everything(folder):
    speed = {"path": write_series(folder / "v.csv", windy_year()[:500], "wind speed [m/s]"), "height_m": 80}
    direction = write_series(folder / "d.csv", np.arange(500.0) % 360, "direction [deg]")
    price = write_series(folder / "p.csv", np.arange(500.0) % 90, "price [EUR/MWh]")
    sun = {"path": write_series(folder / "s.csv", np.arange(500) % 24 / 24), "rated_power_mw": 1}
    series = {"rated_power_mw": 20, "wind_speed": speed, "hub_height_m": 100, "specific_power_w_per_m2": 300}
    classes = ["motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "service", "track"]
    roads = layer(*(line((700 * i - 500, -100), (700 * i + 200, -100)) for i in range(8)), highway=classes)
    dem = write_raster(folder / "dem.tif", np.indices((60, 60), "f4").sum(0), -3000, 6000, 200)
    coarse = {"cell_size_m": 100}
    yield (
        coarse,
        {"wind": WIND, "electrolyser": {"power_mw": 2}, "parameters": {"hydrogen_tractor_fuel": "deducted"}},
    )
    yield coarse | {"roads": roads, "dem": dem}, {"distribution": {"pipeline": "hydraulic"}}
    for technology, operation in [("pem", {"prices": price}), ("alkaline", {}), ("solid_oxide", {})]:
        yield (
            coarse,
            {
                "wind": series,
                "electrolyser": {"power_mw": 2, "technology": technology},
                "operation": operation | {"import_limit_mw": 1},
                "pv": {"rated_power_mw": 1, "power": sun},
                "battery": {"capacity_mwh": 1},
            },
        )
    homes, far = (
        [{"source": layer(shapely.Point(0, 0)), "homes": True}],
        {"electrolyser": {"power_mw": 2}, "wind": series},
    )
    yield (
        coarse | {"dem": dem},
        far | {"preset": "planning2025", "exclusions": homes, "distribution": {"storage": "hourly"}},
    )
    yield coarse | {"roads": None}, {"preset": "planning2025"}
    buyer = {"name": "a", "at": layer(shapely.Point(900, 0)), "pressure_bar": 300, "connection_eur": 1}
    sales = {"heat": {"at": buyer["at"], "price_eur_per_mwh": 50}, "oxygen": {"price_eur_per_t": 100}}
    yield coarse | {"demand": None}, far | sales | {"customers": [buyer]}
    kinds = layer(
        *(line((-500, y), (5000, y)) for y in range(-100, -600, -100)),
        highway=[*classes[:5:2], "track", None],
        railway=[None] * 4 + ["rail"],
    )
    yield coarse | {"roads": kinds}, {"preset": "planning2025"}
    yield coarse, {"rfnbo": RFNBO | {"zone_g_co2e_per_mj": 50}}
    turbines = layer(*map(shapely.Point, [(0, 0), (500, 0)]))
    yield (
        coarse | {"turbines": turbines},
        {"wind": series | {"wind_direction": direction}, "electrolyser": {"power_mw": 2}},
    )


def test_every_value_of_the_preset_is_read(tmp_path, monkeypatch):
    read = set()
    for module in (model, rfnbo_rules):
        monkeypatch.setattr(module, "preset_values", lambda *given: Recorded(preset_values(*given), read))
    for site, tables in cases_that_use_everything(tmp_path):
        run(site, **tables).summary()
    read |= {  # a run reads its own country's, and tests/review/test_rfnbo_runs.py tries each
        name for name in load_preset(DEFAULT_PRESET) if re.fullmatch("rfnbo_grid_.._g_per_mj", name)
    }
    assert sorted(set(load_preset(DEFAULT_PRESET)) - read) == []


def test_every_value_of_the_study_preset_is_read(tmp_path):
    read, rest = set(), tmp_path / "rest.toml"  # with what none of the four papers has
    rest.write_text(
        'parameters = { currency = "GBP", subsea_share = 0.5 }\n'
        'chains = [{ name = "a", placement = "far_end", hub = "island", cable = "hvac" }]'
    )
    for file in [*(ROOT / "cases" / "studies").glob("*.toml"), rest]:
        read |= set(siting.study(file, {"sweeps": []})._found.used)
    assert sorted(set(load_study_preset(DEFAULT_STUDY_PRESET)) - read) == []
