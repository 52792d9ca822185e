"""Tables as CSV and XLSX. Text that a spreadsheet would take for a formula stays text."""

import io
import re
from collections.abc import Mapping
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from pandas import DataFrame

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def write_csv(path: Path, table: DataFrame) -> None:
    """With a byte-order mark, by which Excel knows UTF-8. A leading apostrophe disarms a formula."""

    def disarmed(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value

    texts = {name: table[name].map(disarmed) for name in table.select_dtypes(exclude="number")}
    table.assign(**texts).to_csv(
        path, index=False, encoding="utf-8-sig", lineterminator="\n", float_format="%.8g"
    )


def write_xlsx(path: Path, tables: Mapping[str, DataFrame]) -> None:
    book = Workbook()
    book.remove(book.active)
    for title, table in tables.items():
        sheet = book.create_sheet(title)
        rows = [list(table.columns), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]
        for row in rows:
            sheet.append([_CONTROL.sub(" ", value) if isinstance(value, str) else value for value in row])
        for number, column in enumerate(sheet.columns, 1):
            column[0].font = Font(bold=True)
            texts = [cell for cell in column if isinstance(cell.value, str)]
            for cell in texts:
                cell.data_type = "s"
            sheet.column_dimensions[get_column_letter(number)].width = min(
                max(12, *(len(c.value) + 2 for c in texts)), 60
            )
        sheet.freeze_panes = "A2"
    file = io.BytesIO()
    book.save(file)
    path.write_bytes(file.getvalue())
