"""Runs a comparison, or a batch that resumes where it was interrupted."""

import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from siting.case.document import load_document
from siting.case.model import Case
from siting.errors import InputError
from siting.feedback import Progress
from siting.portfolio.journal import Journal
from siting.portfolio.ranking import save_ranking
from siting.portfolio.running import Finishing, Outcome, in_processes, in_turn, on_dask


def run_in_turn(cases: Mapping[str, Case], progress: Progress) -> dict[str, Outcome]:
    """Run the cases one after another, and return their outcomes by label."""
    if not cases:
        raise InputError("There is nothing to compare. Give at least one case.")
    outcomes: dict[str, Outcome] = {}
    for label, outcome in in_turn(cases):
        outcomes[label] = outcome
        progress(label, len(outcomes) / len(cases))
    return outcomes


def run_batch(
    paths: Iterable[str | Path],
    folder: Path,
    changes: Mapping[str, Any] | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> tuple[dict[str, Outcome], dict[str, Case]]:
    """Save the ranking, and return the outcomes with the cases that could be read."""
    journal = Journal(folder)
    cases, outcomes = _load_all(paths, changes)
    total = len(cases) + len(outcomes)
    with journal.claimed():
        prints = {label: journal.fingerprint(case) for label, case in cases.items()}
        outcomes |= {label: done for label in cases if (done := journal.read(prints[label]))}
        todo = {label: case for label, case in cases.items() if label not in outcomes}
        progress(f"{len(todo)} of {total} farms to do", len(outcomes) / total)
        with closing(_start(todo, jobs, scheduler)) as work:
            for label, outcome in work:
                if "best" in outcome:
                    journal.write(prints[label], outcome)
                outcomes[label] = outcome
                progress(label, len(outcomes) / total)
        save_ranking(outcomes, cases, folder)
        journal.keep_only(set(prints.values()))
    return outcomes, cases


def _start(cases: Mapping[str, Case], jobs: int | None, scheduler: str | None) -> Finishing:
    if scheduler and cases:
        return on_dask(cases, scheduler)
    jobs = min(jobs or os.cpu_count() or 1, len(cases))
    return in_processes(cases, jobs) if jobs > 1 else in_turn(cases)


def _load_all(
    paths: Iterable[str | Path], changes: Mapping[str, Any] | None
) -> tuple[dict[str, Case], dict[str, Outcome]]:
    cases: dict[str, Case] = {}
    failed: dict[str, Outcome] = {}
    for path in [paths] if isinstance(paths, str | Path) else paths:
        try:
            cases[Path(path).as_posix()] = load_document(Case, path, changes)
        except InputError as error:
            failed[Path(path).as_posix()] = {"error": str(error)}
    if not cases and not failed:
        raise InputError("There are no case files. Name some, or a folder that holds them.")
    return cases, failed
