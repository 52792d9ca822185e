"""The command that starts a case."""

from pathlib import Path
from typing import Annotated, Any

import typer

from siting.cli import console
from siting.cli.app import Json, app, lon_lat
from siting.errors import InputError
from siting.start.download import services


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


def _server(name: str, text: str) -> Any:
    variable = f"SITING_{name.upper().replace('-', '_')}_URL"
    return typer.Option(f"--{name}-url", metavar="URL", help=text, envvar=variable, rich_help_panel="Servers")


def _keys(pairs: list[str]) -> dict[str, Any]:
    """Values are TOML, and text needs no quotes."""
    from siting.case.document import parse_setting

    for pair in (pair for pair in pairs if not all(part.strip() for part in pair.partition("="))):
        raise InputError(f'--wind-key takes NAME=VALUE, such as unit=kW, and not "{pair}".')
    return dict(map(parse_setting, pairs))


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
    wind: Annotated[
        Path | None,
        _option("--wind", "FILE", "A series of speed or power, NetCDF, a WAsP file or a map of speeds."),
    ] = None,
    wind_key: Annotated[
        list[str] | None,
        _option("--wind-key", "NAME=VALUE", "A key for that file, such as unit=kW. Repeatable."),
    ] = None,
    hub_height_m: Annotated[
        float | None, _option("--hub-height-m", "METRES", "Default: the turbines' own, or a guess.")
    ] = None,
    download: Annotated[
        bool, typer.Option("--download", help="Fetch the map, mean wind and terrain that no file gives.")
    ] = False,
    country: Annotated[
        str | None, _option("--country", "ISO3", "For the wind atlas, such as DEU. Default: from the map.")
    ] = None,
    overpass_url: Annotated[str, _server("overpass", "For map data.")] = services.OVERPASS_URL,
    wind_atlas_url: Annotated[str, _server("wind-atlas", "For the mean wind.")] = services.WIND_ATLAS_URL,
    dem_url: Annotated[str, _server("dem", "For terrain.")] = services.DEM_URL,
    as_json: Json = False,
) -> None:
    """Draft a case from public data, an extract or a turbine layout. Without options, write a commented template."""
    from siting.start.draft import draft_case
    from siting.start.ranking import HOW_RANKED
    from siting.start.report import Report
    from siting.start.request import Request
    from siting.start.write import require_free, write_draft, write_template

    if country and not download:
        raise InputError("--country picks the wind atlas of --download. Add that, or remove --country.")
    public = (overpass_url, wind_atlas_url, dem_url, country and country.upper())
    request = Request(
        osm=osm,
        turbines=turbines,
        crs=crs,
        layer=layer,
        where=where,
        near=None if near is None else lon_lat(near, "--near"),
        radius_m=radius_m,
        demand=None if demand is None else lon_lat(demand, "--demand"),
        wind=wind,
        wind_keys=_keys(wind_key or []),
        hub_height_m=hub_height_m,
        download=services.Download(folder, *public) if download else None,
    )
    if request.has_farm:
        require_free(folder)
        draft = draft_case(request, console.progress)
        console.progress("Writing the case", 0.9)
        case = write_draft(folder, draft)
        report = draft.report
        find_out = draft.find_out
    else:
        case = write_template(folder)
        find_out = ["Every file name and figure in the template is an example. Put in your own."]
        report = Report(confirm=find_out)
    if as_json:
        lists = {
            "found": report.found,
            "assumed": report.assumed,
            "confirm": report.confirm,
            "find_out": find_out,
        }
        console.show_json({"case": str(case), **lists})
        return
    console.show("\nFind out before you quote a result", "bold")
    console.show("\n".join(f"{rank}. {sentence}" for rank, sentence in enumerate(find_out, 1)))
    if request.has_farm:
        console.show(f"\n{HOW_RANKED} Smaller points and all assumptions are at the end of the case file.")
        console.show("\nFound", "bold")
        console.show("\n".join(f"- {sentence}" for sentence in report.found))
    console.show(f'\nWrote the case. Edit it, then:\n  siting check "{case}"\n  siting run "{case}"')
