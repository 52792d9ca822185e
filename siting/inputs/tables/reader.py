"""The one reader of tables: finds the headings and the body among titles, comments and footers."""

from siting.case.sections.sources import Table
from siting.errors import InputError
from siting.feedback import notice
from siting.inputs.tables.account import Reason, name_left_out, skip_faulty
from siting.inputs.tables.body import (
    Valued,
    column_kinds,
    fitting_cells,
    is_comment,
    lacks_only_its_time,
    series_body,
)
from siting.inputs.tables.headings import (
    Row,
    as_text,
    at,
    header_rows,
    header_shift,
    heading_parts,
    is_commented_record,
    is_qualifier,
)
from siting.inputs.tables.list_body import list_body, numbers_columns, position_columns, totals_among
from siting.inputs.tables.numbers import is_number
from siting.inputs.tables.sheet import Sheet
from siting.inputs.tables.spreadsheet import check_size, read_cells

_COMMENTED = Reason("rows_commented_out", 'marked as a comment by "#"')
_REPEATED_HEADINGS = Reason("headings_repeated", "in which the headings are repeated")
_TOTALS = Reason("totals_left_out", "named as a total or a mean", "If that is a real name, change it.")
_NUMBERING = Reason("column_numbers_left_out", "in which the columns are numbered")
_ABOVE = Reason("rows_above_headings", "with values above the headings")


def read_table(source: Table, is_list: bool = False, faulty_share: float = 0) -> Sheet:
    """Read a CSV or XLSX file. Each row that is no title or heading is in the sheet, or named as left out.

    A table `is_list` if its rows are things, such as turbines, which may lack any of their values.
    Up to `faulty_share` of the rows may be left out for having more values than there are headings.
    """
    name = source.path.name
    cells = read_cells(source)
    lines = list(cells.rows)
    rows = list(cells.rows.values())
    kinds = column_kinds(rows)
    valued = {column: kind for column, kind in enumerate(kinds) if kind in ("number", "date")}
    find_body = list_body if is_list else series_body
    records = find_body(rows, valued) if valued else range(0)
    if not records:
        raise InputError(f"{name} holds no rows of numbers. Check that it is the right file.")
    start = records.start
    header = header_rows(rows[:start], list(valued))
    repeats = [rows[index] for index in header]
    end = records.stop if is_list else _before_second_table(rows, start, records.stop, repeats, kinds)
    left_out = _left_out(rows, range(start, end), header, valued)
    if is_list:
        body_rows = {index: rows[index] for index in range(start, end) if index not in left_out}
        _require_one_list({lines[index]: row for index, row in body_rows.items()}, valued, name)
        left_out |= _no_records(body_rows, repeats, valued)
    for reason in dict.fromkeys(left_out.values()):
        name_left_out(name, [lines[index] for index, why in left_out.items() if why is reason], reason)
    body = [index for index in range(start, end) if index not in left_out]
    if not body:
        raise InputError(
            f"{name} holds no rows of numbers below its headings. Check that it is the right file."
        )
    _mention_doubtful_headings({lines[index]: rows[index] for index in header}, valued, name)
    heads = _above_their_columns(repeats, kinds, name)
    width = max(map(len, heads), default=len(kinds))
    if cells.delimiter in (",", " ") and header:
        too_wide = _too_wide({lines[i]: rows[i] for i in body}, width, name, faulty_share)
        body = [index for index in body if lines[index] not in too_wide]
    elif width <= max(valued):
        notice(
            "headings_too_few",
            f"{name} has {len(kinds)} columns under {width} headings, which were matched from the left.",
        )
    width = max(width, len(kinds))
    check_size(len(body), len(body) * width, name)
    parts = heading_parts(heads, list(valued), width)
    titles = [rows[index] for index in range(start) if index not in header] + rows[end : end + 20]
    return Sheet(
        name=name,
        headings=[" ".join(cells) for cells in parts],
        columns=[[at(rows[index], column) for index in body] for column in range(width)],
        kinds=kinds + ["blank"] * (width - len(kinds)),
        lines=[lines[index] for index in body],
        notes="\n".join(_joined(row, " " if cells.delimiter == " " else ", ") for row in titles),
        delimiter=cells.delimiter,
        decimal=source.decimal,
        parts=parts,
        titles=titles,
    )


