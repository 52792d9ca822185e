"""Placement and transport studies: is it cheaper to move electricity or hydrogen?"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pandas import DataFrame

from siting.case.document import load_document
from siting.studies.engine.run import StudyOutcome, run_study
from siting.studies.model import Study
from siting.studies.pages.report import notebook_html
from siting.studies.pages.save import save_study
from siting.studies.pages.summary import study_summary
from siting.studies.pages.tables import ranking_table


class StudyResult:
    """What `study` found."""

    def __init__(self, found: StudyOutcome) -> None:
        self._found = found

    @property
    def notices(self) -> tuple[str, ...]:
        """Every repair, guess and doubt. Read them before you rely on the result."""
        return tuple(self._found.notices)

    def table(self) -> DataFrame:
        """A row for each chain: those that deliver hydrogen by LCoH, then the others by LCoE."""
        return ranking_table(self.summary())

    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`, less the list of files."""
        return study_summary(self._found)

    def save(self, folder: str | Path) -> Path:
        """Write the report, the tables and the study with its values filled in, and give the folder."""
        save_study(self._found, Path(folder))
        return Path(folder)

    def __repr__(self) -> str:
        return f"<StudyResult {self._found.study.name!r}: {len(self._found.main.ranked)} chains>"

    def _repr_html_(self) -> str:
        return notebook_html(self.summary())


def study(path: str | Path, changes: Mapping[str, Any] | None = None) -> StudyResult:
    """Run a study file. `changes` sets keys as `--set` does, such as `{"parameters.distance_km": 120}`."""
    return StudyResult(run_study(load_document(Study, path, changes)))
