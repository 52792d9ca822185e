"""What `check` finds, with its picture."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from siting.errors import OutputError
from siting.feedback import collect_notices
from siting.findings.finding import note
from siting.findings.views import messages
from siting.outputs.files.folder import write_picture
from siting.outputs.files.summary import summary_of
from siting.outputs.map.pictures import input_picture
from siting.search.input_check import check_case


def checked(
    case: Path, changes: Mapping[str, Any], picture: Path | None, solves: bool = True
) -> dict[str, Any]:
    """Return what is understood of a case, its notices and its problems, and draw it.

    A check that `solves` the case refuses all that a run would. Any other is quicker, and stops before the routes.
    """
    found = check_case(case, changes, solves)
    if found.solution:
        with found.trying(), collect_notices():  # The design checks read layers of their own.
            summary_of(found.solution, with_sweeps=False)
    if picture and found.layers and found.case:
        customers = [customer.name for customer in found.case.buyers]
        try:
            write_picture(picture, input_picture(found.layers, customers, found.land, found.features))
            found.understood["picture"] = str(picture)
        except OutputError as error:
            found.notices.append(note("no_picture", f"No picture was saved. {error}"))
    return {"understood": found.understood, "notices": messages(found.notices), "problems": found.problems}
