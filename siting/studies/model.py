"""The study: chains that carry the same energy to the same place, to be compared."""

from typing import Self

from pydantic import model_validator

from siting.studies.conflicts import conflicts
from siting.studies.tables import StudyTables


class Study(StudyTables):
    """The content of a study file, checked as a whole."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if problems := list(conflicts(self)):
            raise ValueError(".\n".join(problems))
        return self