def _left_out(rows: list[Row], records: range, header: list[int], valued: Valued) -> dict[int, Reason]:
    """Return why each row is left out that is neither a record, a heading nor a title without values."""
    reasons = {}
    for index in range(records.start):
        if is_commented_record(rows[index]):
            reasons[index] = _COMMENTED
        elif index not in header and fitting_cells(rows[index], valued) >= min(2, len(valued)):
            reasons[index] = _ABOVE
    headings = [rows[index] for index in header]
    for index in records:
        if rows[index] in headings:
            reasons[index] = _REPEATED_HEADINGS
        elif is_comment(rows[index]):
            reasons[index] = _COMMENTED
    if footer := range(records.stop, len(rows)):
        words = f'as a footer, from "{_joined(rows[footer.start])[:40]}" on'
        reasons |= dict.fromkeys(footer, Reason("footer_left_out", words))
    return reasons


def _no_records(records: dict[int, Row], header: list[Row], valued: Valued) -> dict[int, Reason]:
    """Return why rows in the body of a list are no features."""
    position = next(filter(None, (position_columns(row, valued) for row in header)), None)
    reasons = dict.fromkeys(totals_among(records, position), _TOTALS)
    return reasons | {index: _NUMBERING for index in list(records)[:1] if numbers_columns(records[index])}


def _require_one_list(records: dict[int, Row], valued: Valued, name: str) -> None:
    """Refuse other headings within a list, since the columns below them may have another meaning."""
    for line, row in records.items():
        if not any(is_number(at(row, c)) for c in list(valued)[:2]) and position_columns(row, valued):
            raise InputError(
                f"{name}, line {line}: a second table with other headings starts here.\n"
                "Give all rows the same columns, under one row of headings."
            )


def _mention_doubtful_headings(header: dict[int, Row], valued: Valued, name: str) -> None:
    """Name the lower header rows that could be records: bare numbers, or words below the coordinates' names."""
    position = None
    for number, (line, row) in enumerate(header.items()):
        is_odd = position and not all(is_qualifier(at(row, c)) or at(row, c) == "" for c in position)
        if number and (is_odd or lacks_only_its_time(row, valued)):
            notice(
                "row_taken_as_headings",
                f'{name}: took line {line} as part of the headings ("{_joined(row)[:40]}").',
                "If it is a row of values, fill in what it lacks.",
            )
        position = position or position_columns(row, valued)


def _before_second_table(rows: list[Row], start: int, end: int, header: list[Row], kinds: list[str]) -> int:
    """Return the end of a series that a short table follows, as Open-Meteo's daily values do."""
    if header and kinds[0] == "date":
        for index in range(end - (end - start) // 8, end):
            if rows[index][0] == header[0][0] != "" and rows[index] not in header:
                return index
    return end


def _above_their_columns(header: list[Row], kinds: list[str], name: str) -> list[Row]:
    if not (shift := header_shift(header, kinds)):
        return header
    notice(
        "headings_moved",
        f"{name}: moved the headings by one column, so that the time stands above the time stamps.",
    )
    return [["", *row] if shift > 0 else row[1:] for row in header]


def _joined(row: Row, between: str = ", ") -> str:
    return between.join(as_text(cell) for cell in row if cell != "")


def _too_wide(body: dict[int, Row], width: int, name: str, faulty_share: float) -> set[int]:
    """Return the lines that have more values than headings, or refuse the table if they are too many."""
    faults = {
        line: f"there are {len(row)} values under {width} headings"
        for line, row in body.items()
        if len(row) > width
    }
    if not skip_faulty(name, faults, faulty_share * len(body)):
        raise InputError(
            f"{name}, line {min(faults)}: {faults[min(faults)]}.\n"
            "If commas or spaces occur within the values, save the file with semicolons or as XLSX."
        )
    return set(faults)
