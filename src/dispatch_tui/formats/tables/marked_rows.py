"""Finds the rows of a workbook that are hidden or struck through. The workbook reader does not tell."""

from __future__ import annotations

import io
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
lazy import zipfile

lazy from lxml import etree
lazy from lxml.etree import _Element as Element

from dispatch_tui.formats.tables.error_cells import xls_records

HIDDEN, STRUCK = "hidden", "struck through"

_ANY_MARK = re.compile(
    rb'hidden="(1|true)"|[<:]strike\b|visibility="(collapse|filter)"|line-through-style="(?!n)'
)
# A ROW record: the row, its columns and height, and its flags.
_XLS_ROW = re.compile(rb"\x08\x02\x10\0(..).{10}(.)", re.DOTALL)
_XLS_HIDDEN = 0x20
_MOST_REPEATS = 10_000


def zipped_marks(workbook: bytes) -> dict[str, dict[int, str]]:
    """For each sheet of an xlsx or ods file, the mark of each marked row, by its number from 1."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {
            name: archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))
        }
    if not any(map(_ANY_MARK.search, members.values())):
        return {}
    parser = etree.XMLParser(resolve_entities=False, recover=True)
    parts = {name: etree.fromstring(xml, parser) for name, xml in members.items() if xml.strip()}
    marks: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for sheet, line, mark in (
        _ods_marks(parts["content.xml"]) if "content.xml" in parts else _xlsx_marks(parts)
    ):
        marks[sheet][line] = mark
    return marks


def xls_marks(workbook: bytes, sheet: int) -> dict[int, str]:
    """Only hidden rows are found in an xls file."""
    hidden = (row for row in xls_records(workbook, sheet, _XLS_ROW) if row[2][0] & _XLS_HIDDEN)
    return {struct.unpack("<H", row[1])[0] + 1: HIDDEN for row in hidden}


def _value(element: Element, name: str) -> str:
    """An attribute in any namespace."""
    return next((str(text) for key, text in element.items() if str(key).rpartition("}")[2] == name), "")


def _found(part: Element | None, path: str) -> list[Element]:
    return [] if part is None else part.findall("/".join(f"{{*}}{tag}" for tag in path.split("/")))


def _xlsx_marks(parts: dict[str, Element]) -> Iterator[tuple[str, int, str]]:
    styles = parts.get("xl/styles.xml")
    fonts = {
        str(index)
        for index, font in enumerate(_found(styles, "fonts/font"))
        if any(strike.get("val") not in ("0", "false") for strike in _found(font, "strike"))
    }
    struck = {
        str(index) for index, xf in enumerate(_found(styles, "cellXfs/xf")) if xf.get("fontId") in fonts
    }
    links = _found(parts.get("xl/_rels/workbook.xml.rels"), "Relationship")
    files = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    for sheet in _found(parts.get("xl/workbook.xml"), "sheets/sheet"):
        name, line = sheet.get("name", ""), 0
        for row in _found(parts.get(files.get(_value(sheet, "id"), "")), "sheetData/row"):
            line = int(row.get("r") or line + 1)
            if row.get("hidden") in ("1", "true"):
                yield name, line, HIDDEN
            elif any(len(cell) and cell.get("s") in struck for cell in _found(row, "c")):
                yield name, line, STRUCK


def _ods_marks(content: Element) -> Iterator[tuple[str, int, str]]:
    struck = {
        _value(style, "name")
        for style in _found(content, "automatic-styles/style")
        for text in _found(style, "text-properties")
        if _value(text, "text-line-through-style") not in ("", "none")
    }
    for sheet in _found(content, "body/spreadsheet/table"):
        line = 1
        for row in sheet.iter("{*}table-row"):
            repeats = int(_value(row, "number-rows-repeated") or 1)
            is_hidden = _value(row, "visibility") in ("collapse", "filter")
            if is_hidden or any(len(cell) and _value(cell, "style-name") in struck for cell in row):
                for offset in range(min(repeats, _MOST_REPEATS)):
                    yield _value(sheet, "name"), line + offset, HIDDEN if is_hidden else STRUCK
            line += repeats
