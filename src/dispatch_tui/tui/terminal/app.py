"""The application that every screen runs on. It makes Textual behave in any terminal."""

from __future__ import annotations

import asyncio
import gc
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, ClassVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.color import TRANSPARENT, Color
from textual.filter import LineFilter, NoColor
from textual.message_pump import MessagePump
from textual.screen import Screen
from textual.strip import Strip
from textual.theme import Theme as TextualTheme

from dispatch_tui.activity import silence
from dispatch_tui.charset import locale_is_utf8, to_ascii
from dispatch_tui.diagram.theme import Theme, ThemeName, terminal_depth
from dispatch_tui.errors import InputError
from dispatch_tui.formats.keymap import Keymap, bundled_keymap
from dispatch_tui.tui.terminal.driver import CutOff, TerminalDriver
from dispatch_tui.tui.terminal.mouse import Pan
from dispatch_tui.tui.terminal.palette import PaletteFilter
from dispatch_tui.words import printable

_PLAIN_CODES = "\x1b[0m"
_LONGEST_WAIT_S = 5.0
_STARTING_S = 0.3
_GC_THRESHOLDS = 20_000, 10, 10
"""Frames and copies of the run leave cycles. At the rate that suits the start, 30 MB would pile up."""
_THREAD_TURN_S = 0.0005
"""Keys come in and text goes out through threads, and by default each would wait 5 ms for its turn."""

# These stand for roles, which `PaletteFilter` colours. Cursors are reversed, so they show without colour.
_THEME = TextualTheme(
    name="terminal",
    ansi=True,
    primary="ansi_cyan",
    secondary="ansi_cyan",
    accent="ansi_cyan",
    warning="ansi_yellow",
    error="ansi_red",
    success="ansi_green",
    foreground="ansi_default",
    background="ansi_default",
    surface="ansi_default",
    panel="ansi_default",
    boost="ansi_default",
    variables={
        "ansi-background": "ansi_default",
        "ansi-foreground": "ansi_default",
        "border": "ansi_cyan",
        "border-blurred": "ansi_black",
        "block-cursor-text-style": "reverse",
        "block-cursor-blurred-text-style": "underline",
        "input-cursor-text-style": "reverse",
        "input-selection-background": "ansi_cyan",
        "input-selection-foreground": "ansi_black",
        "scrollbar": "ansi_bright_black",
        "scrollbar-background": "ansi_default",
    }
    | {
        f"{cursor}-{layer}": "ansi_default"
        for cursor in ("block-cursor", "block-cursor-blurred", "input-cursor")
        for layer in ("foreground", "background")
    },
)


class _TextFilter(LineFilter):
    """Rewrites the text of everything drawn, borders and scroll bars included."""

    def __init__(self, is_fine: Callable[[str], bool], rewrite: Callable[[str], str]) -> None:
        super().__init__()
        self._is_fine = is_fine
        self._rewrite = rewrite

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if self._is_fine(segment.text) else Segment(self._rewrite(segment.text), segment.style)
            for segment in segments
        ]


