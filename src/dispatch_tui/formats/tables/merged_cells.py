"""Finds the merged cells of an ods file. The workbook reader tells only those of other formats."""

from __future__ import annotations

import io
from collections import defaultdict
lazy import zipfile

from lxml import etree

type CellRange = tuple[tuple[int, int], tuple[int, int]]
"""The row and column, from 0, of the first cell and of the last."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def ods_merged_ranges(workbook: bytes) -> defaultdict[str, list[CellRange]] | None:
    """The ranges that span rows, by the name of their sheet. None if the zipped workbook is not ods."""
    content = zipfile.Path(io.BytesIO(workbook), "content.xml")
    if not content.exists():
        return None
    root = etree.fromstring(content.read_bytes(), etree.XMLParser(resolve_entities=False, recover=True))
    ranges: defaultdict[str, list[CellRange]] = defaultdict(list)
    for sheet in root.iter(f"{_TABLE}table"):
        top = 0
        for row in sheet.iter(f"{_TABLE}table-row"):
            left = 0
            for cell in row.iter(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
                if (height := _count(cell, "rows-spanned")) > 1:
                    last = (top + height - 1, left + _count(cell, "columns-spanned") - 1)
                    ranges[sheet.get(f"{_TABLE}name", "")].append(((top, left), last))
                left += _count(cell, "columns-repeated")
            top += _count(row, "rows-repeated")
    return ranges


def _count(element: etree._Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", "1"))
