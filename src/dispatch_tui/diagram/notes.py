"""What is written on a diagram for a while: marks, waiting trains, section names and jump labels."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby

from rich.cells import cell_len

from dispatch_tui.diagram.ink import Ink, Picture, inked
from dispatch_tui.diagram.model import Diagram, Point
from dispatch_tui.diagram.names import room_for
from dispatch_tui.diagram.overlay import Mark, Overlay, Sections
from dispatch_tui.network.model import Span
from dispatch_tui.words import printable

_MOST_NAMED_WAITING = 3


class Notes:
    """Finds each note a place beside its object, where it covers nothing, or else in the track."""

    def __init__(self, diagram: Diagram, base: Picture, sections: Sections) -> None:
        self.diagram = diagram
        self._base = base
        self._sections = sections
        self._section_names = lru_cache(maxsize=8)(self._write_section_names)
        self._jump_labels = lru_cache(maxsize=8)(self._write_jump_labels)
        self._labels = {label.id: label for label in diagram.labels}

    def write(self, overlay: Overlay, marks: Mapping[str, Mark], numbers: Picture) -> Picture:
        """`numbers` are the trains', which will be written over it."""
        picture = self._names_clear_of(numbers, overlay.named_sections)
        for text, spans in overlay.track_notes:
            written = list(self._section_name(text, spans, picture | numbers, sides=()))
            picture.update((point, ink._replace(tone="countdown")) for point, ink in written)
        for id, waiting in overlay.waiting.items():
            picture.update(self._waiting(id, waiting))
        for id, mark in marks.items():
            picture.update(self._mark(id, mark, picture))
        return picture

    def jump_labels(self, labels: Mapping[str, str]) -> Picture:
        return self._jump_labels(tuple(labels.items())) if labels else {}

    def _write_jump_labels(self, labels: tuple[tuple[str, str], ...]) -> Picture:
        picture: Picture = {}
        for id, keys in labels:
            picture.update(self._in_track(id, Mark(f"[{keys}]", "jump"), picture))
        return picture

    def _is_free(self, x: int, y: int, size: int, others: Picture) -> bool:
        is_inside = 0 <= x <= self.diagram.width - size and 0 <= y < self.diagram.height
        points = ((x + n, y) for n in range(size))
        return is_inside and not any(point in self._base or point in others for point in points)

    def _mark(self, id: str, mark: Mark, others: Picture) -> Iterator[tuple[Point, Ink]]:
        """Ahead of a signal or behind its name; for anything else, by its name, or above or below it."""
        size, starts = cell_len(mark.text), []
        if signal := self.diagram.signals.get(id):
            left = min(signal.x, signal.label.x)
            right = max(signal.x + 2, signal.label.x + room_for(signal.label.text))
            ahead, behind = (right, left - size - 1) if signal.heading == 1 else (left - size, right + 1)
            starts = [(ahead, signal.y), (behind, signal.y)]
        elif point := self.diagram.point_of(id):
            if label := self._labels.get(id):
                starts = [(label.x + room_for(label.text), label.y), (label.x - size - 1, label.y)]
            starts += [(point[0] + shift, point[1] + side) for shift in (0, 1, -size) for side in (-1, 1)]
        start = next((start for start in starts if self._is_free(*start, size, others)), None)
        return inked(mark.text, *start, mark.tone) if start else self._in_track(id, mark, others)

    def _write_section_names(self, names: tuple[str, ...]) -> tuple[Picture, dict[Point, int]]:
        """With no trains about; and for each of their cells, the index of its section."""
        picture: Picture = {}
        owners, wanted = {}, set(names)
        for index, (name, spans) in enumerate(self._sections):
            if name in wanted:
                for point, ink in self._section_name(printable(name), spans, picture):
                    picture[point], owners[point] = ink, index
        return picture, owners

    def _names_clear_of(self, numbers: Picture, names: tuple[str, ...]) -> Picture:
        """A name that a train's number would touch steps aside, or the two would read as one."""
        usual, owners = self._section_names(names)
        if not usual:
            return {}
        touched = {owners[x + n, y] for x, y in numbers for n in (-1, 0, 1) if (x + n, y) in owners}
        picture = {point: ink for point, ink in usual.items() if owners[point] not in touched}
        for name, spans in (self._sections[index] for index in sorted(touched)):
            picture.update(self._section_name(printable(name), spans, picture | numbers))
        return picture

    def _section_name(
        self, name: str, spans: Sequence[Span], others: Picture, sides: tuple[int, ...] = (-1, 1)
    ) -> Iterator[tuple[Point, Ink]]:
        """In its longest plain stretch if it fits there, or else beside it. Failing both, it is left out."""
        cells, size = self.diagram.cells, cell_len(name)
        points = sorted({(y, x) for span in spans for x, y in self.diagram.points_of(span)})
        plain = [(y, x) for y, x in points if cells[x, y].kind == "track" and cells[x, y].shape == "level"]
        runs = [
            [at for _, at in run] for _, run in groupby(enumerate(plain), lambda n: (n[1][0], n[1][1] - n[0]))
        ]
        run = max(runs, key=len, default=points)
        if not run:
            return iter(())
        y, middle = run[len(run) // 2]
        is_clear = runs and all((middle - size // 2 + n, y) not in others for n in range(-1, size + 1))
        if is_clear and len(run) >= size + 2:
            return inked(name, middle - size // 2, y, "section_name")
        nearest = sorted(points, key=lambda at: (abs(at[0] - y), abs(at[1] - middle)))
        for row, x in ((row + side, x - size // 2) for side in sides for row, x in nearest):
            if self._is_free(x - 1, row, size + 2, others):
                return inked(name, x, row, "section_name")
        return inked(name, max(middle - size // 2, 0), y, "section_name") if is_clear else iter(())

    def _waiting(self, boundary_id: str, numbers: Sequence[str]) -> Iterator[tuple[Point, Ink]]:
        """As many as fit, then a count: above the end, or else below it, or else in its track."""
        cells = self.diagram.cells
        x, y = self.diagram.point_of(boundary_id) or (0, 0)
        inward = -1 if self.diagram.is_right_end(boundary_id) else 1
        if (label := self._labels.get(boundary_id)) and label.y == y:
            x = label.x if inward == 1 else label.x + room_for(label.text) - 1
        texts = [
            " ".join(map(printable, numbers[:named])) + f" +{len(numbers) - named}" * (named < len(numbers))
            for named in range(min(len(numbers), _MOST_NAMED_WAITING), 0, -1)
        ]
        if not texts:
            return iter(())
        rows = [y - 1] if (x, y + 2) in cells or y + 1 == self.diagram.height else [y - 1, y + 1]
        fitting = (
            (text, row)
            for row in rows
            for text in texts
            if all((x + inward * n, row) not in cells for n in range(cell_len(text) + 1))
        )
        text, row = next(fitting, (texts[-1], y))
        return inked(text, x if inward == 1 else x - cell_len(text) + 1, row, "note")

    def _in_track(self, id: str, mark: Mark, others: Picture) -> Iterator[tuple[Point, Ink]]:
        """In the track, so that names stay legible; ahead of a signal, so that a waiting train does."""
        diagram = self.diagram
        point = diagram.point_of(id)
        if point is None:
            return iter(())
        text, (x, y), heading = mark.text, point, 1
        if signal := diagram.signals.get(id):
            x, y, heading = x + (signal.heading == -1), y + 1, signal.heading
        elif id in diagram.network.boundaries:
            heading = -1 if diagram.is_right_end(id) else 1
        else:
            x -= len(text) // 2
        x -= (len(text) - 1) * (heading == -1)
        starts = (x - heading * back for back in range(len(text) + 1))
        x = next(
            (start for start in starts if all((start + n, y) not in others for n in range(len(text)))), x
        )
        return inked(text, x, y, mark.tone)
