"""A second process that stays, and answers one question after another about a run."""

from __future__ import annotations

import mmap
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from threading import Lock
from time import monotonic
lazy from multiprocessing.connection import Connection

from dispatch_tui.application.forked import Fork, SearchFailed, send_answers
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.timetable.plan import Plan

type Question[T] = Callable[[Simulation, Callable[[], None]], Iterable[T]]
"""Is given a run, and a function to call often, which raises once the answer is no longer wanted."""

_TO_BREAK_OFF_S = 0.2
"""A search that takes longer to stop is ended together with its process."""


class SearchProcess:
    """After a fork, each page of memory costs its next use a fault, which trebles the time of a redraw.

    So this forks only once for a railway and its timetable, and then sends the state with each question.
    """

    def __init__(self) -> None:
        self._turn = Lock()
        self._fork: Fork | None = None
        self._knows: tuple[Railway, Plan] | None = None
        self._is_unwanted = mmap.mmap(-1, 1)
        """One byte that both processes see."""
        self._is_closed = False

    def answers[T](
        self, twin: Simulation, question: Question[T], is_cancelled: Callable[[], bool]
    ) -> Iterator[T]:
        """It blocks, so call it from a thread. `question` is pickled, and is bound as in `in_own_process`."""
        with self._turn:
            if is_cancelled():
                return
            self._is_closed, self._is_unwanted[0] = False, False
            fork = self._ask(twin, pickle.dumps((twin.state, twin.itineraries.demands, question)))
            try:
                yield from fork.answers(is_cancelled)
            finally:
                self._is_unwanted[0] = True
                if self._is_closed or not _has_broken_off(fork):
                    self._end()

    def close(self) -> None:
        """Frees its memory, until the next question. A search that is under way must be cancelled too."""
        self._is_closed = True
        if self._turn.acquire(blocking=False):
            self._end()
            self._turn.release()

    def _ask(self, twin: Simulation, message: bytes) -> Fork:
        if self._fork and self._knows == (twin.railway, twin.plan):
            with suppress(OSError):  # It has been ended from outside.
                self._fork.send(message)
                return self._fork
        self._end()
        self._knows = twin.railway, twin.plan
        self._fork = fork = Fork(partial(self._serve, *self._knows))
        fork.send(message)
        return fork

    def _end(self) -> None:
        fork, self._fork = self._fork, None
        if fork:
            fork.end()

    def _serve(self, railway: Railway, plan: Plan, connection: Connection) -> None:
        def stop_if_unwanted() -> None:
            if self._is_unwanted[0]:
                raise SearchFailed("it is no longer wanted")

        while True:
            state, demands, question = connection.recv()
            twin = Simulation(railway, plan, state)
            twin.itineraries.demands.update(demands)
            send_answers(partial(question, twin, stop_if_unwanted), connection)


def _has_broken_off(fork: Fork) -> bool:
    deadline = monotonic() + _TO_BREAK_OFF_S
    with suppress(SearchFailed):
        for _ in fork.answers(lambda: monotonic() > deadline):
            pass
    return fork.is_idle
