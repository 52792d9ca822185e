"""What each request does. The session holds one case, its last solution, and the memo that they share."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from siting.case.document import load_document
from siting.case.model import Case
from siting.errors import InputError
from siting.feedback import Progress, checkpoint
from siting.inputs.memo import Memo
from siting.outputs.files.summary import summary_of
from siting.outputs.layers import design_rows
from siting.outputs.save import save_solution, write_heat_map
from siting.resident.fields import describe_fields
from siting.search.saved_cell import inspect_cell
from siting.search.solution import Solution
from siting.search.solve import solve


class EngineRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    id: Any = None
    do: Literal["run", "change", "details", "save", "inspect", "check", "fields"]
    case: Path | None = None
    changes: dict[str, Any] = {}
    heat_map: Path | None = None
    picture: Path | None = None
    folder: Path | None = None
    twin: Path | None = None
    only: list[str] | None = None
    lon: float | None = None
    lat: float | None = None

    def given(self, name: str) -> Any:
        if getattr(self, name) is None:
            raise InputError(f'The request "{self.do}" needs "{name}".')
        return getattr(self, name)


class Session:
    def __init__(self) -> None:
        self._memo = Memo()
        self._case: Case | None = None
        self._solution: Solution | None = None

    def answer(self, raw: Mapping[str, Any], progress: Progress) -> dict[str, Any]:
        try:
            request = EngineRequest.model_validate(raw)
        except ValidationError as error:
            faults = (f'"{".".join(map(str, fault["loc"]))}": {fault["msg"]}' for fault in error.errors())
            raise InputError(f"The request is not understood. {'. '.join(faults)}.") from None
        match request.do:
            case "run":
                return self._run(
                    load_document(Case, request.given("case"), request.changes), request, progress
                )
            case "change":
                return self._run(self._current().with_changes(request.changes), request, progress)
            case "details":
                return {"summary": summary_of(self._whole(progress))}
            case "save":
                return {"summary": self._save(request, progress)}
            case "inspect" if request.folder:
                return inspect_cell(request.folder, request.given("lon"), request.given("lat"))
            case "inspect":
                return self._inspect(request.given("lon"), request.given("lat"))
            case "check":
                return _check(request)
            case "fields":
                return describe_fields()

    def _current(self) -> Case:
        if self._case is None:
            raise InputError('There is no case yet. Send "run" first.')
        return self._case

    def _run(self, case: Case, request: EngineRequest, progress: Progress) -> dict[str, Any]:
        """Without the samples. An overtaken change stays in force, and one that fails is taken back."""
        before, self._case = self._case, case
        try:
            checkpoint()
            solution = solve(case.model_copy(update={"risk": None}), progress, self._memo)
            summary, layers = summary_of(solution, with_sweeps=False), design_rows(solution)
            checkpoint()
            scale = write_heat_map(solution, request.heat_map) if request.heat_map else None
        except Exception:
            self._case = before
            raise
        self._solution = solution
        drawn = {name: [_with_wkt(row) for row in rows] for name, rows in layers.items()}
        return {"summary": summary, "layers": drawn, "colour_range": scale}

    def _whole(self, progress: Progress) -> Solution:
        checkpoint()
        return solve(self._current(), progress, self._memo)

    def _save(self, request: EngineRequest, progress: Progress) -> dict[str, Any]:
        folder = request.given("folder")
        case = load_document(Case, request.case) if request.case else self._current()
        twin = load_document(Case, request.twin) if request.twin else None
        checkpoint()
        solution = solve(case, progress, self._memo)
        progress("Writing the results", 0.8)
        return save_solution(solution, folder, request.only, twin)

    def _inspect(self, lon: float, lat: float) -> dict[str, Any]:
        if (solution := self._solution) is None:
            raise InputError('There is no result yet. Send "run" first.')
        modes = {mode: design and asdict(design) for mode, design in solution.designs_at(lon, lat).items()}
        return {"best": next(iter(modes.values())), "modes": modes}


def _with_wkt(row: Mapping[str, Any]) -> dict[str, Any]:
    plain = {
        name: None if isinstance(value, float) and not np.isfinite(value) else value
        for name, value in row.items()
    }
    return plain | {"geometry": row["geometry"].wkt}


def _check(request: EngineRequest) -> dict[str, Any]:
    from siting.outputs.check import checked  # loads matplotlib

    checkpoint()
    return checked(request.given("case"), request.changes, request.picture)
