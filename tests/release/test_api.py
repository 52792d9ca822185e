"""What programs and scripts may rely on. A release may add to these lists, but never take from or change them."""

import dataclasses
import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer.main

import siting
from siting.case.preset import load_preset
from siting.cli import app
from siting.studies.preset import load_study_preset, study_preset_names

CALLS = {
    "load_case": "(path, changes=None)",
    "run": "(case, *, progress=None)",
    "compare": "(cases, *, progress=None)",
    "batch": "(paths, folder, *, changes=None, jobs=None, scheduler=None, progress=None)",
    "study": "(path, changes=None)",
    "Case.with_changes": "(self, changes)",
    "Result.at": "(self, lon, lat, *, mode=None)",
    **dict.fromkeys(["Result.candidates", "Result.map", "Ranking.table", "StudyResult.table"], "(self)"),
    **{f"{name}.summary": "(self)" for name in ("Ranking", "StudyResult")},
    "Result.save": "(self, folder, *, only=None)",
    "Result.with_changes": "(self, changes, *, progress=None)",
    **{f"{name}.save": "(self, folder)" for name in ("Ranking", "StudyResult")},
}
PROPERTIES = [
    "Result.best",
    "Result.modes",
    "Result.alternatives",
    "Result.findings",
    "Result.notices",
    "Result.warnings",
    "StudyResult.notices",
]
ERRORS = ["SitingError", "InputError", "InfeasibleError", "OutputError", "MissingExtraError"]
DESIGN = """lcoh_eur_per_kg mode x y lon lat electrolyser_mw capacity_factor produced_kg_per_year delivered_kg_per_year
capex_eur costs_eur_per_year lengths_m weighted_lengths_m crossings_eur technology kwh_per_kg footprint_m2 pv_mw battery_mwh
max_price_eur_per_mwh same_hour_share storage_kg pipeline_diameter_mm pipeline_inlet_bar trailers trailer_load_kg on_site_kg
customer_storage_kg peak_kg_per_day cable_circuits cable_section_mm2 stops_per_year stack_life_h deliveries connections_eur
heat_mwh_per_year oxygen_kg_per_year"""
COMMANDS = {
    "example": "folder",
    "init": "folder --osm --near --radius-m --turbines --crs --layer --where --demand --wind --wind-key --hub-height-m "
    "--download --country --overpass-url=https://overpass-api.de/api/interpreter "
    "--wind-atlas-url=https://globalwindatlas.info/api/gis/country "
    "--dem-url=https://copernicus-dem-30m.s3.amazonaws.com --json",
    "check": "case --set --picture=check.png --json",
    "run": "case --out=out --set --json --only",
    "inspect": "folder --at --json",
    "compare": "cases --vary --out=comparison --set --json",
    "batch": "cases --out=portfolio --jobs --scheduler --set --json",
    "study": "file --out=study --set --json",
    "parameters": "search --preset=reichartz2023 --json",
}


def find(name):
    return reduce(getattr, name.split("."), siting)


def test_the_public_names():
    assert set(siting.__all__) == {name.split(".")[0] for name in CALLS} | {*ERRORS, "Design"}
    assert all(isinstance(find(name), property) for name in PROPERTIES)
    assert all(issubclass(find(name), siting.SitingError) for name in ERRORS)
    assert {field.name for field in dataclasses.fields(siting.Design)} == set(DESIGN.split())


@pytest.mark.parametrize("name", CALLS)
def test_the_arguments(name):
    parameters = inspect.signature(find(name)).parameters.values()
    assert str(inspect.Signature([one.replace(annotation=one.empty) for one in parameters])) == CALLS[name]


def test_the_commands_and_their_flags():
    commands = typer.main.get_command(app).commands
    flags = {
        name: " ".join(one.opts[0] + f"={one.default}" * bool(one.default) for one in command.params)
        for name, command in commands.items()
        if not command.hidden
    }
    assert flags == COMMANDS


def test_no_released_parameter_is_gone():
    """A case may override any of them by name."""
    for preset, names in json.loads(
        (Path(__file__).parent / "format1" / "parameters.json").read_text()
    ).items():
        load = load_study_preset if preset in study_preset_names() else load_preset
        assert set(names.split()) <= set(load(preset))


def test_a_design_is_still_made_from_the_fields_of_release_1_0():
    stored = json.loads((Path(__file__).parent / "format1" / "results" / "summary.json").read_bytes())["best"]
    assert stored.items() <= dataclasses.asdict(siting.Design(**stored)).items()
