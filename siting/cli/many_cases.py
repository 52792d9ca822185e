"""The commands that rank several cases."""

import glob
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from siting.cli import console
from siting.cli.app import Json, Out, Settings, app, changes_of
from siting.errors import InputError
from siting.limits import MAX_SCENARIOS

if TYPE_CHECKING:
    from siting.api.many import Ranking

Cases = Annotated[
    list[str], typer.Argument(metavar="CASE...", help="Case files, patterns with *, or folders of them.")
]


def _case_files(names: list[str]) -> Iterator[Path]:
    """Windows leaves patterns to the program. A folder stands for its own cases and its subfolders' case.toml."""
    for name in names:
        if Path(name).is_dir():
            found = sorted([*Path(name).glob("*.toml"), *Path(name).glob("*/case.toml")])
            yield from (
                path
                for path in found
                if path.parent == Path(name) or not path.with_name("summary.json").exists()
            )
        else:
            matches = [] if Path(name).exists() else sorted(glob.glob(name, recursive=True))  # noqa: PTH207 (may be absolute)
            yield from map(Path, matches or [name])


def _report(ranking: "Ranking", out: Path, as_json: bool) -> None:
    from siting.cli.printing import show_ranking

    summary = ranking.summary()
    (console.show_json if as_json else show_ranking)(summary)
    console.progress(f"Done. Open {out / 'report.html'}, which also lists the notices", 1)
    if summary["failed"]:
        lines = (f"{entry['case']}: {entry['error']}" for entry in summary["failed"])
        total = len(summary["failed"]) + len(summary["ranking"])
        raise InputError("\n".join([f"{len(summary['failed'])} of {total} cases were not solved.", *lines]))


@app.command()
def compare(
    cases: Cases,
    vary: Annotated[
        list[str] | None,
        typer.Option("--vary", metavar="KEY=A,B", help="Try each value. Repeat it for all combinations."),
    ] = None,
    out: Out = Path("comparison"),
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Rank layouts or scenarios in one table."""
    from siting.api import many, single
    from siting.case.document import parse_variation

    files = list(_case_files(cases))
    combinations = itertools.product(files, *map(parse_variation, vary or []))
    chosen = list(itertools.islice(combinations, MAX_SCENARIOS + 1))
    if len(chosen) > MAX_SCENARIOS:
        raise InputError(
            f"That makes more than {MAX_SCENARIOS:,} scenarios, which is the limit. Vary fewer values."
        )
    scenarios = {}
    for file, *changes in chosen:
        label = [file.as_posix()] * (len(files) > 1 or not changes) + [
            f"{key}={'unset' if value is None else value}" for key, value in changes
        ]
        scenarios[" ".join(label)] = single.load_case(file, changes_of(settings) | dict(changes))
    ranking = many.compare(scenarios, progress=console.progress)
    _report(ranking, ranking.save(out), as_json)


@app.command()
def batch(
    cases: Cases,
    out: Out = Path("portfolio"),
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", min=1, metavar="N", help="Local processes. Default: one for each core."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Run many farms in parallel into one ranked table. Run it again to resume."""
    from siting.api import many

    files, changes = _case_files(cases), changes_of(settings)
    _report(
        many.batch(files, out, changes=changes, jobs=jobs, scheduler=scheduler, progress=console.progress),
        out,
        as_json,
    )
