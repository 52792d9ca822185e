"""The commands about one case."""

from pathlib import Path
from typing import Annotated

import typer

from siting.cli import console
from siting.cli.app import CaseFile, Json, Out, Settings, app, changes_of, load, lon_lat
from siting.errors import InputError, OutputError


@app.command()
def example(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.")]) -> None:
    """Copy a ready case with its layers: an invented wind farm."""
    from siting.outputs.files.example import copy_example

    console.show(f'Copied the example. Run it with:\n  siting run "{copy_example(folder)}"')


@app.command()
def run(case: CaseFile, out: Out = Path("out"), settings: Settings = None, as_json: Json = False) -> None:
    """Price every cell, and write the map and the report."""
    loaded = load(case, settings)
    from siting.api import single
    from siting.cli.printing import show_run

    result = single.run(loaded, progress=console.progress)
    console.progress("Writing the results", 0.8)
    result.save(out)
    console.tell_notices(result.notices)
    (console.show_json if as_json else show_run)(result.summary())
    console.progress(f"Done. Open {out / 'map.html'} or {out / 'report.html'}", 1)


@app.command()
def check(
    case: CaseFile,
    settings: Settings = None,
    picture: Annotated[Path, typer.Option("--picture", metavar="PNG", help="Where to draw it.")] = Path(
        "check.png"
    ),
    as_json: Json = False,
) -> None:
    """Read everything, say what was understood, and draw it."""
    from siting.outputs.files.folder import write_picture
    from siting.outputs.map.pictures import input_picture
    from siting.search.input_check import check_case

    found = check_case(case, changes_of(settings))
    if found.layers and found.case:
        try:
            customers = [customer.name for customer in found.case.buyers]
            write_picture(picture, input_picture(found.layers, customers, found.land, found.features))
            found.understood["picture"] = str(picture)
        except OutputError as error:
            found.notices.append(f"No picture was saved. {error}")
    if as_json:
        console.show_json(
            {"understood": found.understood, "notices": found.notices, "problems": found.problems}
        )
    else:
        console.show_table(["", ""], found.understood.items())
    console.tell_notices(found.notices)
    if found.problems:
        raise InputError("The case cannot run yet.\n\n" + "\n\n".join(found.problems))
    console.tell("No problems found.")


@app.command()
def inspect(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The results of a run.")],
    at: Annotated[str, typer.Option("--at", metavar="LON,LAT", help="A point in the cell.")],
    as_json: Json = False,
) -> None:
    """Show the modes and costs of one cell of saved results."""
    from siting.cli.printing import show_cell
    from siting.search.saved_cell import inspect_cell

    (console.show_json if as_json else show_cell)(inspect_cell(folder, *lon_lat(at, "--at")))


@app.command(hidden=True)
def tables(case: CaseFile) -> None:
    """Print a case as JSON, for the QGIS plugin, whose Python may have no TOML reader."""
    console.show_json(load(case, None).model_dump(mode="json", exclude_unset=True))
