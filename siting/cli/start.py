"""The command that starts a case."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from siting.cli import console
from siting.cli.app import Json, app, lon_lat

_HEADINGS = {"found": "Found", "assumed": "Assumed", "confirm": "Confirm before you quote a result"}


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the case.")],
    osm: Annotated[
        Path | None, _option("--osm", "FILE", "An OpenStreetMap extract, .osm.pbf or .osm.")
    ] = None,
    near: Annotated[str | None, _option("--near", "LON,LAT", "A point in the farm, among several.")] = None,
    radius_m: Annotated[
        float | None, _option("--radius-m", "METRES", "Take every turbine this close to --near.")
    ] = None,
    turbines: Annotated[
        Path | None,
        _option("--turbines", "FILE", "A point file or windIO layout, in place of the extract's."),
    ] = None,
    crs: Annotated[
        str | None, _option("--crs", "CRS", "The system of --turbines, such as EPSG:25832.")
    ] = None,
    layer: Annotated[str | None, _option("--layer", "NAME", "The layer or sheet of --turbines.")] = None,
    where: Annotated[
        str | None, _option("--where", "FILTER", "The rows of --turbines, such as \"Status = 'built'\".")
    ] = None,
    demand: Annotated[str | None, _option("--demand", "LON,LAT", "Where the hydrogen goes.")] = None,
    as_json: Json = False,
) -> None:
    """Draft a case from OpenStreetMap or a turbine layout. Without options, write a commented template."""
    from siting.start.draft import draft_case
    from siting.start.report import Report
    from siting.start.request import Request
    from siting.start.write import require_free, write_draft, write_template

    request = Request(
        osm=osm,
        turbines=turbines,
        crs=crs,
        layer=layer,
        where=where,
        near=None if near is None else lon_lat(near, "--near"),
        radius_m=radius_m,
        demand=None if demand is None else lon_lat(demand, "--demand"),
    )
    if osm or turbines:
        require_free(folder)
        draft = draft_case(request, console.progress)
        console.progress("Writing the case", 0.9)
        case, report = write_draft(folder, draft), draft.report
    else:
        case = write_template(folder)
        report = Report(
            confirm=["Every file name and figure in the template is an example. Put in your own."]
        )
    if as_json:
        console.show_json({"case": str(case), **asdict(report)})
        return
    for key, sentences in asdict(report).items():
        if sentences:
            console.show(f"\n{_HEADINGS[key]}", "bold")
            console.show("\n".join(f"- {sentence}" for sentence in sentences))
    console.show(f'\nWrote the case. Edit it, then:\n  siting check "{case}"\n  siting run "{case}"')
