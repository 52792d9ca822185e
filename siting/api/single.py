"""The public functions, and the result that they give."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from siting.analysis.findings import findings_of
from siting.case.document import load_document
from siting.case.model import Case
from siting.design import Design
from siting.errors import InputError
from siting.feedback import Progress, no_progress
from siting.findings.views import notices_in, warnings_in
from siting.outputs.files.summary import summary_of
from siting.routes.lengths import length_column
from siting.search.solution import Solution
from siting.search.solve import solve

if TYPE_CHECKING:
    import folium


class Result:
    """What `run` found."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    @property
    def best(self) -> Design:
        """The optimum."""
        return self._solution.best

    @property
    def modes(self) -> dict[str, Design | None]:
        """Each mode's own best design, cheapest first; None if the mode is infeasible."""
        return dict(self._solution.modes)

    @property
    def alternatives(self) -> tuple[Design, ...]:
        """The next best places that lie well apart."""
        return self._solution.alternatives

    @property
    def findings(self) -> tuple[dict[str, Any], ...]:
        """All that the run has to tell, gravest first. Each has `code`, `severity`, `text`, `remedy` and `keys`."""
        return tuple(finding.as_saved() for finding in findings_of(self._solution))

    @property
    def notices(self) -> tuple[str, ...]:
        """Every repair, guess and doubt. Read them before you rely on the result."""
        return tuple(notices_in(findings_of(self._solution)))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What belongs beside the headline, such as guessed inputs and failed design checks."""
        return tuple(warnings_in(findings_of(self._solution)))

    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`, less the list of files."""
        return summary_of(self._solution)

    def candidates(self) -> GeoDataFrame:
        """A point for each cell, with its lowest LCoH and that mode, each mode's LCoH, and its lengths."""
        survey, prices = self._solution.survey, self._solution.prices
        modes = prices.modes
        numbers = {"lcoh_eur_per_kg": prices.lowest}
        numbers |= {f"{mode}_eur_per_kg": row for mode, row in zip(modes, prices.by_mode, strict=True)}
        numbers |= {f"{route.text}_m": survey.column(length_column(route)) for route in survey.estimates}
        winners = np.where(
            np.isfinite(prices.lowest),
            np.array(modes, object)[prices.mode_of_option[prices.winner]],
            np.array(None),
        )
        columns = {"mode": winners} | {
            name: np.where(np.isfinite(v), v, np.nan)[()] for name, v in numbers.items()
        }
        points = shapely.points(survey.land.grid.centres(survey.cells))
        return GeoDataFrame(columns, geometry=points, crs=survey.layers.crs)

    def at(self, lon: float, lat: float, *, mode: str | None = None) -> Design | None:
        """The design in the cell under a point, by its cheapest mode or the given one.

        None where no plant can stand, or where that mode cannot serve.
        """
        modes = self._solution.prices.modes
        if mode is not None and mode not in modes:
            raise InputError(f'"{mode}" is not among the modes of this case: {", ".join(modes)}.')
        designs = self._solution.designs_at(lon, lat)
        return designs[mode] if mode else next(iter(designs.values()))

    def map(self) -> "folium.Map":
        """The interactive map."""
        from siting.outputs.map.webmap import folium_map

        return folium_map(self._solution)

    def with_changes(self, changes: Mapping[str, Any], *, progress: Progress | None = None) -> "Result":
        """The result of the case with these keys set, such as `{"electrolyser.power_mw": 5}`.

        It equals a fresh run's, but only what depends on a change, or on a changed file, is done again.
        """
        return Result(
            solve(
                self._solution.case.with_changes(changes), progress or no_progress, self._solution.memo.copy()
            )
        )

    def save(self, folder: str | Path, *, only: Iterable[str] | None = None) -> Path:
        """Write the result files, replacing those of an earlier run, and give the folder.

        `only` names those that are wanted, such as `["map", "lcoh.tif"]`. `summary.json` is always written.
        """
        from siting.outputs.save import save_solution

        save_solution(self._solution, Path(folder), only)
        return Path(folder)

    def _repr_html_(self) -> str:
        from siting.outputs.report.pages import notebook_html

        return notebook_html(self._solution, self.summary())

    def __repr__(self) -> str:
        best = self.best
        return f"<Result {self._solution.case.name!r}: {best.lcoh_eur_per_kg:.3f} €/kg by {best.mode}>"


def load_case(path: str | Path, changes: Mapping[str, Any] | None = None) -> Case:
    """Read a case file. `changes` sets keys as `--set` does: `{"electrolyser.power_mw": 5}`."""
    return load_document(Case, path, changes)


def run(case: Case | str | Path, *, progress: Progress | None = None) -> Result:
    """Price every cell of a case, or of the case file at a path. Nothing is written until `Result.save`.

    `progress` is called with the name of each step and the share of the work that is done.
    """
    return Result(solve(case if isinstance(case, Case) else load_case(case), progress or no_progress))
