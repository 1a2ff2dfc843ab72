"""The event log: one JSON object a line, written as it happens."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from contextlib import suppress
from io import FileIO
from pathlib import Path

from dispatch_tui.errors import InputError
from dispatch_tui.formats.files import unwritable
from dispatch_tui.formats.overwrite_guard import protect, refuse_input
from dispatch_tui.interlocking.event import Event

_BATCH_BYTES = 8192


class EventLog:
    """Writes a run's events to a file. If that fails, the log ends at a whole line and the run goes on.

    An existing file is emptied only when there is something to put in it. With `live`, each line reaches
    the file at once, for someone who is following it.
    """

    def __init__(self, path: Path, *, live: bool = False) -> None:
        self.path = path
        self.failure: InputError | None = None
        self.on_failure: Callable[[InputError], None] = lambda _: None
        self._batch_bytes = 0 if live else _BATCH_BYTES
        self._pending = bytearray()
        self._whole_bytes = 0
        try:
            self._file = None if os.path.isfile(path) else FileIO(path, "w")
        except OSError as error:
            raise unwritable(path, error) from None
        if self._file:
            protect(path)  # While it is empty, nothing else shows that a save must not replace it.

    def __enter__(self) -> EventLog:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if self.failure is None and (self._file or error_type is None):
            self._flush()
        if self._file:
            with suppress(OSError):
                self._file.close()

    def write(self, event: Event) -> None:
        if self.failure is None:
            self._pending += f"{json.dumps(event.as_json())}\n".encode()
            if len(self._pending) > self._batch_bytes:
                self._flush()

    def _flush(self) -> None:
        data, done = bytes(self._pending), 0
        self._pending.clear()
        try:
            if self._file is None:
                refuse_input(self.path)
                self._file = FileIO(self.path, "w")
            while done < len(data):
                done += os.write(self._file.fileno(), data[done:])
            self._whole_bytes += done
        except InputError as error:
            self._fail(error.cause)
        except OSError as error:
            if self._file and done:
                with suppress(OSError):
                    self._file.truncate(self._whole_bytes + data.rfind(b"\n", 0, done) + 1)
            self._fail(unwritable(self.path, error).cause)

    def _fail(self, cause: str) -> None:
        self.failure = InputError(cause, file=self.path, advice="The event log is cut short; the run is not.")
        self.on_failure(self.failure)
