"""Works out the `replan` policy's answers off the screen's thread, while the simulated clock waits."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import field
from functools import partial
from typing import NamedTuple

from dispatch_tui.advice.policies import ReplanPolicy
from dispatch_tui.application.background import InBackground
from dispatch_tui.application.forked import SearchFailed
from dispatch_tui.application.search_process import SearchProcess
from dispatch_tui.application.session import Session
from dispatch_tui.interlocking.event import Event
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import CommandGiven, TimetableChanged


class _Answer(NamedTuple):
    commands: list[str]
    words: str
    """Those of its first proposal."""


@dataclass(slots=True)
class _Review:
    sim: Simulation
    at_s: float
    answers: list[_Answer] = field(default_factory=list)
    is_done: bool = False


@dataclass(slots=True)
class _AnswerSource:
    """A policy that hands each review to a function."""

    answer: Callable[[Simulation, bool], _Answer]

    def choose(self, simulation: Simulation, train: str) -> str | None:
        return None

    def review(self, simulation: Simulation, *, has_news: bool) -> list[str]:
        return self.answer(simulation, has_news).commands


class ReviewWorker:
    """Runs a copy through each moment of review first, and gives the run the answers that the copy got.

    So the run never stops in the middle of a moment, and its events are those of a run with no screen.
    """

    def __init__(
        self,
        session: Session,
        in_background: InBackground,
        on_answer: Callable[[], object],
    ) -> None:
        """`in_background` lends it a thread, from which `on_answer` is called."""
        self.last_done = ""
        """The advice that was last carried out."""
        self._session = session
        self._in_background = in_background
        self._on_answer = on_answer
        self._policy: ReplanPolicy | None = None
        self._stand_in = _AnswerSource(self._answer)
        self._job: _Review | None = None
        self._process = SearchProcess()
        session.pace.is_ready_for = self.is_ready_for
        session.listeners.append(self._hear)

    def is_ready_for(self, time_s: float) -> bool:
        """Whether the next event, due then, can happen with no search. If it cannot, the search is begun."""
        sim = self._session.sim
        if isinstance(sim.policy, ReplanPolicy):
            self._policy, sim.policy = sim.policy, self._stand_in
        if sim.policy is not self._stand_in or not sim.may_review_at(time_s):
            return True
        job = self._job
        if job is None or job.sim is not sim or job.at_s != time_s:
            job = self._job = _Review(sim, time_s)
            self._in_background(partial(self._work, job, sim.copy()))
        return job.is_done

    def stop(self) -> None:
        self._job = None
        self._process.close()

    def _hear(self, event: Event) -> None:
        if isinstance(event, CommandGiven | TimetableChanged):
            self._job = None

    def _answer(self, sim: Simulation, has_news: bool) -> _Answer:
        job = self._job
        if job and job.answers and job.sim is sim and job.at_s == sim.now_s:
            answer = job.answers.pop(0)
        else:
            answer = _search(self._policy, sim, has_news)
        if answer.words and sim is self._session.sim:
            self.last_done = answer.words
        return answer

    def _work(self, job: _Review, twin: Simulation) -> None:
        question = partial(_rehearse, self._policy, job.at_s)
        with suppress(SearchFailed, OSError):  # The run then searches for itself, to the same answer.
            job.answers = list(self._process.answers(twin, question, lambda: self._job is not job))
        job.is_done = True
        if self._job is job:
            self._on_answer()


def _search(policy: ReplanPolicy | None, sim: Simulation, has_news: bool) -> _Answer:
    assert policy
    found = policy.proposals(sim, has_news=has_news)
    return _Answer(
        [move.command for one in found for move in one.moves], found[0].in_words() if found else ""
    )


def _rehearse(policy: ReplanPolicy | None, time_s: float, twin: Simulation, _: object) -> list[_Answer]:
    answers: list[_Answer] = []

    def search_and_note(sim: Simulation, has_news: bool) -> _Answer:
        answers.append(_search(policy, sim, has_news))
        return answers[-1]

    twin.policy = _AnswerSource(search_and_note)
    twin.advance(time_s)
    return answers