class TerminalApp(App[Any], inherit_bindings=False):
    """Shows `screen` until it is dismissed or the user quits."""

    # Textual's palette offers screenshots, which write files, and themes, which change the colours.
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "quit", show=False, priority=True),
        Binding("ctrl+q", "quit_unless_shared", show=False, priority=True),
    ]
    CSS = "* { scrollbar-size: 1 1; }"

    def __init__(
        self,
        screen: Screen[Any] | None = None,
        *,
        ascii_only: bool = False,
        keymap: Keymap | None = None,
        theme: ThemeName = "dark",
    ) -> None:
        super().__init__(driver_class=TerminalDriver, ansi_color=True)
        self.keymap = keymap or bundled_keymap()
        self.ascii_only = ascii_only or not locale_is_utf8()
        self.no_color = bool(os.environ.get("NO_COLOR"))
        self.colour_theme = Theme(theme, depth=terminal_depth())
        self.is_shared = False
        """Others depend on this console."""
        self.rescue_hooks: list[Callable[[], None]] = []
        """Called once, to save work, on Ctrl+C, hang-up, termination or a crash."""
        self.animation_level = "none"
        self.register_theme(_THEME)
        self.set_reactive(App.theme, _THEME.name)
        self.stylesheet.set_variables(self.get_css_variables())
        self._first_screen = screen
        self._ready_screen: Screen[Any] | None = None
        self._line_filters: list[LineFilter] = [_TextFilter(str.isprintable, printable)]
        if self.ascii_only:
            self._line_filters.append(_TextFilter(str.isascii, to_ascii))
        self._colour_filter = NoColor() if self.no_color else PaletteFilter(self.colour_theme)
        self._line_filters.append(self._colour_filter)
        self._codes_for = cache(self._find_codes)

    def run_in_terminal(self, *, mouse: bool = True) -> Any:
        """Runs to the end and gives the result. A failure is raised once the terminal is restored."""
        require_terminal()
        sys.setswitchinterval(_THREAD_TURN_S)
        with silence():
            result = self.run(mouse=mouse)
        if self._exception is not None:
            raise self._exception
        if self.return_code:
            sys.exit(self.return_code)
        return result

    def get_line_filters(self) -> Sequence[LineFilter]:
        return self._line_filters

    def send_runs(self, runs: Iterable[tuple[int, int, Sequence[tuple[str, str]]]]) -> None:
        """Writes texts, each with its Rich style, at a column and a line, just as Textual would show them."""
        output, codes_for, last = [], self._codes_for, ""
        for x, y, pieces in runs:
            output.append(f"\x1b[{y + 1};{x + 1}H")
            for text, style in pieces:
                if text and (codes := codes_for(style)) is not last:
                    output.append(last := codes)
                shown = text if text.isprintable() else printable(text)
                output.append(to_ascii(shown) if self.ascii_only and not shown.isascii() else shown)
        if self._driver:
            self._begin_update()
            self._driver.write("".join(output) + _PLAIN_CODES)
            self._end_update()

    def _find_codes(self, style: str) -> str:
        segments = self._colour_filter.apply([Segment(" ", Style.parse(style))], TRANSPARENT)
        return _PLAIN_CODES + Strip(segments, 1).render(self.console).partition(" ")[0]

    def on_mount(self) -> None:
        asyncio.get_running_loop().call_later(_STARTING_S, gc.set_threshold, *_GC_THRESHOLDS)
        if self._first_screen is not None:
            self.push_screen(self._first_screen, self.exit)

    async def on_event(self, event: events.Event) -> None:
        """Hands over one key or click at a time, so that each reaches the screen that is then in front.

        Textual would queue a whole burst at the present screen, even if its first key closes that screen.
        """
        if not isinstance(event, events.Key | events.Paste | events.MouseEvent | Pan) or event.is_forwarded:
            await super().on_event(event)
            return
        if self.screen_stack and self.screen is not self._ready_screen:
            await self._wait_for_screen()
        if self._exit:
            return
        if isinstance(event, Pan):
            self.screen.post_message(event)
        else:
            await super().on_event(event)
        if isinstance(event, events.MouseUp) and self._mouse_down_widget:
            for receiver in self._mouse_down_widget.ancestors_with_self[:-1]:  # the last is this app
                await _caught_up(receiver)
        await self._wait_for_screen()

    async def _wait_for_screen(self) -> None:
        """Returns once the screen in front is open, and has dealt with all that it was sent."""
        while self.screen_stack and not self._exit and self._exception is None:
            screen = self.screen
            # A key goes from the focused widget to the screen, and the widget's answer goes the same way.
            for receiver in (screen.focused, screen) * 2 if screen.focused else (screen,):
                await _caught_up(receiver)
            await self._flush_next_callbacks()
            if not self.screen_stack or self.screen is screen is self._ready_screen:
                return
            self._ready_screen = screen

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if hasattr(event.widget, "cursor_blink"):
            event.widget.cursor_blink = False

    async def action_quit(self) -> None:
        self._rescue()
        self.exit()

    async def action_quit_unless_shared(self) -> None:
        """People press Ctrl+Q after Ctrl+S out of habit, and that must not end a lesson for everyone."""
        if not self.is_shared:
            await self.action_quit()

    def on_cut_off(self, message: CutOff) -> None:
        self._rescue()
        self.exit(return_code=128 + message.signal_number)

    def hand_back(self, screen: Screen[Any], result: object) -> None:
        """Gives a screen's result to its opener at once. In a rescue, `dismiss` would come too late."""
        for waiting in screen._result_callbacks:
            if waiting.callback:
                waiting.callback(result)

    def _rescue(self) -> None:
        while self.rescue_hooks:
            self.rescue_hooks.pop()()

    def _fatal_error(self) -> None:
        """Textual would print every local variable; `run_in_terminal` raises the error instead."""
        try:
            self._rescue()
        finally:
            self._close_messages_no_wait()


async def _caught_up(receiver: MessagePump) -> None:
    """Waits until it has handled the messages now in its queue, or has closed."""
    done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    if (task := receiver._task) and receiver.call_later(receiver.call_next, _finish, done):
        await asyncio.wait((done, task), timeout=_LONGEST_WAIT_S, return_when=asyncio.FIRST_COMPLETED)


def _finish(done: asyncio.Future[None]) -> None:
    """Textual inspects each callback's signature, which is slow for the built-in method."""
    done.set_result(None)


def require_terminal() -> None:
    streams = (sys.__stdin__, sys.__stdout__)
    if not all(stream is not None and stream.isatty() for stream in streams):
        raise InputError(
            "this needs a terminal, and input or output is not one",
            advice="Over SSH use 'ssh -t'. In a script use 'dispatch-tui simulate' or 'dispatch-tui draw'.",
        )
    if os.environ.get("TERM") == "dumb":
        raise InputError(
            "this terminal cannot move its cursor (TERM is 'dumb')",
            advice="Set TERM to your terminal's type, such as xterm.",
        )
