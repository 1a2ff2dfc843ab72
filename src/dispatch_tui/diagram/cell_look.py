"""The ink of one cell of track, from what lies in it and the tone of each piece."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from dispatch_tui.diagram.glyphs import Glyphs
from dispatch_tui.diagram.ink import Ink
from dispatch_tui.diagram.strokes import Stroke, sealed


class CellLook(NamedTuple):
    """All about a cell that never changes. A diagram has few different ones, so their inks are kept."""

    parts: tuple[tuple[int, bool], ...] = ()
    """The mask of each, and whether it is spare. Plain level track has none."""
    is_border: bool = False
    symbol: str = ""
    is_symbol_fixed: bool = False
    """Otherwise it gives way to a route or a train."""
    is_over_platform: bool = False
    meets_track_above: bool = False


def inks_in(glyphs: Glyphs) -> Callable[[CellLook], Callable[..., Ink]]:
    """For each look, a function of the tone of each part, or of the one tone of level track."""
    return cache(lambda look: cache(partial(_ink, glyphs, look)))


def _ink(glyphs: Glyphs, look: CellLook, *tones: str) -> Ink:
    if look.parts:
        parts = zip(look.parts, tones, strict=True)
        ink = glyphs.compose(tuple(Stroke(mask, tone, is_spare) for (mask, is_spare), tone in parts))
    else:
        ink = Ink(glyphs.level(tones[0]), tones[0])
    if look.is_border and ink.tone == "free":
        ink = ink._replace(text=glyphs.border)
    if look.symbol and (look.is_symbol_fixed or ink.tone in ("free", "unset")):
        ink = ink._replace(text=look.symbol)
    if look.is_over_platform and ink.back == "background":
        ink = ink._replace(back="platform")
    return sealed(ink) if glyphs.has_backgrounds and look.meets_track_above else ink
