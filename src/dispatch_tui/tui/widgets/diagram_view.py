"""The diagram on screen. It knows nothing of the simulation, and sends only the cells that change."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import groupby, repeat
from math import dist

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region, clamp
from textual.strip import Strip

from dispatch_tui.diagram.glyphs import glyphs_for
from dispatch_tui.diagram.ink import TEXT, Ink, Picture, whole_characters
from dispatch_tui.diagram.layout import lay_out
from dispatch_tui.diagram.model import Diagram, Point
from dispatch_tui.diagram.names import TrackLabels
from dispatch_tui.diagram.overlay import Overlay, Sections
from dispatch_tui.diagram.overview import Overview
from dispatch_tui.diagram.paint import Painter
from dispatch_tui.diagram.theme import Convention, Theme, terminal_depth
from dispatch_tui.network.model import Network
from dispatch_tui.tui.widgets.line_view import LineView, Piece, Run

_BLANK = Ink(" ", "free")
_EDGE = 8, 1
"""Something this near to the window's edge counts as out of view, if there is more beyond it."""
_RUN_GAP = 8
"""Changed cells closer than this are sent as one run, since moving the cursor costs as much."""


class DiagramView(LineView):
    """A window on the track diagram, which can be panned and zoomed out."""

    DEFAULT_CSS = "DiagramView { width: 1fr; height: 1fr; }"

    def __init__(
        self,
        network: Network,
        *,
        ascii_only: bool = False,
        colours: Convention = "british",
        sections: Sections = (),
        track_labels: TrackLabels = (),
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self._network = network
        self._sections = sections
        self._track_labels = track_labels
        self._ascii_only = ascii_only
        self._arrows = tuple("<>^v" if ascii_only else "«»▲▼")
        self._convention: Convention = colours
        self._overlay = Overlay()
        self._painter: Painter | None = None
        self._laid_out_for = 0
        self._shrunk: Overview | None = None
        self._is_overview = False
        self._centre: Point | None = None
        self._changes: Picture = {}
        self._edge_marks: Picture = {}
        """By their place in the window."""
        self._pointed: tuple[object, Picture] = None, {}
        self._rows: dict[int, list[Ink]] = {}
        """The rows of the window as they were last drawn, kept up to date cell by cell."""

    @property
    def diagram(self) -> Diagram:
        return self._current_painter().diagram

    @property
    def colour_theme(self) -> Theme:
        """The application's theme, in this view's convention."""
        theme = getattr(self.app, "colour_theme", None) if self.is_attached else None
        return replace(theme or Theme(depth=terminal_depth()), convention=self._convention)

    @property
    def overview(self) -> bool:
        """Whether the whole diagram is shown shrunk."""
        return self._is_overview

    @overview.setter
    def overview(self, shown: bool) -> None:
        if shown != self._is_overview:
            self._is_overview = shown
            self._start_afresh()

    def show(self, overlay: Overlay) -> None:
        if overlay != self._overlay:
            self._overlay = overlay
            self._send_changes()

    def _send_changes(self) -> None:
        before, self._changes = self._changes, self._find_changes()
        source, (left, top) = self._source(), self._origin()
        marked, self._edge_marks = self._edge_marks, self._find_edge_marks()
        changed = [place for place, _ in marked.items() ^ self._edge_marks.items()]
        changes, rows, (width, height) = self._changes, self._rows, self.size
        for point in source.repainted if isinstance(source, Painter) else before.keys() | changes.keys():
            if not (0 <= (y := point[1] - top) < height and 0 <= (x := point[0] - left) < width):
                continue
            usual = source.base.get(point, _BLANK)
            if (ink := changes.get(point, usual)) != before.get(point, usual):
                changed.append((x, y))
                if y in rows and x < len(rows[y]):
                    rows[y][x] = ink
        if regions := _regions(changed, width):
            self.repaint(*regions)

    def set_network(self, network: Network) -> None:
        self._network, self._painter, self._overlay = network, None, Overlay()
        self._start_afresh()

    def set_colours(self, colours: Convention) -> None:
        self._convention = colours
        vars(self).pop("_style_of", None)
        self.repaint()

    def pan(self, across: int, down: int) -> None:
        """In steps of a quarter of the window."""
        left, top = self._corner()
        width, height = self.size
        x = left + width // 2 + across * max(width // 4, 1)
        self._move_to((x, top + height // 2 + down * max(height // 4, 1)))

    def pan_by(self, columns: int, rows: int) -> None:
        x, y = self._corner()
        self._move_to((x + self.size.width // 2 + columns, y + self.size.height // 2 + rows))

    def centre_on(self, point: Point) -> None:
        """It may be called before the view has a size."""
        self._centre = point
        self._start_afresh()

    def point_under(self, x: int, y: int) -> Point:
        """The diagram's cell at a place in the window. In the overview, the nearest cell of track."""
        source, (left, top) = self._source(), self._origin()
        place = left + x, top + y
        if not isinstance(source, Overview):
            return place
        return min(self.diagram.cells, key=lambda point: dist(source.shrunk(point), place), default=place)

    def word_under(self, x: int, y: int) -> tuple[str, str]:
        """The unbroken text of one tone that the overlay has at a place in the window, and that tone."""
        left, top = self._origin()
        row = [self._changes.get((left + column, top + y), _BLANK) for column in range(self.size.width)]
        for (tone, _), run in groupby(row, lambda ink: (ink.tone, ink.text == " ")):
            inks = list(run)
            if (x := x - len(inks)) < 0:
                return "".join(map(TEXT, inks)), tone
        return "", _BLANK.tone

    def reveal(self, object_id: str) -> None:
        """Centres on the object only if it is out of view."""
        if point := self.diagram.point_of(object_id):
            self._reveal(point)

    def reveal_spot(self, track: str, pos_m: float) -> None:
        self._reveal(self.diagram.point_at(track, pos_m))

    def on_resize(self) -> None:
        if self._painter and self._laid_out_for != self.size.width:
            old, self._painter = self._painter.diagram, None
            if self._centre:
                self._centre = self._centre[0] * self.diagram.width // max(old.width, 1), self._centre[1]
        self._start_afresh()

    def render_line(self, y: int) -> Strip:
        width = self.size.width
        _, pieces = self._pieces(y, 0, width)
        return Strip([Segment(text, Style.parse(style)) for text, style in pieces], width)

    def runs_in(self, parts: Sequence[Region]) -> Iterator[Run]:
        for left, top, across, down in parts:
            for y in range(top, top + down):
                x, pieces = self._pieces(y, left, left + across)
                yield x, y, pieces

    def _pieces(self, y: int, left: int, right: int) -> tuple[int, list[Piece]]:
        """And where they start: a double-width character is taken whole."""
        if len(row := self._rows.get(y, [])) < right:
            base, (first, top) = self._source().base, self._origin()
            points = zip(range(first, first + self.size.width), repeat(top + y))
            row = self._rows[y] = [self._changes.get(point) or base.get(point, _BLANK) for point in points]
        if marks := [(x, ink) for (x, at), ink in self._edge_marks.items() if at == y and x < len(row)]:
            row = row.copy()
            for x, ink in marks:
                row[x] = ink
        left -= 0 < left < len(row) and not row[left].text
        right += right < len(row) and not row[right].text
        pieces: list[Piece] = []
        for ink, run in groupby(whole_characters(row[left:right])):
            text, style = ink.text * len(list(run)), self._style_of(ink)
            if pieces and pieces[-1][1] == style:
                text = pieces.pop()[0] + text
            pieces.append((text, style))
        return left, pieces

    @cached_property
    def _style_of(self) -> Callable[[Ink], str]:
        theme = self.colour_theme
        return lru_cache(4096)(lambda ink: theme.style(ink.tone, ink.back, highlighted=ink.highlighted))

    def _current_painter(self) -> Painter:
        if self._painter is None:
            self._laid_out_for = self.size.width or (self.app.size.width if self.is_attached else 0)
            diagram = lay_out(
                self._network,
                self._laid_out_for or None,
                ascii_only=self._ascii_only,
                track_labels=self._track_labels,
            )
            glyphs = glyphs_for(self._ascii_only, in_colour=self.colour_theme.has_own_colours)
            self._painter, self._shrunk = Painter(diagram, glyphs, self._sections), None
        return self._painter

    def _source(self) -> Painter | Overview:
        painter = self._current_painter()
        if not self._is_overview:
            return painter
        self._shrunk = self._shrunk or Overview(painter, *self.size)
        return self._shrunk

    def _find_changes(self) -> Picture:
        source = self._source()
        changes = source.changes(self._overlay)
        if isinstance(source, Overview):
            return dict(self._window_marks(source)) | changes
        return changes

    def _window_marks(self, overview: Overview) -> list[tuple[Point, Ink]]:
        """Lights up the track that will be in view on zooming in again."""
        window = self._window()
        if window.width >= self.diagram.width and window.height >= self.diagram.height:
            return []
        (left, top), (right, bottom) = overview.shrunk(window.offset), overview.shrunk(window.bottom_right)
        return [
            ((x, y), ink._replace(tone="more"))
            for (x, y), ink in overview.base.items()
            if left <= x <= right and top <= y <= bottom and ink.tone == "free"
        ]

    def _start_afresh(self) -> None:
        self._shrunk, self._pointed = None, (None, {})
        self._changes, self._edge_marks, self._rows = self._find_changes(), self._find_edge_marks(), {}
        self.repaint()

    def _corner(self) -> Point:
        """The cell at the window's top left. It is negative where a small diagram is centred."""
        diagram, (width, height) = self.diagram, self.size
        x, y = self._centre or diagram.focus
        return _start(x, width, diagram.width), _start(y, height, diagram.height)

    def _window(self) -> Region:
        return Region(*self._corner(), *self.size)

    def _origin(self) -> Point:
        source = self._source()
        if isinstance(source, Overview):
            return _start(0, self.size.width, source.width), _start(0, self.size.height, source.height)
        return self._corner()

    def _move_to(self, centre: Point) -> None:
        before, self._centre = self._corner(), centre
        if self._corner() == before:
            return
        if self._is_overview:
            self._send_changes()
        else:
            (left, top), height = self._corner(), self.size.height
            moved = ((y + before[1] - top, row) for y, row in self._rows.items() if left == before[0])
            self._rows = {y: row for y, row in moved if 0 <= y < height}
            self._edge_marks = self._find_edge_marks()
            self.repaint()

    def _reveal(self, point: Point) -> None:
        window = self._window()
        inside_x = window.x + _EDGE[0] <= point[0] < window.right - _EDGE[0]
        inside_y = window.y + _EDGE[1] <= point[1] < window.bottom - _EDGE[1]
        middle_x, middle_y = window.x + window.width // 2, window.y + window.height // 2
        if not (inside_x and inside_y):
            self._move_to((middle_x if inside_x else point[0], middle_y if inside_y else point[1]))

    def _find_edge_marks(self) -> Picture:
        window, whole = self._window(), Region(0, 0, self.diagram.width, self.diagram.height)
        if self._is_overview or not window or window.contains_region(whole):
            return {}
        return self._more_marks(window) | self._train_pointers(window)

    def _train_pointers(self, window: Region) -> Picture:
        """For each train out of view, an arrow in its colour at the nearest place on the window's edge."""
        if self._pointed[0] == (window, self._overlay.trains):
            return self._pointed[1]
        pointers: Picture = {}
        left, right, up, down = self._arrows
        for train in self._overlay.trains:
            x, y = self.diagram.point_at(train.track, train.head_m, train.direction)
            if not window.contains(x, y):
                arrow = left if x < window.x else right if x >= window.right else up if y < window.y else down
                place = clamp(x - window.x, 0, window.width - 1), clamp(y - window.y, 0, window.height - 1)
                pointers[place] = Ink(arrow, train.tone)
        self._pointed = (window, self._overlay.trains), pointers
        return pointers

    def _more_marks(self, window: Region) -> Picture:
        """Arrows along each edge of the window beyond which the diagram goes on."""
        (width, height), diagram = window.size, self.diagram
        left, right, up, down = self._arrows
        sides = [(0, left)] * (window.x > 0) + [(width - 1, right)] * (window.right < diagram.width)
        ends = [(0, up)] * (window.y > 0) + [(height - 1, down)] * (window.bottom < diagram.height)
        marks = {(x, y): Ink(arrow, "more") for x, arrow in sides for y in (0, height // 2, height - 1)}
        return marks | {(x, y): Ink(arrow, "more") for y, arrow in ends for x in (1, width - 2) if x >= 0}


def _regions(changed: list[Point], width: int) -> list[Region]:
    runs: list[list[int]] = []
    for y, x in sorted([(y, x) for x, y in changed]):
        if runs and runs[-1][0] == y and x - runs[-1][2] < _RUN_GAP:
            runs[-1][2] = x
        else:
            runs.append([y, x, x])
    # One cell more on each side takes in the other half of a double-width character.
    edges = ((y, max(first - 1, 0), min(last + 2, width)) for y, first, last in runs)
    return [Region(left, y, right - left, 1) for y, left, right in edges]


def _start(centre: int, window: int, whole: int) -> int:
    if whole <= window:
        return (whole - window + 1) // 2
    return max(min(centre - window // 2, whole - window), 0)
