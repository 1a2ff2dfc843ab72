"""Textual's terminal driver, made to survive real terminals and dropped connections."""

from __future__ import annotations

import asyncio
import codecs
import os
import re
import select
import signal
import sys
from contextlib import suppress
from time import monotonic
from typing import Any, cast

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from dispatch_tui.tui.terminal.mouse import REPORTS_OFF, REPORTS_ON, MouseReader

ENDING_SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT)

# The kitty keyboard protocol renames keys, and focus reports redraw the screen. Without them every
# terminal behaves alike.
_UNWANTED_MODES = re.compile(r"\x1b\[(?:[<>]\d*u|\?1004[hl])")
# Where what follows begins no sequence, Esc was a key of its own. The parser would drop it.
_ESCAPE_KEY = re.compile(r"\x1b(?=[^\[O])")
_IDLE_POLL_S = 0.1
_BUSY_POLL_S = 0.02


class CutOff(Message):
    """The terminal has gone, or the process was told to end."""

    def __init__(self, signal_number: int) -> None:
        super().__init__()
        self.signal_number = signal_number


class _Output:
    """Drops what a closed terminal refuses. An error would leave the writer's queue full for ever."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self.writes_done = 0

    def write(self, data: bytes) -> None:
        with suppress(OSError):
            while data:
                select.select([], [self._descriptor], [])
                data = data[os.write(self._descriptor, data) :]
        self.writes_done += 1

    def flush(self) -> None:
        """Nothing is buffered."""


def _as_latin1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("dispatch-tui-latin1", _as_latin1)


class TerminalDriver(LinuxDriver):
    """Reads keys and the mouse, writes the screen, and turns a hang-up or a signal into a `CutOff`."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        assert sys.__stdout__ is not None
        self._screen_descriptor = sys.__stdout__.fileno()
        self._output = _Output(self._screen_descriptor)
        self._file = cast(Any, self._output)
        self._writes_queued = 0
        self._impatient: int | None = None
        """The same terminal, opened so that a write never waits. Another user's cannot be."""
        with suppress(OSError):
            flags = os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY
            self._impatient = os.open(os.ttyname(self._screen_descriptor), flags)

    def start_application_mode(self) -> None:
        loop = asyncio.get_running_loop()
        for number in ENDING_SIGNALS:
            loop.add_signal_handler(number, self._app.post_message, CutOff(number))
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def write(self, data: str) -> None:
        """At once, as far as the terminal has room. The writer's thread waits with the rest."""
        rest = b"" if _UNWANTED_MODES.fullmatch(data) else data.encode("utf-8", "replace")
        if rest and self._impatient is not None and self._writes_queued == self._output.writes_done:
            with suppress(OSError):
                rest = rest[os.write(self._impatient, rest) :]
        if rest:
            self._writes_queued += 1
            super().write(cast(str, rest))

    def close(self) -> None:
        super().close()
        if self._impatient is not None:
            os.close(self._impatient)
            self._impatient = None

    def send_message(self, message: Message) -> None:
        """Textual would start a task for each key."""
        self._loop.call_soon_threadsafe(self._app.post_message, message)

    def _enable_mouse_support(self) -> None:
        """Textual would ask for every movement."""
        if self._mouse:
            self.write(REPORTS_ON)

    def _enable_mouse_pixels(self) -> None:
        """Places stay in cells."""

    def _disable_mouse_support(self) -> None:
        if self._mouse:
            self.write(REPORTS_OFF)
            self.flush()

    def _get_terminal_size(self) -> tuple[int, int]:
        """Asks the terminal: COLUMNS and LINES go stale at the first resize."""
        try:
            width, height = os.get_terminal_size(self._screen_descriptor)
        except OSError:
            width = height = 0
        return width or 80, height or 24

    def run_input_thread(self) -> None:
        parser, mouse = XTermParser(), MouseReader()
        decode = codecs.getincrementaldecoder("utf-8")("dispatch-tui-latin1").decode
        wait_s = _IDLE_POLL_S
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], wait_s)[0]:
                data = self._read()
                if not data:
                    self.send_message(CutOff(signal.SIGHUP))
                    return
                wait_s = _BUSY_POLL_S
            else:
                data = b""
                self._send_keys(parser, decode(b"", True))  # a lone Latin-1 byte looks like the start of more
                wait_s = min(_IDLE_POLL_S, wait_s + 0.005)
            for piece in mouse.feed(data, monotonic()):
                if isinstance(piece, bytes):
                    self._send_keys(parser, decode(piece))
                elif self._mouse or isinstance(piece, events.Key):
                    self.process_message(piece)

    def _send_keys(self, parser: XTermParser, text: str) -> None:
        for index, piece in enumerate(_ESCAPE_KEY.split(text)):
            if index:
                self.process_message(events.Key("escape", "\x1b"))
            for message in (*(parser.feed(piece) if piece else ()), *parser.tick()):
                for part in _without_alt(message):
                    self.process_message(part)

    def _read(self) -> bytes:
        try:
            return os.read(self.fileno, 4096)
        except OSError:
            return b""


def _without_alt(message: Message) -> list[Message]:
    """Esc and a quick next key arrive as Alt with that key. Nothing uses Alt, so they are two keys."""
    if isinstance(message, events.Key) and message.key.startswith("alt+") and message.is_printable:
        character = message.character or ""
        key = character if character.isalnum() else message.key.removeprefix("alt+")
        return [events.Key("escape", "\x1b"), events.Key(key, character)]
    return [message]
