"""The re-planner's proposals as plain data, for a person to read, check and accept."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from dispatch_tui.advice.replan.moves import Instruction, made_on, tried_on
from dispatch_tui.advice.replan.projection import Projector
from dispatch_tui.advice.replan.reversals import growing_lists, whole_list
from dispatch_tui.advice.replan.search import BUDGET_AT_NEWS, Proposal, Replanner
from dispatch_tui.advice.settings import Settings
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.state import State
from dispatch_tui.words import duration

NOTHING_TO_DO = "Doing nothing is best: no change found is worth its cost"

_CLEARLY_BETTER = 1.25
"""How many times more a new proposal must gain to displace the one that is being shown."""


@dataclass(frozen=True, slots=True)
class PlanOutcome:
    """What is foreseen on one side of a piece of advice."""

    start: State
    """Running it forward gives the rest."""
    delays_s: dict[str, float]
    """The delay added to each train."""
    missed: list[tuple[str, str]]
    """The onward train and the feeder of each connection that is missed."""
    stuck: list[str]


@dataclass(frozen=True, slots=True)
class PlanAdvice:
    """One piece of advice: its moves, its reason, and what follows without and with it."""

    moves: tuple[Instruction, ...]
    words: str
    reason: str
    saves_s: float
    changes_s: dict[str, float]
    """The delay that each train gains, or with a minus loses, the greatest saving first."""
    before: PlanOutcome
    after: PlanOutcome

    @classmethod
    def of(cls, found: Proposal) -> PlanAdvice:
        before, after = (
            PlanOutcome(side.start.state, side.delays_s, side.missed, side.stuck)
            for side in (found.before, found.after)
        )
        return cls(
            found.moves, found.in_words(), _reason(found), found.saves_s, found.changes_s, before, after
        )

    @property
    def commands(self) -> list[str]:
        return [move.command for move in self.moves]

    def track_for(self, train: str) -> str | None:
        return next(
            (move.place for move in self.moves if (move.verb, move.train) == ("platform", train)), None
        )

    def refusal(self, simulation: Simulation) -> str:
        """Why its moves can no longer all be made. Empty where they can."""
        try:
            made_on(simulation, self.moves)
        except Refusal as refusal:
            return str(refusal)
        return ""

    def as_json(self) -> dict[str, Any]:
        return {
            "advice": self.words,
            "reason": self.reason,
            "commands": self.commands,
            "saves_s": round(self.saves_s, 1) + 0.0,
            "changes_s": {train: round(by_s, 1) for train, by_s in self.changes_s.items()},
        }


def advise_on_plan(simulation: Simulation, settings: Settings) -> list[PlanAdvice]:
    """Each holds once those before it have been carried out. With none, doing nothing is best."""
    proposals = Replanner(BUDGET_AT_NEWS, settings).proposals(simulation)
    return [PlanAdvice.of(found) for found in whole_list(proposals, settings)]


def improving_advice(
    simulation: Simulation,
    settings: Settings,
    shown: tuple[Instruction, ...] = (),
    pause: Callable[[], None] = lambda: None,
) -> Iterator[tuple[PlanAdvice, ...]]:
    """The whole advice, again each time that the search has bettered it.

    The moves that are being `shown` stay first, with fresh figures, unless others are clearly better.
    """
    proposals = Replanner(BUDGET_AT_NEWS, settings, pause).proposals(simulation)
    if (first := next(proposals, None)) is None:
        return
    if shown and shown != first.moves and (kept := _if_nearly_as_good(shown, first, settings)):
        first, proposals = kept, Replanner(BUDGET_AT_NEWS, settings, pause).proposals(kept.after.start)
    for so_far in growing_lists(chain([first], proposals), settings):
        yield tuple(map(PlanAdvice.of, so_far))


def _if_nearly_as_good(
    moves: tuple[Instruction, ...], rival: Proposal, settings: Settings
) -> Proposal | None:
    base = rival.before
    if (start := tried_on(base.start, moves)) is None:
        return None
    after = Projector.unmetered(settings, start).project(start)
    holds_its_own = (base.cost_s - after.cost_s) * _CLEARLY_BETTER >= base.cost_s - rival.after.cost_s
    return Proposal(moves, base, after) if holds_its_own else None


def _reason(found: Proposal) -> str:
    """The worst of what would happen without it."""
    before, after = found.before, found.after
    if freed := [train for train in before.stuck if train not in after.stuck]:
        return f"Otherwise {', '.join(freed)} cannot get out"
    kept = [
        f"the passengers from {pair[1]} miss {pair[0]}" for pair in before.missed if pair not in after.missed
    ]
    harms = [*_worst_delay(found), *kept[:1]]
    return f"Otherwise {', and '.join(harms)}" if harms else "The change of track is no longer needed"


def _worst_delay(found: Proposal) -> list[str]:
    """That of the train which gains most, with what it would wait for. Empty where none gains."""
    train, by_s = next(iter(found.changes_s.items()), ("", 0.0))
    if by_s >= 0:
        return []
    words = f"{train} loses {duration(-by_s)} more"
    if cause := _wait_spared(found, train):
        words += f", waiting for {cause}"
        # Where neither train is in the advice, one more link shows what it has to do with them.
        named = {number for move in found.moves for number in (move.train, move.other) if number}
        if named.isdisjoint((train, cause)) and (root := _wait_spared(found, cause)) in named:
            words += f", which waits for {root}"
    return [words]


def _wait_spared(found: Proposal, train: str) -> str:
    """Whom the train would wait for longer without the moves. Empty where there is nobody."""
    spared_s: dict[str, float] = {}
    for side, sign in ((found.before, 1), (found.after, -1)):
        for wait, waited_s in side.waits_s.items():
            if wait.train == train:
                what = "its portion " if wait.is_for_portion(side.start) else "the passengers from "
                cause = what * wait.is_connection + wait.other
                spared_s[cause] = spared_s.get(cause, 0.0) + sign * waited_s
    return max((cause for cause in spared_s if spared_s[cause] > 0), key=spared_s.__getitem__, default="")
