"""A host's `--events`: one log for a room, and one for each trainee of a class."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from dispatch_tui.errors import InputError
from dispatch_tui.formats.event_log import EventLog
from dispatch_tui.formats.files import check_outputs
from dispatch_tui.interlocking.event import Listener


class EventLogs:
    """Opens the logs. One that fails is reported to the instructor, and its run goes on."""

    def __init__(self, path: Path | None) -> None:
        self.warn: Callable[[str], None] = lambda _: None
        self._path = path
        if path:
            check_outputs(path)

    def listeners_for(self, trainee: str | None) -> list[Listener]:
        """A trainee's name is added to the file's, as in events-anna.jsonl."""
        if self._path is None:
            return []
        path = self._path.with_stem(f"{self._path.stem}-{trainee}") if trainee else self._path
        try:
            log = EventLog(path, live=True)
        except InputError as error:
            if trainee is None:
                raise
            self.warn(f"{trainee} has no event log: it {error.cause}")
            return []
        log.on_failure = lambda error: self.warn(f"The event log has stopped: it {error.cause}")
        return [log.write]
