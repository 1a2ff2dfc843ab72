"""A table's rows, whose cells are asked for by type and whose errors name file, line and column."""

from __future__ import annotations

import datetime
import math
import re
from dataclasses import field
from functools import cached_property
from typing import NamedTuple

from dispatch_tui.errors import InputError
from dispatch_tui.formats.tables.clock_times import Style, Time, parse_time, style_of
from dispatch_tui.formats.tables.grid import Cell
from dispatch_tui.formats.tables.header import text_of
from dispatch_tui.formats.tables.values import Number, converted, parse_flag, parse_number
from dispatch_tui.records import dataclass
from dispatch_tui.words import DAY_S

BLANKS = ("", "-", "\u2013", "\u2014", "--", "---", "\u2212")
_RESPELT_NUMBER = re.compile(r"\d{1,15}[.,]00?|\d([.,]\d+)?[eE]\+0\d|\d[.,]\d+[eE]\+\d", re.ASCII)
_SPREADSHEET_DAY_0 = datetime.date(1899, 12, 31)


class Place(NamedTuple):
    """Where a column was found."""

    at: int
    title: str
    unit: str
    """The unit that the file's header gives, if any."""
    wanted_unit: str


@dataclass
class Table:
    """The rows below a header, and where each wanted column was found."""

    file: str
    """The file, and its sheet where it has several."""
    places: dict[str, Place]
    titles: list[str]
    separator: str | None
    rows: list[TableRow] = field(default_factory=list)
    rows_above: list[tuple[int, list[Cell]]] = field(default_factory=list)
    """What stands above the header, with its lines."""
    clock_columns: tuple[str, ...] = ()
    lines_across: tuple[int, ...] = ()
    """Where the table lies sideways, the file's line for each column."""
    marked_rows: tuple[tuple[int, str], ...] = ()
    """As in the grid, for the rows that are read."""

    def __contains__(self, name: str) -> bool:
        return name in self.places

    @property
    def unread_columns(self) -> dict[int, str]:
        """The title of each column that holds something and was not asked for, by its number from 1."""
        read = {place.at for place in self.places.values()}
        filled = {at for row in self.rows for at, cell in enumerate(row.cells) if cell not in BLANKS}
        return {at + 1: self.titles[at] if at < len(self.titles) else "" for at in sorted(filled - read)}

    @cached_property
    def time_style(self) -> Style | None:
        return style_of(row.cell(name) for row in self.rows for name in self.clock_columns)

    @cached_property
    def numbers(self) -> dict[str, Number]:
        """Every number typed as text. Together they show which mark is the decimal one."""
        texts = dict.fromkeys(row.cell(name) for row in self.rows for name in self.places)
        return {text: number for text in texts if isinstance(text, str) and (number := parse_number(text))}

    @cached_property
    def decimal_marks(self) -> set[str]:
        return {number.decimal_mark for number in self.numbers.values()} - {""}

    @cached_property
    def thousands_marks(self) -> set[str]:
        return {number.thousands_mark for number in self.numbers.values()} - {""}

    @cached_property
    def dates(self) -> dict[str, datetime.date | None]:
        """Every date that stands before a time."""
        times = (row.time(name) for row in self.rows for name in self.clock_columns or self.places)
        return {time.date: _date(time.date) for time in times if time and time.date}


