"""Which of a run's files are wanted."""

from collections.abc import Iterable

from siting.errors import InputError, suggestion

FILES = (
    "summary.json",
    "map.html",
    "report.html",
    "tables.xlsx",
    "design.gpkg",
    "lcoh.tif",
    "mode.tif",
    "lcoh_by_mode.tif",
    "lengths.tif",
    "regret.tif",
    "hourly.csv",
    "duration_curve.svg",
    "sample_week.svg",
    "case.toml",
)


def chosen_files(only: Iterable[str] | None) -> set[str]:
    """Names may lack their suffix, and be joined by commas."""
    if only is None:
        return set(FILES)
    known = {file.partition(".")[0]: file for file in FILES}
    names = [
        name.strip().lower()
        for names in ([only] if isinstance(only, str) else only)
        for name in names.split(",")
    ]
    for name in (name for name in names if name not in known and name not in FILES):
        raise InputError(f'A run writes no file "{name}". {suggestion(name, known)}')
    return {known.get(name, name) for name in names}
