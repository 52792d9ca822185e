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
    """Return the full names of the wanted files, or of all files if `only` is None.

    A name may lack its suffix, and several may be joined by commas. An unknown name raises `InputError`.
    """
    if only is None:
        return set(FILES)
    by_stem = {file.partition(".")[0]: file for file in FILES}
    texts = [only] if isinstance(only, str) else only
    names = [name.strip().lower() for text in texts for name in text.split(",")]
    for name in names:
        if name not in by_stem and name not in FILES:
            raise InputError(f'A run writes no file "{name}". {suggestion(name, by_stem)}')
    return {by_stem.get(name, name) for name in names}
