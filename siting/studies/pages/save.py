"""The files of a study."""

from pathlib import Path

from pandas import DataFrame

from siting.case.document import input_paths
from siting.outputs.files.case_file import case_toml
from siting.outputs.files.folder import Writer, text_writer, write_results
from siting.outputs.files.sheets import write_csv, write_xlsx
from siting.studies.engine.run import StudyOutcome
from siting.studies.engine.sweeps import sweeps_of
from siting.studies.pages.report import report_html
from siting.studies.pages.summary import study_summary
from siting.studies.pages.tables import parameter_rows, sheets_of


def save_study(found: StudyOutcome, folder: Path) -> None:
    """Write the study's summary, report, tables and study file into a folder."""
    summary = study_summary(found)
    sheets = sheets_of(summary) | {"Parameters": DataFrame(parameter_rows(found))}
    writers: dict[str, Writer] = {
        "report.html": text_writer(lambda: report_html(found, summary)),
        "ranking.csv": lambda path: write_csv(path, sheets["Ranking"]),
        "study.xlsx": lambda path: write_xlsx(path, sheets),
        "study.toml": text_writer(lambda: _study_toml(found, folder)),
    }
    write_results(folder, summary, writers, input_paths(found.study))


def _study_toml(found: StudyOutcome, folder: Path) -> str:
    """Return the study file with the values that it used filled in, except those that change by year and scenario."""
    fixed = {name: p.value for name, p in found.preset.items() if name in found.used and not p.outlook}
    filled = {"parameters": fixed | found.study.parameters, "sweeps": sweeps_of(found.study, found.values)}
    text, _ = case_toml(found.study.model_copy(update=filled), folder)
    return text
