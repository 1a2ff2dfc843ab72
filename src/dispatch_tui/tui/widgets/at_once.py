"""Sends changed cells straight to the terminal, for the answer to a key and for news in a room.

Textual would wait for its next frame, and then cut up every widget that the changes' outline touches.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from textual.screen import Screen

from dispatch_tui.tui.terminal.app import TerminalApp
from dispatch_tui.tui.widgets.line_view import LineView, Run


@contextmanager
def sent_at_once(screen: Screen[Any]) -> Iterator[None]:
    """For the screen in front. What it cannot send safely is left to Textual."""
    app = screen.app
    placed = [
        (widget, region.intersection(clip), region)
        for widget, (region, clip) in screen._compositor.visible_widgets.items()
    ]
    views = [widget for widget, *_ in placed if isinstance(widget, LineView)]
    can_send = isinstance(app, TerminalApp) and app._driver and not app.is_headless
    for view in views if can_send and not screen._layout_required else ():
        view.held = []
    try:
        yield
    finally:
        runs: list[Run] = []
        is_as_placed = screen.is_active and not any(view._layout_required for view in views)
        for at, (widget, shown, region) in enumerate(placed):  # front first
            if not isinstance(widget, LineView):
                continue
            changed, widget.held = widget.held, None
            if not changed:
                continue
            inside = shown.translate(-region.offset)
            covers = [other.translate(-region.offset) for _, other, _ in placed[:at] if other.overlaps(shown)]
            clear = []
            for part in changed:
                if not is_as_placed or (covers and any(map(part.overlaps, covers))):
                    widget.refresh(part)
                elif seen := part.intersection(inside):
                    clear.append(seen)
            runs += [(region.x + x, region.y + y, pieces) for x, y, pieces in widget.runs_in(clear)]
        if runs and isinstance(app, TerminalApp):
            app.send_runs(runs)
