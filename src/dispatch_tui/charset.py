"""Whether the terminal can show more than ASCII, and what stands in for the rest where it cannot."""

from __future__ import annotations

import locale
import os
import sys
import unicodedata
from functools import lru_cache

lazy from rich.cells import cell_len

_LOOKALIKES = {
    "-": "─━╌╍┄┅┈┉╴╶╸╺╼╾▔‐‑‒–—−",
    "=": "═",
    "|": "│┃║╎╏┆┇┊┋╵╷╹╻╽╿▏▎▍▕▊▐▌",
    "_": "▁",
    "/": "╱",
    "\\": "╲",
    "x": "╳×✗",
    "#": "█▉▇▆▓■",
    ":": "▒░▅▄▃▂▀",
    ">": "▶▷►▸→›»",
    "<": "◀◁◄◂←‹«",
    "^": "▲△▴↑",
    "v": "▼▽▾↓",
    "*": "●•◆★✓",
    "o": "○◦◇°",
    ".": "·",
    "c": "©",
    "~": "…≈",
    "'": "‘’‚",
    '"': "“”„",
}
_STAND_INS = {char: plain for plain, chars in _LOOKALIKES.items() for char in chars} | dict(
    zip("øØæÆßłŁđĐœŒþÞðı", "oOaAslLdDoOtTdi", strict=True)
)


def locale_is_utf8() -> bool:
    """Goes by the user's variables: Python itself turns the C locale into UTF-8."""
    names = {name: os.environ.get(name, "") for name in ("LC_ALL", "LC_CTYPE", "LANG")}
    if sys.flags.utf8_mode and names["LC_CTYPE"] in ("C.UTF-8", "C.utf8", "UTF-8"):
        del names["LC_CTYPE"]  # Python's own doing
    chosen = next((value for value in names.values() if value), "C")
    if "." not in chosen and "utf" not in chosen.lower() and not sys.flags.utf8_mode:
        chosen = locale.getencoding()  # a name such as en_IN does not say
    return "utf8" in chosen.lower().replace("-", "")


def to_ascii(text: str) -> str:
    """The nearest ASCII text that fills the same cells."""
    return text if text.isascii() else "".join(map(_stand_in, text))


@lru_cache(maxsize=4096)
def _stand_in(char: str) -> str:
    if char.isascii():
        return char
    if char in _STAND_INS:
        return _STAND_INS[char]
    if "\u2500" <= char <= "\u257f":
        return "+"
    if "\u2580" <= char <= "\u259f":
        return "#"
    if "\u2800" <= char <= "\u28ff":  # the dots of a chart
        return " " if char == "\u2800" else "."
    base = unicodedata.normalize("NFKD", char)[0]
    return (base if base.isascii() else "?") * cell_len(char)
