"""Runs a search in a process of its own, so that it never holds the interpreter that takes the keys."""

from __future__ import annotations

import gc
import os
import signal
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn
lazy from multiprocessing.connection import Connection, Pipe

_POLL_S = 0.02
_NICENESS = 5
"""A search gives way to the keys, and to the other users of a shared machine."""


class SearchFailed(Exception):
    """The other process raised, or was ended from outside."""


class Fork:
    """A copy of this process that runs `serve`, which has this process's data without any being sent.

    `serve` may only compute and use its connection: it has no files, and must import nothing.
    """

    def __init__(self, serve: Callable[[Connection], None]) -> None:
        self.is_idle = False
        """It has given its last answer, and was alive then."""
        self._connection, theirs = Pipe()
        with theirs, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # The child takes no lock of another thread.
            if (child := os.fork()) == 0:
                _run_alone(serve, theirs)
        self._child = child

    def send(self, pickled: bytes) -> None:
        self.is_idle = False
        self._connection.send_bytes(pickled)

    def answers(self, is_cancelled: Callable[[], bool]) -> Iterator[Any]:
        """What it passes to `send_answers`."""
        while not (self.is_idle or is_cancelled()):
            try:
                if not self._connection.poll(_POLL_S):
                    continue
                kind, value = self._connection.recv()
            except EOFError, OSError:
                raise SearchFailed("its process was ended") from None
            self.is_idle = kind != "value"
            if kind == "error":
                raise SearchFailed(value)
            if kind == "value":
                yield value

    def end(self) -> None:
        self._connection.close()
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self._child, signal.SIGKILL)
            os.waitpid(self._child, 0)


def in_own_process[T](produce: Callable[[], Iterable[T]], is_cancelled: Callable[[], bool]) -> Iterator[T]:
    """Yields what `produce` yields in a `Fork`. It blocks, so call it from a thread."""
    fork = Fork(partial(send_answers, produce))
    try:
        yield from fork.answers(is_cancelled)
    finally:
        fork.end()


def send_answers(produce: Callable[[], Iterable[object]], connection: Connection) -> None:
    try:
        for value in produce():
            connection.send(("value", value))
        connection.send(("end", None))
    except Exception as error:
        connection.send(("error", repr(error)))


def _run_alone(serve: Callable[[Connection], None], connection: Connection) -> NoReturn:
    try:
        # The parent's handlers would save its run, and its files would keep the terminal open.
        signal.set_wakeup_fd(-1)
        for number in signal.valid_signals():
            if callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)
        os.closerange(0, connection.fileno())
        os.closerange(connection.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
        gc.freeze()  # A collection would copy every page that is shared.
        os.nice(_NICENESS)
        serve(connection)
    finally:
        os._exit(0)
