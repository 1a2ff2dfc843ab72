"""Turns a diagram and an overlay into characters, each with a tone that a screen may colour."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Mapping
from typing import get_args

from rich.cells import cell_len

from dispatch_tui.diagram.describer import Describer
from dispatch_tui.diagram.glyphs import PROPOSED_POST, Glyphs, glyphs_for
from dispatch_tui.diagram.ink import Ink, Picture, inked, rows_of
from dispatch_tui.diagram.model import Diagram, Label, Point
from dispatch_tui.diagram.names import room_for
from dispatch_tui.diagram.notes import Notes
from dispatch_tui.diagram.overlay import Mark, Overlay, Sections, TrackState
from dispatch_tui.diagram.strokes import LOWER, QUARTERS
from dispatch_tui.diagram.track import TrackPainter, switch_condition
from dispatch_tui.network.model import Marker

BADGES = {"out_of_order": "!", "moving": "?", "held": "#"}
BARRIER_TONES = {"closing": "moving", "closed": "good", "opening": "moving", "failed": "failed"}
_POSTS = {"┌": "post", "┐": "post", PROPOSED_POST: "proposed_post"}
_BANDS = frozenset(get_args(TrackState)) - {"free"}


class Painter:
    """Paints one diagram: its bare picture once, and then what each overlay changes."""

    def __init__(self, diagram: Diagram, glyphs: Glyphs | None = None, sections: Sections = ()) -> None:
        self.diagram = diagram
        self.glyphs = glyphs = glyphs or glyphs_for(diagram.ascii_only, in_colour=False, live=False)
        self._labels = {label.id: label for label in diagram.labels}
        platforms = dict(self._platforms())
        self.track = TrackPainter(diagram, glyphs, sections)
        self.base: Picture = platforms | self.track.base
        """The diagram with nothing on it."""
        empty = Overlay()
        for id in diagram.signals:
            self.base.update(self._signal(id, empty))
        for label in diagram.labels:
            self.base.update(self._label(label, f"{label.kind}_name"))
        self._equipment_at: dict[str, list[Point]] = {}
        for point, cell in diagram.cells.items():
            if cell.kind == "equipment":
                self._equipment_at[cell.id] = self._room_for_equipment(
                    point, diagram.network.markers[cell.id]
                )
                self.base.update(self._equipment(cell.id, empty, {}))
        self._over_track: Picture = {}
        self.repainted: set[Point] = set()
        """Where the last `changes` may differ from the one before."""
        self._describer = Describer(diagram, glyphs.arrows)
        self._notes = Notes(diagram, self.base, sections)

    def changes(self, overlay: Overlay) -> Picture:
        """The cells that the overlay may have changed. Its cost follows the overlay, not the diagram."""
        track = self.track.changes(overlay)
        before, self._over_track = self._over_track, self._paint_over(track, overlay)
        self.repainted = self.track.repainted | {
            point for point, _ in before.items() ^ self._over_track.items()
        }
        return track | self._over_track

    def _paint_over(self, track: Picture, overlay: Overlay) -> Picture:
        picture: Picture = {}
        painted = ChainMap(picture, track)
        for id in self._equipment_at:
            picture.update(self._equipment(id, overlay, painted))
        for id in overlay.automatic:
            if drawn := self.diagram.signals.get(id):
                picture.update(self._label(drawn.label, "automatic_name"))
        for id in (*overlay.aspects, *overlay.failed, *overlay.held):
            if id in self.diagram.signals:
                picture.update(self._signal(id, overlay))
        marks = dict(overlay.marks)
        for id in overlay.positions:
            if condition := switch_condition(id, overlay):
                marks.setdefault(id, Mark(BADGES[condition], f"{condition}_name"))
                if label := self._labels.get(id):
                    picture.update(self._label(label, f"{condition}_name"))
        numbers = self._describer.numbers(overlay)
        for point, ink in self._notes.write(overlay, marks, numbers).items():
            picture[point] = self._on_band(ink, point, painted) if ink.tone == "section_name" else ink
        picture.update(numbers)
        self._highlight(overlay, picture, track)
        picture.update(self._notes.jump_labels(overlay.jump_labels))
        return picture

    def _on_band(self, ink: Ink, point: Point, painted: Mapping[Point, Ink]) -> Ink:
        """A name in the track stands on the colour of a route or a train, so that the band is unbroken."""
        if self.glyphs.has_backgrounds and point in self.track.base and (track := painted.get(point)):
            for tone in (track.tone, track.back):
                if tone in _BANDS:
                    return Ink(ink.text, "background", tone)
        return ink

    def _label(self, label: Label, tone: str) -> Iterator[tuple[Point, Ink]]:
        for point, ink in inked(label.text, label.x, label.y, tone):
            yield point, ink._replace(back="platform") if self._is_slab(point) else ink

    def _is_slab(self, point: Point) -> bool:
        """A platform fills its cell, unless it would then touch a track that it does not serve."""
        half, below = (
            self.diagram.whole_platforms.get(point),
            self.diagram.cells.get((point[0], point[1] + 1)),
        )
        is_clear = half != "upper" or not (below and below.spans)
        return self.glyphs.has_backgrounds and half is not None and is_clear

    def _platforms(self) -> Iterator[tuple[Point, Ink]]:
        for point, half in self.diagram.whole_platforms.items():
            if self._is_slab(point):
                yield point, Ink(self.glyphs.platforms[half], "platform", "platform")
            elif point in self.diagram.platforms:
                tone = "platform" if self.glyphs.has_backgrounds else "platform_edge"
                yield point, Ink(self.glyphs.platforms[half], tone)

    def _room_for_equipment(self, point: Point, marker: Marker) -> list[Point]:
        """Thick track runs on past it where there is room at the side. A road shows on both sides."""
        beside = ((point[0], point[1] + side) for side in (-1, 1) if self.glyphs.is_thick)
        free = [each for each in beside if each not in self.base and 0 <= each[1] < self.diagram.height]
        return free[: 2 if marker.kind == "level_crossing" else 1] or [point]

    def _equipment(
        self, id: str, overlay: Overlay, painted: Mapping[Point, Ink]
    ) -> Iterator[tuple[Point, Ink]]:
        marker = self.diagram.network.markers[id]
        positions = marker.equipment.positions
        is_clear = bool(positions) and overlay.positions.get(id) == marker.equipment.clear_position
        glyph, tone = self.glyphs.equipment[marker.kind], switch_condition(id, overlay) or "equipment"
        if barriers := overlay.barriers.get(id):
            glyph, tone = self.glyphs.barriers[barriers], BARRIER_TONES[barriers]
        for point in self._equipment_at[id]:
            track = self.track.base.get(point)
            if track and is_clear:
                yield point, painted.get(point, track)
            elif track and self.glyphs.has_backgrounds:
                yield point, Ink(glyph, "background", "free" if tone == "equipment" else tone)
            else:
                yield point, Ink(" " if is_clear else glyph, tone)

    def _signal(self, id: str, overlay: Overlay) -> Iterator[tuple[Point, Ink]]:
        drawn, signal = self.diagram.signals[id], self.diagram.network.signals[id]
        aspect = "failed" if id in overlay.failed else overlay.aspects.get(id, "stop")
        if aspect == "stop" and signal.role not in ("main", "block"):
            aspect = "shunt_stop" if signal.role == "shunt" else signal.role
        for x, char in enumerate(
            self.glyphs.signal(aspect, drawn.heading, proposed=signal.proposed), drawn.x
        ):
            yield (x, drawn.y), Ink(char, _POSTS.get(char) or f"{aspect}_aspect")
        if id in overlay.held:
            yield from self._label(drawn.label, "held_name")

    def _highlight(self, overlay: Overlay, picture: Picture, track: Picture) -> None:
        points = [point for id in overlay.highlighted for point in self._extent(id)]
        points += [point for span in overlay.highlighted_track for point in self.diagram.points_of(span)]
        for point in points:
            if not (ink := picture.get(point) or track.get(point) or self.base.get(point)):
                continue
            if self.glyphs.is_thick and point in self.track.base and ink.text in QUARTERS:
                # Reversing a block would move the track, so it gets a glow instead.
                tone, back = ("halo" if each in ("background", "platform") else each for each in ink[1:3])
                picture[point] = Ink(ink.text, tone, back)
                if (above := (point[0], point[1] - 1)) not in self.base and above not in picture:
                    picture[above] = Ink(QUARTERS[LOWER], "halo")
            else:
                picture[point] = ink._replace(highlighted=True)

    def _extent(self, id: str) -> list[Point]:
        diagram = self.diagram
        points = [point for span in diagram.spans_of(id) for point in diagram.points_of(span)]
        if not points and (point := diagram.point_of(id)):
            points = [point, (point[0] + 1, point[1])] if id in diagram.signals else [point]
        if label := self._labels.get(id):
            points += [(label.x + n, label.y) for n in range(cell_len(label.text))]
        return points


def indexed_rows(diagram: Diagram) -> list[str]:
    """The drawing for programs: x counts characters, however wide a terminal would show them."""
    rows = [[ink.text for ink in row] for row in rows_of(Painter(diagram).base, diagram.height)]
    for label in diagram.labels:
        if not label.text.isascii():
            room = room_for(label.text)
            rows[label.y][label.x : label.x + room] = label.text.ljust(room)
    return ["".join(row) for row in rows]
