"""Clock times, in the spellings that people, printed timetables and spreadsheets use."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from dispatch_tui.formats.tables.grid import Cell
from dispatch_tui.formats.tables.values import parse_number
from dispatch_tui.timetable.days import SERIAL_0
from dispatch_tui.words import DAY_S, plain

Style = Literal["fraction", "dotted", "digits"]
"""How a table writes 07:45 as a number: 0.3229 of a day, 7.45 or 745."""

_USUAL_TIME = re.compile(r"(\d\d):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_TIME = re.compile(
    r"(?:(?P<date>\d{1,4}[-./] ?\d\d?[-./] ?\d{1,4}),?[ t])?"
    r"(?P<hour>\d{1,3})(?: ?[:h] ?|[., /])(?P<minute>[0-5]\d)"
    r"(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?)|[.,](?P<tenths>\d))?"
    r" ?(?P<half>am|pm|a\.m\.|p\.m\.|dop\.|odp\.)?(?: ?h| ?hod\.?| ?uhr)?(?: ?\(?\+(?P<days>\d)d?\)?)?",
    re.ASCII,
)
# Czech working timetables print half a minute as a raised 5; British data has an H.
_HALF_MINUTE = re.compile(r"(?<=\d\d) ?(?:½|⁵)|(?<=\d\d) 1/2|(?<=^\d{4})H$")
_FOOTNOTE = re.compile("[¹²³\u2070-\u2079]")


class Time(NamedTuple):
    """A time of day, with the date if one was typed."""

    seconds: float
    date: str = ""


def style_of(cells: Iterable[Cell]) -> Style | None:
    """The style that a table's times show, if they agree. It settles what 0.25 or 45 means."""
    styles: set[Style] = set()
    for number in filter(None, map(_number, cells)):
        if round(number, 2) != number:
            styles.add("fraction")
        elif number.is_integer() and number >= 100:
            styles.add("digits")
        elif 2 <= number < 48 and round(number, 1) != number:
            styles.add("dotted")
    return styles.pop() if len(styles) == 1 else None


@lru_cache(maxsize=4096)
def parse_time(cell: Cell, style: Style | None = None) -> Time | None:
    """Reads 7:05, 7.05, 0705, 7:05½, 7:05 PM, 25:10, 1:10+1, a date with a time, or a fraction of a day."""
    if isinstance(cell, float):
        return _time_from_number(cell, style)
    if match := _USUAL_TIME.fullmatch(cell):
        return Time(float(int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)))
    whole, halves = _HALF_MINUTE.subn("", cell, 1)
    time = None if _FOOTNOTE.search(whole) else _time_from_text(whole, style)
    return time and time._replace(seconds=time.seconds + 30 * halves)


def _number(cell: Cell) -> float | None:
    if isinstance(cell, float):
        return cell
    number = None if " " in cell or ":" in cell else parse_number(cell)
    return number.value if number and not number.unit else None


def _time_from_text(text: str, style: Style | None) -> Time | None:
    match, number = _TIME.fullmatch(plain(text)), _number(text)
    if number is not None and (match is None or (style == "fraction" and number < 2)):
        return _time_from_number(number, style, text)
    if match is None:
        return None
    hour = int(match["hour"])
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"][0] in "po")
    whole_s = int(match["days"] or 0) * DAY_S + hour * 3600 + int(match["minute"]) * 60
    rest_s = Decimal((match["second"] or "0").replace(",", ".")) + 6 * int(match["tenths"] or 0)
    return Time(float(whole_s + rest_s), match["date"] or "")


def _time_from_number(number: float, style: Style | None, typed: str = "") -> Time | None:
    is_fraction = round(number, 2) != number or style == "fraction"
    if is_fraction and 30_000 < number < 70_000:  # a date and time that has lost its format
        return Time(_seconds_of(number % 1), str(SERIAL_0 + timedelta(int(number))))
    if not 0 <= number < 4800:
        return None
    is_digits = number >= 100 or style == "digits" or (len(typed) == 4 and typed.isdigit())
    if number.is_integer() and is_digits:
        hour, minute = divmod(int(number), 100)
    elif is_fraction:
        return Time(_seconds_of(number)) if number < 2 else None
    elif number < 48 and (style == "dotted" or (not typed and number >= 2)):  # 17.50 is kept as 17.5
        hour, minute = divmod(round(number * 100), 100)
    else:
        return None  # 0.5 is noon to a spreadsheet, and 00:50 to a person
    return Time(hour * 3600.0 + minute * 60) if minute < 60 else None


def _seconds_of(days: float) -> float:
    """A fraction that was cut to four places means the whole minute that rounds to it."""
    minute = round(days * 1440)
    return minute * 60.0 if round(minute / 1440, 4) == days else float(round(days * DAY_S))
