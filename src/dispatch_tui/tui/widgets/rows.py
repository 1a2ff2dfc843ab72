"""Rows of styled text, and the widget that sends only those that changed to the terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from textwrap import wrap

from rich.cells import cell_len, set_cell_size, split_text
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Offset, Region
from textual.strip import Strip

from dispatch_tui.tui.widgets.line_view import LineView, Run
from dispatch_tui.tui.widgets.line_view import Piece as Piece

Row = tuple[Piece, ...]

# Each colour stands for a role, and terminal/palette.py gives it that role's colour in the theme.
PLAIN = ""
FAINT = "bright_black"
BORDER = "black"
STRONG = "bold"
KEY = "bold cyan"
GOOD = "green"
NOTICE = "yellow"
URGENT = "bold yellow"
BAD = "bold red"
ALARM = "bold red reverse"
CURSOR = "reverse"
_ON_SURFACE = "on black"


class Clickable(str):
    """The text of a piece that can be clicked. Its `target` is a key to press, or something to call."""

    target: str | Callable[[], object]

    def __new__(cls, text: str, target: str | Callable[[], object]) -> Clickable:
        link = super().__new__(cls, text)
        link.target = target
        return link


def width_of(row: Row) -> int:
    return cells_in("".join([text for text, _ in row]))


def cells_in(text: str) -> int:
    return len(text) if text.isascii() and text.isprintable() else cell_len(text)


def fit(text: str, width: int) -> str:
    """Exactly this many cells, padded or cut."""
    spare = width - cells_in(text)
    return text + " " * spare if spare >= 0 else set_cell_size(text, width - 1) + "…"


def clipped(row: Row, width: int) -> Row:
    if width_of(row) <= width:
        return row
    pieces = []
    for text, style in row:
        if cell_len(text) > width:
            pieces.append((fit(text, width) if width > 0 else "", style))
            break
        pieces.append((text, style))
        width -= cell_len(text)
    return tuple(pieces)


def spread(left: Row, right: Row, width: int, fill: Piece = (" ", PLAIN)) -> Row:
    """One part at each edge. The left one gives way."""
    room = max(width - width_of(right), 0)
    left = clipped(left, room)
    return (*left, (fill[0] * (room - width_of(left)), fill[1]), *right)


def on_bar(row: Row, width: int) -> Row:
    """On the raised ground of headers, footers and menus, across the whole width."""
    return tuple((text, f"{style} {_ON_SURFACE}") for text, style in spread(row, (), width))


def under_cursor(row: Row, width: int) -> Row:
    return ((fit("".join(text for text, _ in row), width), CURSOR),)


def columns(table: Sequence[Row], limits: Iterable[int], gap: int = 2) -> list[Row]:
    """Lines the pieces up in columns no wider than their limits. The last piece runs on."""
    widths = [
        min(limit, max([cells_in(row[index][0]) for row in table], default=0))
        for index, limit in enumerate(limits)
    ]

    def lined_up(row: Row) -> Row:
        cells = zip(row, widths, strict=False)
        padded = [
            (_as_link(fit(text, width) + " " * gap, text), style) for (text, style), width in cells if width
        ]
        return (" ", PLAIN), *padded, row[-1]

    return [lined_up(row) for row in table]


def _as_link(text: str, original: str) -> str:
    return Clickable(text, original.target) if isinstance(original, Clickable) else text


def wrapped(start: Row, piece: Piece, width: int) -> list[Row]:
    """The piece runs on after `start`, and its further lines are indented to match."""
    indent = width_of(start)
    if indent + cell_len(piece[0]) <= width:
        return [(*start, piece)]
    first, *rest = wrap(piece[0], max(width - indent - 1, 10)) or [""]
    return [(*start, (first, piece[1])), *(((" " * indent, PLAIN), (line, piece[1])) for line in rest)]


def window(count: int, cursor: int, height: int) -> range:
    """The part of a list to show, with the cursor near its middle."""
    start = max(min(cursor - height // 2, count - height), 0)
    return range(start, min(start + height, count))


class RowsView(LineView):
    """Shows rows of styled text, and repaints only those that change."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: Sequence[Row] = ()
        self._own_rows: Sequence[Row] = ()
        self._is_covered = False

    def show(self, rows: Sequence[Row]) -> None:
        self._own_rows = rows
        if not self._is_covered:
            self._draw(rows)

    def cover(self, rows: Sequence[Row] | None) -> None:
        """Shows these in place of its own rows, until it is given None."""
        if rows is not None or self._is_covered:
            self._is_covered = rows is not None
            self._draw(self._own_rows if rows is None else rows)

    def _draw(self, rows: Sequence[Row]) -> None:
        before, self._rows = self._rows, rows
        changed = []
        for y in range(max(len(before), len(rows))):
            old, new = (before[y] if y < len(before) else ()), (rows[y] if y < len(rows) else ())
            if old != new:
                changed.append(Region(0, y, _changed_width(old, new), 1))
        if changed:
            self.repaint(*changed)

    def text_of(self, y: int) -> str:
        return "".join(text for text, _ in self._rows[y]) if 0 <= y < len(self._rows) else ""

    def link_at(self, at: Offset) -> Clickable | None:
        x = at.x
        for text, _ in self._rows[at.y] if 0 <= at.y < len(self._rows) else ():
            if (x := x - cell_len(text)) < 0:
                return text if isinstance(text, Clickable) else None
        return None

    def runs_in(self, parts: Sequence[Region]) -> Iterator[Run]:
        width = self.size.width
        for left, top, across, down in parts:
            for y in range(top, top + down):
                row = clipped(self._rows[y], width) if y < len(self._rows) else ()
                yield left, y, _between(row, left, left + across)

    def render_line(self, y: int) -> Strip:
        width = self.size.width
        row = clipped(self._rows[y], width) if y < len(self._rows) else ()
        segments = [Segment(text, Style.parse(style)) for text, style in row if text]
        return Strip(Segment.simplify(segments)).adjust_cell_length(width, Style.null())


def _between(row: Row, left: int, right: int) -> Row:
    """Exactly those cells of it."""
    if not left and (spare := right - width_of(row)) >= 0:
        return (*row, (" " * spare, PLAIN))
    pieces, x = [], 0
    for text, style in (*row, (" " * right, PLAIN)):
        start, x = x, x + cells_in(text)
        if x > right:
            text = split_text(text, right - start)[0]
        if x > left:
            pieces.append((split_text(text, left - start)[1] if start < left else text, style))
        if x >= right:
            break
    return tuple(pieces)


def _changed_width(old: Row, new: Row) -> int:
    """How far from the left the two differ."""
    if (width := width_of(old)) != (new_width := width_of(new)):
        return max(width, new_width)
    for was, piece in zip(reversed(old), reversed(new), strict=False):
        if was != piece:
            break
        width -= cells_in(piece[0])
    return max(width, 1)
