"""The commands about one case."""

from pathlib import Path
from typing import Annotated

import typer

from siting.cli import console
from siting.cli.app import CaseFile, Json, Out, Settings, app, changes_of, load, lon_lat
from siting.errors import InputError
from siting.findings.views import notices_in
from siting.outputs.choice import chosen_files


@app.command()
def example(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.")]) -> None:
    """Copy a ready case with its layers: an invented wind farm."""
    from siting.outputs.files.example import copy_example

    console.show(f'Copied the example. Run it with:\n  siting run "{copy_example(folder)}"')


@app.command()
def run(
    case: CaseFile,
    out: Out = Path("out"),
    settings: Settings = None,
    as_json: Json = False,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="FILES", help="Write only these, such as map,lcoh.tif."),
    ] = None,
) -> None:
    """Price every cell, and write the map and the report."""
    loaded, wanted = load(case, settings), chosen_files(only)
    from siting.analysis.findings import findings_of
    from siting.cli.printing import show_run
    from siting.outputs.files.summary import summary_of
    from siting.outputs.save import save_solution
    from siting.search.solve import solve

    solution = solve(loaded, console.progress)
    if loaded.risk:
        console.progress(f"Drawing {loaded.risk.samples:,} samples", 0.7)
    console.tell_notices(notices_in(findings_of(solution)))
    if not as_json:
        show_run(summary_of(solution, with_sweeps=False))
    console.progress("Writing the results", 0.8)
    summary = save_solution(solution, out, only)
    if as_json:
        console.show_json(summary)
    pages = " or ".join(str(out / name) for name in ("map.html", "report.html") if name in wanted)
    console.progress(f"Done. Open {pages or out}", 1)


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
    from siting.outputs.check import checked

    found = checked(case, changes_of(settings), picture)
    if as_json:
        console.show_json(found)
    else:
        console.show_table(["", ""], found["understood"].items())
    console.tell_notices(found["notices"])
    if found["problems"]:
        raise InputError("The case cannot run yet.\n\n" + "\n\n".join(found["problems"]))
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


@app.command(hidden=True)
def serve() -> None:
    """Answer requests on standard input until it ends, for the QGIS plugin."""
    from siting.resident import server

    server.serve()
