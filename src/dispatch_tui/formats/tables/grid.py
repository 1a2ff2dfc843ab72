"""A file as grids of cells, before anything is known about its columns."""

from __future__ import annotations

import csv
import datetime
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
lazy import zipfile

lazy from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dispatch_tui.errors import InputError
from dispatch_tui.formats.files import MAX_FILE_BYTES
from dispatch_tui.formats.tables.error_cells import with_errors_as_text, xls_errors
from dispatch_tui.formats.tables.marked_rows import xls_marks, zipped_marks
from dispatch_tui.formats.tables.pasted import split_at_spaces, without_ruling
from dispatch_tui.formats.tables.writer import unguarded
from dispatch_tui.formats.text import decode_text
from dispatch_tui.records import dataclass
from dispatch_tui.words import printable
lazy from dispatch_tui.formats.tables.merged_cells import CellRange, ods_merged_ranges

Cell = str | float
"""Trimmed text, or a number that a workbook stored as one."""

MAX_SHEET_CELLS = 20_000_000
_SEPARATORS = ",;\t|"
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_END = "\0"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|meta|table)\b", re.IGNORECASE)
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\u00ad"))


@dataclass(frozen=True, slots=True)
class Grid:
    """The cells of a sheet or a text table, before its header is known."""

    rows: list[tuple[int, list[Cell]]]
    """The rows that are not empty, each with its number in the file."""
    sheet: str | None = None
    separator: str | None = None
    unclosed_quote_line: int | None = None
    lines_across: tuple[int, ...] = ()
    """Where the table lies sideways, the file's line for each cell of a row. Rows are then its columns."""
    marked_rows: tuple[tuple[int, str], ...] = ()
    """The line of each row that is hidden or struck through, and which of the two."""

    def turned(self) -> Grid:
        """With rows and columns exchanged."""
        columns = enumerate(zip_longest(*(cells for _, cells in self.rows), fillvalue=""), 1)
        rows = [(number, list(cells)) for number, cells in columns if any(cell != "" for cell in cells)]
        return replace(self, rows=rows, lines_across=tuple(line for line, _ in self.rows))


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_grids(data: bytes, path: Path, encoding: str | None) -> Iterator[Grid]:
    """Each sheet of a workbook, or the text as split by each separator that it may use."""
    if is_workbook(data):
        yield from _sheets(data, path)
        return
    text = decode_text(data, path, encoding)
    if _MARKUP.match(text):  # some programs export a web page under the name of a workbook
        advice = "Open it in a spreadsheet program, and save it as xlsx, ods or CSV."
        raise InputError("is HTML or XML, not a table", file=path, advice=advice)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        yield _split("\n" + text[declared.end() :], declared[1], path)
        return
    text = without_ruling(text)
    for separator in sorted(_SEPARATORS, key=lambda mark: -text.count(mark, 0, 20_000)):
        if separator in text or separator == ",":
            yield _split(text, separator, path)
    for lines in split_at_spaces(text):
        rows: list[tuple[int, list[Cell]]] = [
            (line, [_tidy(text) for text in texts]) for line, texts in enumerate(lines, 1) if any(texts)
        ]
        yield Grid([row for row in rows if not str(row[1][0]).startswith("```")], separator=" ")


def _split(text: str, separator: str, path: Path) -> Grid:
    # An open quote swallows the end mark, which shows that it never closed.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True)
    rows: list[tuple[int, list[Cell]]] = []
    line = 1
    try:
        for texts in reader:
            if texts and texts[-1].endswith(_END):
                return Grid(rows, separator=separator, unclosed_quote_line=None if texts == [_END] else line)
            cells: list[Cell] = [unguarded(_tidy(text)) for text in texts]
            if any(cells) and not texts[0].startswith(("# ", "```")):
                rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "a cell is too long", file=path, line=line, advice="Look for a quotation mark that is not closed."
        ) from None
    return Grid(rows, separator=separator)


def _tidy(text: str) -> str:
    if not text.isprintable():
        text = printable(_COLOUR_CODE.sub("", text)).translate(_INVISIBLE)
    return " ".join(text.split())


def _sheets(data: bytes, path: Path) -> list[Grid]:
    try:
        ods_merged = None
        if data.startswith(_ZIP):
            _check_size(data, path)
            data = with_errors_as_text(data)
            ods_merged = ods_merged_ranges(data)
        is_xls = data.startswith(_OLE)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        marks = {} if is_xls else zipped_marks(data)
        return [
            _sheet_grid(
                sheet := book.get_sheet_by_name(about.name, load_merged_cells=ods_merged is None),
                sheet.merged_cell_ranges if ods_merged is None else ods_merged[about.name],
                xls_errors(data, index) if is_xls else (),
                xls_marks(data, index) if is_xls else marks.get(about.name, {}),
            )
            for index, about in enumerate(book.sheets_metadata)
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        ]
    except InputError, KeyboardInterrupt:
        raise
    except BaseException as error:  # a damaged file can make the Rust reader panic, which is no Exception
        raise InputError(
            f"cannot be opened as a workbook ({error})",
            file=path,
            advice="Save it again as xlsx, ods or CSV, without a password.",
        ) from None


def _check_size(data: bytes, path: Path) -> None:
    """The reader allocates every cell up to the farthest one, and aborts if it cannot."""
    advice = "Copy the table alone to a new workbook."
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 3 * MAX_FILE_BYTES:
            raise InputError("is too large once unpacked", file=path, advice=advice)
        for name in archive.namelist():
            if "worksheets/" not in name:
                continue
            cells = re.findall(rb'[<:]c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>/]*>', archive.read(name))
            width = max((column_number(letters.decode()) for letters in {c for c, _ in cells}), default=0)
            if width * max((int(row) for _, row in cells), default=0) > MAX_SHEET_CELLS:
                raise InputError("has a cell very far from the others", file=path, advice=advice)


def column_number(letters: str) -> int:
    """A is 1 and AA is 27."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _sheet_grid(
    sheet: CalamineSheet,
    merged: Iterable[CellRange],
    errors: Iterable[tuple[int, int, str]],
    marks: dict[int, str],
) -> Grid:
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for top, left, name in errors:
        if top < len(rows) and left < len(rows[top]) and rows[top][left] == "":
            rows[top][left] = name
    for (top, left), (bottom, _) in merged:
        # A cell merged downward holds for each of its rows.
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    filled = [(line, row) for line, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
    marked_rows = tuple((line, marks[line]) for line, _ in filled if line in marks)
    return Grid(filled, sheet=sheet.name, marked_rows=marked_rows)


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, second = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{second:02}"
    # Times are stored as fractions of a day, so 17:51 may come back as 17:50:59.999.
    if isinstance(value, datetime.time):
        return _cell(datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min)
    if isinstance(value, datetime.datetime):
        return f"{value + datetime.timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    return _tidy(str(value))
