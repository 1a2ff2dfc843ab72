"""Paints the track: its states, how its switches lie, its ends and its section borders."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import zip_longest
from typing import get_args

from dispatch_tui.diagram.cell_look import CellLook, inks_in
from dispatch_tui.diagram.glyphs import Glyphs
from dispatch_tui.diagram.ink import Ink, Picture
from dispatch_tui.diagram.model import Diagram, DrawnJunction, Point
from dispatch_tui.diagram.overlay import MOVING, Overlay, Sections, TrackState
from dispatch_tui.diagram.strokes import LOWER
from dispatch_tui.diagram.track_shape import MIDDLE, BlockShape, LineShape, Piece, slip_road, step_between
from dispatch_tui.network.model import Passage, Span

_STATES: tuple[TrackState, ...] = get_args(TrackState)
_TOLERANCE_M = 0.01

Tones = dict[Piece, str]
_Band = tuple[TrackState, Span, tuple[str | None, ...]]
"""A stretch of track in one state, and how the switches in it lie."""


def lying_passage(diagram: Diagram, id: str, overlay: Overlay) -> Passage | None:
    """The way that a switch or slip lies for. None while it moves, and for what has no blades."""
    return _passage_at(diagram, id, overlay.positions.get(id))


def _passage_at(diagram: Diagram, id: str, position: str | None) -> Passage | None:
    return next((each for each in diagram.network.junctions[id].passages if each.position == position), None)


def switch_condition(id: str, overlay: Overlay) -> str:
    """The tone of a switch or derailer that the operator cannot throw just now; empty for any other."""
    if id in overlay.failed:
        return "out_of_order"
    return "moving" if overlay.positions.get(id) == MOVING else "held" if id in overlay.held else ""


def _side_of(junction: DrawnJunction, passage: Passage | None) -> int:
    """-1 for a way that bends upward at one end, 1 for downward, and 0 for a straight one."""
    return sum(down for end, (_, down) in junction.legs if passage and end in (passage.a, passage.b))


class TrackPainter:
    """Gives each piece of track a tone, and paints again only the cells whose pieces have changed."""

    def __init__(self, diagram: Diagram, glyphs: Glyphs, sections: Sections) -> None:
        self._diagram = diagram
        self._glyphs = glyphs
        self._shape = shape = BlockShape(diagram) if glyphs.is_thick else LineShape(diagram)
        self._symbols = self._find_symbols()
        self._borders = self._find_borders(sections)
        self._over_platforms = {
            (x, y - 1)
            for (x, y), half in diagram.whole_platforms.items()
            if half != "lower" and glyphs.has_backgrounds
        }
        self._junctions_in = lru_cache(maxsize=4096)(self._find_junctions)
        self._pieces_of = lru_cache(maxsize=1024)(self._find_pieces)
        self._tones_of_lie = cache(self._find_tones_of_lie)
        self._tones: Tones = {}
        self._lies: Tones = {}
        self._bands: set[_Band] = set()
        self._states_over: dict[Piece, list[TrackState]] = defaultdict(list)
        self._shown: tuple[object, object] = None, None
        self._changes: Picture = {}
        self.repainted: set[Point] = set()
        """Where the last `changes` may differ from the one before."""
        self._ink_for = inks_in(glyphs)
        self._plain_ink = self._ink_for(CellLook())
        special = {*shape.parts, *self._borders, *(self._over_platforms & shape.plain)}
        self._cells = {point: self._cell_at(point) for point in special}
        """The pieces in a cell, and what gives its ink from their tones. Plain cells come as they are met."""
        self.base: Picture = dict.fromkeys(shape.plain, self._plain_ink("free"))
        """Free track, with every leg of every switch joined."""
        self.base.update(
            (point, ink(*["free"] * len(pieces))) for point, (pieces, ink) in self._cells.items()
        )

    def changes(self, overlay: Overlay) -> Picture:
        """The cells that differ from `base`."""
        self.repainted = set()
        spans, switches = overlay.spans, (overlay.positions, overlay.failed, overlay.held)
        if self._shown == (spans, switches):
            return self._changes
        touched = self._lay(self._bands_in(overlay))
        if self._shown[1] != switches:
            before, self._lies = self._lies, self._lie_tones(overlay)
            touched.update([piece for piece, _ in before.items() ^ self._lies.items()])
        self._shown = spans, switches
        tones, reach, base, points = self._tones, self._shape.reach, self.base, set[Point]()
        for piece in touched:
            if tones.get(piece, "free") != (tone := self._tone_of(piece)):
                tones[piece] = tone
                points.update(reach.get(piece) or piece[:1])
        self.repainted = {point for point in points if point in base}
        for point in self.repainted:
            pieces, ink_for = self._cells.get(point) or self._cells.setdefault(point, self._cell_at(point))
            if (ink := ink_for(*[tones.get(piece, "free") for piece in pieces])) != base[point]:
                self._changes[point] = ink
            else:
                self._changes.pop(point, None)
        return self._changes

    def _cell_at(self, point: Point) -> tuple[Sequence[Piece], Callable[..., Ink]]:
        parts, above = self._shape.parts.get(point), self._shape.parts.get((point[0], point[1] - 1))
        symbol, is_border = self._symbols.get(point, ""), point in self._borders
        if not (parts or above or symbol or is_border or point in self._over_platforms):
            return [(point, MIDDLE)], self._plain_ink
        look = CellLook(
            tuple([(part.mask, part.is_spare) for part in parts or ()]),
            is_border,
            symbol,
            bool(symbol) and self._diagram.cells[point].kind not in ("open_end", "junction"),
            point in self._over_platforms,
            any(part.mask & LOWER for part in above or ()),
        )
        return [part.piece for part in parts or ()] or [(point, MIDDLE)], self._ink_for(look)

    def _lie_tones(self, overlay: Overlay) -> Tones:
        tones = Tones()
        for id, position in overlay.positions.items():
            if id in self._diagram.junctions:
                tones.update(self._tones_of_lie(id, position, switch_condition(id, overlay) or "set"))
        return tones

    def _find_tones_of_lie(self, id: str, position: str, tone: str) -> Tones:
        """The legs that a switch does not lie for start faint."""
        drawn, passage = self._diagram.junctions[id], _passage_at(self._diagram, id, position)
        point = drawn.x, drawn.y
        tones = {(point, MIDDLE): tone}
        for end, step in drawn.legs:
            if passage and end in (passage.a, passage.b):
                tones[point, step] = tone
            else:
                tones[point, step] = "unset" if passage else tone
                tones.update(dict.fromkeys(self._start_of_leg(point, step), "unset"))
        if drawn.kind == "slip" and self._glyphs.is_thick:
            for side in (-1, 1):
                tones[slip_road(drawn, side)] = tone if side == _side_of(drawn, passage) else "unset"
        return tones

    def _start_of_leg(self, junction: Point, step: Point) -> list[Piece]:
        """Its first cell, or two where it is level and has them to spare."""
        first, *rest = ((junction[0] + n * step[0], junction[1] + n * step[1]) for n in range(1, 5))
        cell, facing = self._diagram.cells[first], self._shape.piece(first, step_between(first, junction))
        if cell.kind in ("junction", "flyover"):
            return [facing] if self._diagram.junctions[cell.id].kind == "crossing" else []
        is_long_and_level = not step[1] and self._shape.plain.issuperset(rest)
        middles = [(point, MIDDLE) for point in (first, *rest[:is_long_and_level])]
        return [*middles, facing]

    def _bands_in(self, overlay: Overlay) -> set[_Band]:
        bands: set[_Band] = set()
        for state, spans in overlay.spans.items():
            for span in spans:
                junctions = () if state == "previewed" else self._junctions_in(span)
                bands.add((state, span, tuple(map(overlay.positions.get, junctions))))
        return bands

    def _lay(self, bands: set[_Band]) -> set[Piece]:
        """In place of those laid before. Gives the pieces under the ones that have come or gone."""
        before, self._bands, touched = self._bands, bands, set[Piece]()
        for band in before ^ bands:
            state, span, positions = band
            touched.update(pieces := self._pieces_of(span, positions))
            add_or_remove = list.append if band in bands else list.remove
            for piece in pieces:
                add_or_remove(self._states_over[piece], state)
        return touched

    def _tone_of(self, piece: Piece) -> str:
        lie, states = self._lies.get(piece, "free"), self._states_over.get(piece)
        if states and lie == "unset":  # These two cover every leg, which would hide the lie.
            states = [state for state in states if state not in ("blocked", "failed")]
        return lie if not states else states[0] if len(states) == 1 else max(states, key=_STATES.index)

    def _find_junctions(self, span: Span) -> list[str]:
        cells = map(self._diagram.cells.__getitem__, self._diagram.points_of(span))
        return [cell.id for cell in cells if cell.kind == "junction"]

    def _find_pieces(self, span: Span, positions: tuple[str | None, ...]) -> list[Piece]:
        """A switch takes the state of the way that it lies for. A preview shows how it would lie."""
        indexes = self._diagram.indexes_of(span)
        pieces = [piece for index in indexes for piece in self._shape.pieces_at(span.track, index)]
        for id, position in zip_longest(self._junctions_in(span), positions):
            drawn = self._diagram.junctions[id]
            passage = _passage_at(self._diagram, id, position) if position is not None else None
            if position is None or (passage and span.track in (passage.a.track, passage.b.track)):
                pieces.append(((drawn.x, drawn.y), MIDDLE))
                if self._glyphs.is_thick and (side := _side_of(drawn, passage)):
                    pieces.append(slip_road(drawn, side))
        return pieces

    def _find_symbols(self) -> dict[Point, str]:
        """The characters that stand in the track in place of its own."""
        diagram, glyphs, symbols = self._diagram, self._glyphs, {}
        for id, end in diagram.network.boundaries.items():
            point, is_right = diagram.tracks[end.at.track][-end.at.end], diagram.is_right_end(id)
            if end.kind == "buffer_stop":
                symbols[point] = glyphs.buffer_stops[is_right : is_right + 1]
            elif end.flow != "both":
                symbols[point] = glyphs.arrows[is_right == (end.flow == "out")]
        for junction in diagram.junctions.values():
            if junction.kind == "crossing":
                symbols[junction.x, junction.y] = glyphs.diamond
            elif junction.kind == "flyover":
                for side, kind in enumerate(("before_bridge", "after_bridge")):
                    point = junction.x + 2 * side - 1, junction.y
                    if point in diagram.cells and diagram.cells[point].kind == kind:
                        symbols[point] = glyphs.bridge[side : side + 1]
        return symbols

    def _find_borders(self, sections: Sections) -> set[Point]:
        """On level track. A signal's post marks a border by itself."""
        diagram = self._diagram
        meeting: dict[Point, set[str]] = defaultdict(set)
        for name, spans in sections:
            for span in spans:
                for at_m in span[1:]:
                    is_at_end = at_m > diagram.network.tracks[span.track].length_m - _TOLERANCE_M
                    point = diagram.point_at(span.track, at_m - _TOLERANCE_M)
                    meeting[diagram.tracks[span.track][-1] if is_at_end else point].add(name)
        posts = {(each.x + n, each.y + 1) for each in diagram.signals.values() for n in range(-1, 3)}
        return {
            point
            for point, names in meeting.items()
            if len(names) > 1 and point not in posts and self._is_bare_level(point)
        }

    def _is_bare_level(self, point: Point) -> bool:
        cell, parts = self._diagram.cells[point], self._shape.parts.get(point, ())
        return (
            cell.kind == "track" and cell.shape == "level" and all(p.piece == (point, MIDDLE) for p in parts)
        )
