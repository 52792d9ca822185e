"""Several cases at once: scenarios side by side, and portfolios."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pandas import DataFrame

from siting.case.model import Case
from siting.feedback import Progress, no_progress
from siting.portfolio.batch import run_batch, run_in_turn
from siting.portfolio.ranking import ranking_summary, ranking_table, save_ranking
from siting.portfolio.running import Outcome


class Ranking:
    """What `compare` or `batch` found."""

    def __init__(self, outcomes: Mapping[str, Outcome], cases: Mapping[str, Case]) -> None:
        self._outcomes, self._cases = outcomes, cases

    def table(self) -> DataFrame:
        """A row for each case, cheapest first. One that failed has an `error` and no rank."""
        return ranking_table(self.summary())

    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`, less the list of files."""
        return ranking_summary(self._outcomes, self._cases)

    def save(self, folder: str | Path) -> Path:
        """Write the table as CSV, XLSX, GeoPackage and HTML, and give the folder."""
        save_ranking(self._outcomes, self._cases, Path(folder))
        return Path(folder)

    def _repr_html_(self) -> str:
        return str(self.table().drop(columns="notices", errors="ignore").to_html(index=False, na_rep=""))


def compare(cases: Mapping[str, Case], *, progress: Progress | None = None) -> Ranking:
    """Rank layouts or scenarios, given by label. Consecutive ones with the same geography are routed once."""
    return Ranking(run_in_turn(cases, progress or no_progress), cases)


def batch(
    paths: Iterable[str | Path],
    folder: str | Path,
    *,
    changes: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Ranking:
    """Run case files in parallel, and save their ranking. Farms that the folder has unchanged are not redone.

    `jobs` is the number of local processes (default: one for each core); a script that starts several needs
    the guard `if __name__ == "__main__":`. `scheduler` is the address of a Dask scheduler to use instead.
    """
    return Ranking(*run_batch(paths, Path(folder), changes, jobs, scheduler, progress or no_progress))
