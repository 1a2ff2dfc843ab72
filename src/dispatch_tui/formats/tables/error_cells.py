"""Brings out the cells in which a spreadsheet shows an error. The workbook reader gives them as empty."""

from __future__ import annotations

import io
import re
import struct
from bisect import bisect
from collections.abc import Iterator
lazy import zipfile

NOT_CALCULATED = "#NOT_CALCULATED!"
"""Stands for a formula that was saved without its result, as programs other than spreadsheets do."""

# The error's name depends on the spreadsheet's language: #REF!, #ODKAZ!, #BEZUG!.
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#N/A|#NV|#NEN\w+|#{3,}|(Err|Chyba|Fehler): ?\d{3}", re.IGNORECASE)
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"')
_XLSX_NO_RESULT = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>/]*>\s*<f(?:[^<>]*/>|[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>'
)
_ODS_ERROR = re.compile(rb'<table:table-cell [^>]*value-type="error"[^>]*>')
_XLS_SHEET = re.compile(rb"\x09\x08\x10\0\0\x06[\x10\x20\x40]\0")
# A BOOLERR record, or a FORMULA record whose result is an error: row, column, style, code.
_XLS_ERROR = re.compile(rb"\x05\x02\x08\0(.{4})..(.)\x01|\x06\0..(.{4})..\x02\0(.)\0{3}\xff\xff", re.DOTALL)
_XLS_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def with_errors_as_text(workbook: bytes) -> bytes:
    """An xlsx or ods file in which each error has become the text that a spreadsheet shows for it."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    mended = {
        name: _as_text(xml) for name, xml in members.items() if "worksheets/" in name or name == "content.xml"
    }
    if all(xml == members[name] for name, xml in mended.items()):
        return workbook
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, content in (members | mended).items():
            archive.writestr(name, content)
    return copy.getvalue()


def _as_text(xml: bytes) -> bytes:
    xml = _XLSX_ERROR.sub(rb'\1"str"', xml)
    xml = _XLSX_NO_RESULT.sub(rb'<c \1 t="str"><v>%s</v></c>' % NOT_CALCULATED.encode(), xml)
    return _ODS_ERROR.sub(
        lambda cell: re.sub(rb' office:string-value=""| \w+:value-type="error"', b"", cell[0]), xml
    )


def xls_errors(workbook: bytes, sheet: int) -> Iterator[tuple[int, int, str]]:
    """The row, column and name of each error on a sheet of an xls file. All count from 0."""
    for match in xls_records(workbook, sheet, _XLS_ERROR):
        if name := _XLS_NAMES.get((match[2] or match[4])[0]):
            row, column = struct.unpack("<HH", match[1] or match[3])
            yield row, column, name


def xls_records(workbook: bytes, sheet: int, record: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
    """The records of one kind on a sheet of an xls file."""
    starts = [match.start() for match in _XLS_SHEET.finditer(workbook)]
    return (match for match in record.finditer(workbook) if bisect(starts, match.start()) == sheet + 1)