@dataclass(frozen=True, slots=True)
class TableRow:
    """Reads one row's cells by column name. A column that the table lacks reads as an empty cell."""

    table: Table = field(repr=False, compare=False)
    line: int
    cells: list[Cell]

    def error(self, cause: str, name: str | None = None, advice: str = "") -> InputError:
        place = self.table.places.get(name or "")
        column = place.title if place else name
        line, across = self.line, self.table.lines_across
        if across:
            line, column = (
                across[place.at if place else 0],
                f"{self.line} ({column})" if column else str(self.line),
            )
        return InputError(cause, file=self.table.file, line=line, column=column, advice=advice)

    @property
    def file_line(self) -> int | None:
        """None where the table lies sideways, so that the row is a column of the file."""
        return None if self.table.lines_across else self.line

    def with_cell(self, name: str, cell: Cell) -> TableRow:
        at = self.table.places[name].at
        return TableRow(self.table, self.line, [*self.cells[:at], cell, *self.cells[at + 1 :]])

    def cell(self, name: str) -> Cell:
        place = self.table.places.get(name)
        return self.cells[place.at] if place and place.at < len(self.cells) else ""

    def text(self, name: str) -> str:
        return text_of(self.cell(name))

    def label(self, name: str) -> str:
        """A name that may be a number, which some exports write as 3.0 or 4.711E+03. A dash is no name."""
        if not self.has(name):
            return ""
        text = self.text(name)
        return text_of(float(text.replace(",", "."))) if _RESPELT_NUMBER.fullmatch(text) else text

    def has(self, name: str) -> bool:
        return name in self.table.places and self.cell(name) not in BLANKS

    def number(self, name: str, *, low: float = -math.inf, high: float = math.inf) -> float:
        if not self.has(name):
            raise self.error("is empty", name, "Give a number.")
        cell, place = self.cell(name), self.table.places[name]
        number = Number(cell) if isinstance(cell, float) else self.table.numbers.get(cell)
        if number is None:
            raise self.error(f"'{cell}' is not a number", name, "Write it like 12.5 or 12,5.")
        value = converted(self._settled(number, name), number.unit or place.unit, place.wanted_unit)
        if value is None:
            advice = f"Give it in {place.wanted_unit}." if place.wanted_unit else "Give a plain number."
            raise self.error(f"'{self.text(name)}' is in {number.unit or place.unit}", name, advice)
        if not low <= value <= high:
            bound = f"at least {low:g}" if value < low else f"at most {high:g}"
            raise self.error(f"{self.text(name)} is out of range", name, f"It must be {bound}.")
        return value

    def optional_number(self, name: str, *, low: float = -math.inf, high: float = math.inf) -> float | None:
        return self.number(name, low=low, high=high) if self.has(name) else None

    def time(self, name: str) -> Time | None:
        return parse_time(self.cell(name), self.table.time_style)

    def clock(self, name: str) -> float | None:
        """Seconds since the first midnight; None for an empty cell."""
        if not self.has(name):
            return None
        time = self.time(name)
        if time is None:
            raise self.error(f"'{self.text(name)}' is not a clock time", name, "Write it like 07:45.")
        return time.seconds + (self._day_of(time.date, name) * DAY_S if time.date else 0)

    def flag(self, name: str, default: bool = False) -> bool:
        if not self.has(name):
            return default
        flag = parse_flag(self.text(name))
        if flag is None:
            raise self.error(f"'{self.text(name)}' is neither yes nor no", name, "Write yes or no.")
        return flag

    def _settled(self, number: Number, name: str) -> float:
        """Decides whether 1,200 is about one or over a thousand, from the table's other numbers."""
        mark, table = number.doubtful_mark, self.table
        if not mark or (mark == "." and table.separator == "," and "," not in table.decimal_marks):
            return number.value
        if mark in table.thousands_marks and mark not in table.decimal_marks:
            return round(number.value * 1000, 6)
        place = table.places[name]
        in_km = place.wanted_unit == "km" and (number.unit or place.unit) in ("", "km")
        if in_km:  # kilometres are given to the metre, and seldom pass a thousand
            return number.value
        if mark in table.decimal_marks or not (table.decimal_marks or table.separator == mark):
            return number.value
        raise self.error(
            f"'{self.text(name)}' could mean {number.value:g} or {number.value * 1000:g}",
            name,
            "Use one decimal mark throughout the table, and none between thousands.",
        )

    def _day_of(self, text: str, name: str) -> int:
        date = self.table.dates[text]
        if date and date.year <= 1900:  # how a spreadsheet spells a bare time, or one past 24:00
            return max(0, (date - _SPREADSHEET_DAY_0).days)
        if len(self.table.dates) == 1:
            return 0
        if date is None:
            raise self.error(f"the date '{text}' is unclear", name, "Write it like 2025-03-31.")
        return (date - min(day for day in self.table.dates.values() if day and day.year > 1900)).days


def _date(text: str) -> datetime.date | None:
    """None for 01/02/2025, which has two readings."""
    parts = [int(part) for part in re.findall(r"\d+", text)]
    if parts[0] < 1000:
        if "." not in text:
            return None
        parts.reverse()
    try:
        return datetime.date(*parts)
    except ValueError:
        return None
