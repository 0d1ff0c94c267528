"""Grids of cells in CSV and XLSX files and on the clipboard."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from cutset.formats.decoding import read_text
from cutset.formats.files import read_bytes, replacing
from cutset.model.document import Provenance
from cutset.model.errors import FileError
from cutset.model.limits import MAX_FILE_BYTES, MAX_TABLE_ROWS
from cutset.model.numbers import write_number

Grid = list[tuple[int, list[str]]]
"""Rows with their numbers, as a spreadsheet program shows them."""

UNUSABLE = "\0"  # starts a cell that holds no usable value; the rest says why
_SEPARATORS = ("\t", ";", ",", "|", ":", " ")
_LIKE_A_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_XLSX_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_MOST_COLUMNS = 200
_LONGEST_CELL = 32767


def guarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet program from running the text. Reading takes it off again."""
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def csv_cells(row: Iterable[Any]) -> list[Any]:
    return [guarded(cell) if isinstance(cell, str) else cell for cell in row]


def tabbed_text(rows: Iterable[Iterable[Any]]) -> str:
    """As spreadsheet programs put rows on the clipboard."""
    csv.writer(stream := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(map(csv_cells, rows))
    return stream.getvalue()


def grids_in_file(path: Path, provenance: Provenance, encoding: str | None = None) -> Iterator[Grid]:
    """Each way of reading it: every sheet of a workbook, or the text under every separator."""
    start = read_bytes(path)[:4]
    if start == b"\xd0\xcf\x11\xe0":
        raise FileError(path, "This is an old or password-protected Excel file. Save it as plain .xlsx or .csv.")
    if start == b"PK\x03\x04" or path.suffix.lower() == ".xlsx":
        return iter(_sheets(path))
    return grids_in_text(read_text(path, provenance, encoding).content, path)


def grids_in_text(text: str, source: Path | str) -> Iterator[Grid]:
    if text.count("\n") > MAX_TABLE_ROWS:
        raise FileError(source, f"The table has more than the limit of {MAX_TABLE_ROWS:,} rows.")
    for separator in [one for one in _SEPARATORS if one in text] or [","]:
        grid: Grid = []
        try:
            for number, row in enumerate(
                csv.reader(
                    io.StringIO(text.replace(UNUSABLE, "")), delimiter=separator, skipinitialspace=separator != "\t"
                ),
                1,
            ):
                grid.append(
                    (number, [cell[1:] if cell[:1] == "'" and _LIKE_A_FORMULA.match(cell) else cell for cell in row])
                )
        except csv.Error as error:
            grid.append((len(grid) + 1, [f"{UNUSABLE}The text cannot be split into cells ({error})."]))
        else:
            if text.count('"') % 2 and grid and any(cell.endswith("\n") for cell in grid[-1][1]):
                grid[-1] = grid[-1][0], [f"{UNUSABLE}A quotation mark is never closed."]
        yield grid


def write_grid(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    ending = path.suffix.lower()
    if ending not in (".csv", ".xlsx"):
        raise FileError(path, "A table is saved as .csv or .xlsx.")
    with replacing(path) as temporary:
        if ending == ".xlsx":
            _write_workbook(temporary, rows, path)
        else:
            with temporary.open("w", encoding="utf-8-sig", newline="") as stream:  # Excel needs the mark
                csv.writer(stream).writerows(map(csv_cells, rows))


def _write_workbook(path: Path, rows: Iterable[Sequence[Any]], shown: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    workbook = Workbook()
    sheet = workbook.active
    sheet.title, sheet.freeze_panes = "Events", "A2"
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, float) and float(f"{value:.16g}") != value:
                value = write_number(value)  # openpyxl would drop the seventeenth digit
            if not isinstance(value, str):
                sheet.cell(number, column, value)
            elif value:
                if len(text := _XLSX_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)) > _LONGEST_CELL:
                    raise FileError(shown, f"The text of {row[0]} is too long for an Excel cell. Save as .csv.")
                cell = sheet.cell(number, column, text)
                cell.data_type = "s"
                cell.quotePrefix = bool(_LIKE_A_FORMULA.match(value))
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = 48 if cell.value == "Description" else 18
    workbook.save(path)


def _sheets(path: Path) -> list[Grid]:
    from openpyxl import load_workbook

    content = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise FileError(path, f"The workbook unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MB.")
            if any(
                b"<!ENTITY" in archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))
            ):
                raise FileError(
                    path,
                    "The workbook declares XML entities, which are not expanded. "
                    "Save it again from a spreadsheet program.",
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            books = [load_workbook(io.BytesIO(content), read_only=True, data_only=flag) for flag in (True, False)]
            return [
                _grid(values, formulas, path)
                for values, formulas in zip(*(book.worksheets for book in books), strict=True)
                if values.sheet_state == "visible"
            ]
    except FileError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise FileError(path, f"This is not a readable .xlsx workbook ({error}). Save it again, or as .csv.") from None


def _grid(values: Any, formulas: Any, path: Path) -> Grid:
    grid: Grid = []
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some writers state a wrong size
    for number, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        if number > MAX_TABLE_ROWS:
            raise FileError(path, f"The table has more than the limit of {MAX_TABLE_ROWS:,} rows.")
        if pair[0]:
            grid.append((number, [_cell_text(*cells) for cells in zip(pair[0][:_MOST_COLUMNS], pair[1], strict=False)]))
    return grid


def _cell_text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        is_lost = written.data_type == "f" and cell.data_type == "n"
        return f"{UNUSABLE}A formula has no stored result. Open and save the workbook first." if is_lost else ""
    if cell.data_type == "e":
        return f"{UNUSABLE}A cell holds the error {value}."
    if isinstance(value, str):
        return re.sub("_x([0-9A-Ca-c][0-9A-Fa-f]{3}|[Ff]{3}[EeFf])_", lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value * 100:.15g}%" if "%" in (cell.number_format or "") else write_number(value)
    return f"{UNUSABLE}A cell holds a date ({value}). Format it as text or as a number."
