"""The command that lists a preset."""

from typing import Annotated

import typer

from siting.cli import console
from siting.cli.app import Json, app
from siting.errors import InputError, suggestion


@app.command()
def parameters(
    search: Annotated[str, typer.Argument(metavar="[WORD]", help="List only those that mention this.")] = "",
    preset: Annotated[str, typer.Option("--preset", metavar="NAME", help="The preset.")] = "reichartz2023",
    as_json: Json = False,
) -> None:
    """List every number of the model, with its unit and source."""
    from dataclasses import asdict

    from siting.case.preset import load_preset, preset_names
    from siting.studies.preset import load_study_preset, study_preset_names

    loaders = dict.fromkeys(preset_names(), load_preset) | dict.fromkeys(
        study_preset_names(), load_study_preset
    )
    if preset not in loaders:
        raise InputError(f'There is no preset "{preset}". {suggestion(preset, loaders)}')
    found = [p for p in loaders[preset](preset).values() if search.lower() in f"{p.name} {p.about}".lower()]
    if as_json:
        console.show_json({parameter.name: asdict(parameter) for parameter in found})
    else:
        rows = ((p.name, f"{p.value} {p.unit}", f"{p.about}\n{p.source}") for p in found)
        console.show_table(["Parameter", "Value", "Meaning and source"], rows)
