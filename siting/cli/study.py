"""The command that compares placements and ways of transport."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from siting.cli import console
from siting.cli.app import Json, Out, app, changes_of

_Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change a key, such as parameters.distance_km=120. Repeatable."
    ),
]


@app.command()
def study(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The study file.")],
    out: Out = Path("study"),
    settings: _Settings = None,
    as_json: Json = False,
) -> None:
    """Compare electrolysis in the turbines, on a hub and ashore."""
    from siting.api import study as api

    console.progress("Pricing the chains", 0)
    result = api.study(file, changes_of(settings))
    console.progress("Writing the results", 0.6)
    result.save(out)
    summary = result.summary()
    (console.show_json if as_json else _show)(summary)
    console.tell_notices(summary["notices"])
    console.progress(f"Done. Open {out / 'report.html'}", 1)


def _show(summary: Mapping[str, Any]) -> None:
    from siting.studies.pages.wording import StudyWording, by_product

    words = StudyWording(summary)
    for part in (summary, *summary["variants"]):
        console.show(f"\n{'' if part is summary else 'Variant: '}{part['name']}", "bold")
        if part["note"]:
            console.show(part["note"])
        for rows in by_product(part["ranking"]).values():
            console.show_table(*words.table(rows))
        for sweep in part["sweeps"]:
            for point in (
                sweep["break_evens"] if part is summary or sweep["parameter"] == "distance_km" else ()
            ):
                console.show(f"{sweep['parameter']}: {words.break_even(point, sweep)}")
