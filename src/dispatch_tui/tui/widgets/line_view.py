"""The base of the widgets that draw themselves line by line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from textual.color import TRANSPARENT
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

Piece = tuple[str, str]
"""Text, which is never read as markup, and its Rich style."""
Run = tuple[int, int, Sequence[Piece]]
"""A column and a line of a widget, and what stands there."""


class LineView(Widget):
    """A widget that caches its lines. With no border or padding, it skips Textual's step for those."""

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._strips: dict[int, Strip] = {}
        self._strips_width = 0
        self.held: list[Region] | None = None
        """Inside `sent_at_once`, what has changed."""

    def repaint(self, *regions: Region) -> None:
        """With no region, all of it."""
        for y in [region.y for region in regions] or list(self._strips):
            self._strips.pop(y, None)
        if self.held is not None:
            self.held += regions or [self.size.region]
        else:
            self.refresh(*regions)

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._strips_width != (width := self.size.width):
            self._strips, self._strips_width = {}, width
        for y in crop.line_range:
            if y not in self._strips:
                self._strips[y] = self._filtered(self.render_line(y))
        return [self._strips[y].crop(crop.x, crop.right) for y in crop.line_range]

    def runs_in(self, parts: Sequence[Region]) -> Iterator[Run]:
        """What those parts show, for sending past Textual. A run may take in a cell more at each side."""
        raise NotImplementedError

    def _filtered(self, strip: Strip) -> Strip:
        """In the terminal's own characters and colours."""
        segments = list(strip)
        for line_filter in self.app.get_line_filters():
            segments = line_filter.apply(segments, TRANSPARENT)
        return Strip(segments, strip.cell_length)
