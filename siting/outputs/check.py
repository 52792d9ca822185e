"""What `check` finds, with its picture."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from siting.errors import OutputError
from siting.findings.finding import note
from siting.findings.views import messages
from siting.outputs.files.folder import write_picture
from siting.outputs.map.pictures import input_picture
from siting.search.input_check import check_case


def checked(case: Path, changes: Mapping[str, Any], picture: Path | None) -> dict[str, Any]:
    found = check_case(case, changes)
    if picture and found.layers and found.case:
        customers = [customer.name for customer in found.case.buyers]
        try:
            write_picture(picture, input_picture(found.layers, customers, found.land, found.features))
            found.understood["picture"] = str(picture)
        except OutputError as error:
            found.notices.append(note("no_picture", f"No picture was saved. {error}"))
    return {"understood": found.understood, "notices": messages(found.notices), "problems": found.problems}
