"""Where a table states the unit of a column: beside its values, in its heading, or in the lines above."""

import re
from collections.abc import Iterator

from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.numbers import unit_beside
from siting.inputs.tables.sheet import Sheet
from siting.inputs.units.conversion import Measure, Statement, Unit, settled_unit, statement_in
from siting.inputs.units.spellings import SCALE_WORDS

UNIT_HEADING = "^(units?|einheit)$"
"""The heading of a column that gives the unit in every row."""
_CLAUSE = r"(?:[^,;()\[\]\n.]|[.,](?=\S)|(?<=tsd|mio)\.)+"
_MOST_CLAUSES = 200


def column_unit(sheet: Sheet, column: int, measure: Measure, given: str | None) -> Unit | None:
    """Return the unit that the file or the `unit` key states, or None. They must not disagree."""
    statements = [statement for statement in _statements(sheet, column, measure) if statement]
    understood = [statement for statement in statements if statement.unit]
    units = [statement.unit for statement in understood if statement.unit]
    if other := next((unit for unit in units if not unit.equals(units[0])), None):
        raise InputError(
            f'{sheet.name} mixes {units[0].name} and {other.name} in "{sheet.label(column)}".\n'
            "Use one unit, or choose the rows of one with where."
        )
    doubts = [statement for statement in statements if not statement.unit]
    stated = next(iter(doubts + understood), Statement())
    return settled_unit(stated, given, measure, sheet.label(column), sheet.name)


def title_unit(sheet: Sheet, measure: Measure) -> Unit | None:
    """Return the one unit that the lines above the headings give, as in "Wind speeds in km/h"."""
    opening = "" if measure == "price" else r"(?:\bin |[(\[])"
    clauses = re.findall(rf"(?i){opening}({_CLAUSE})", sheet.notes)[:_MOST_CLAUSES]
    statements = [statement_in(f"in {clause}", measure) for clause in clauses]
    units = [statement.unit for statement in statements if statement.unit]
    return units[0] if units and all(unit.equals(units[0]) for unit in units) else None


def _statements(sheet: Sheet, column: int, measure: Measure) -> Iterator[Statement]:
    """Yield what each place says. The lines above the headings count only if nothing nearer speaks."""
    heading = sheet.headings[column]
    beside = {unit_beside(cell) for cell in set(sheet.columns[column])} - {""}
    if len(beside) > 1:
        raise InputError(f'{sheet.name} mixes {" and ".join(sorted(beside))} in "{heading}". Use one unit.')
    near = [statement_in(heading + _titled_scale(sheet), measure)]
    for text in sorted(beside | _listed_units(sheet))[:_MOST_CLAUSES]:
        statement = statement_in(text, measure, is_bracketed=True)
        is_numerator = (
            statement.unit and near[0].unit and near[0].unit.name.startswith(f"{statement.unit.name}/")
        )
        if not is_numerator:  # Cells such as "12 kg" may stand under "kg/h".
            near.append(statement)
    yield from near
    if any(near):
        return
    name = re.escape(heading).replace("_", "[ _]")
    named = re.findall(rf"(?i)\b{name} in ({_CLAUSE})", sheet.notes) if heading else []
    listed = re.findall(rf"(?im)\b(?:unit|einheit)\W*[:=,]\s*({_CLAUSE})$", sheet.notes)
    for clauses in (named, listed):
        statements = [statement_in(f"in {clause}", measure) for clause in clauses[:_MOST_CLAUSES]]
        understood = [statement for statement in statements if statement.unit]
        if len({statement.unit for statement in understood}) == 1:
            yield understood[0]
            return


def _titled_scale(sheet: Sheet) -> str:
    """Return words such as " (in thousands)", if a line above the headings says so of all values."""
    scales = "|".join(SCALE_WORDS.values())
    found = re.search(
        rf"(?im)\b(?:values|figures|amounts|werte|angaben)(?: are)? (in (?:{scales}|1[,.]?000))\W*$",
        sheet.notes,
    )
    if not found:
        return ""
    notice("unit_from_title", f'{sheet.name}: the lines above the headings give its values "{found[1]}".')
    return f" ({found[1]})"


def _listed_units(sheet: Sheet) -> set[str]:
    """Return the cells of a column of units, if the table has just one column of values."""
    if sheet.kinds.count("number") != 1:
        return set()
    columns = sheet.matching(UNIT_HEADING, range(len(sheet.headings)))
    return {str(cell) for column in columns for cell in set(sheet.columns[column])}
