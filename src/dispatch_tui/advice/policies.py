"""Platform policies for the simulation: each method, making the decisions by itself."""

from __future__ import annotations

from dispatch_tui.advice.adviser import advise_from
from dispatch_tui.advice.expectations import Expectations
from dispatch_tui.advice.lookahead import best_track
from dispatch_tui.advice.replan.reversals import whole_list
from dispatch_tui.advice.replan.search import BUDGET_AT_NEWS, BUDGET_BETWEEN, Proposal, Replanner
from dispatch_tui.advice.settings import DEFAULTS, LOOKAHEAD, NEAREST, PLANNED, POLICIES, REPLAN, Settings
from dispatch_tui.errors import InputError
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.hooks import PlatformPolicy
from dispatch_tui.words import suggestion


@dataclass(frozen=True, slots=True)
class MethodPolicy:
    """Every method is asked about the same trains, at the same moments, and chooses among the same tracks."""

    method: str
    settings: Settings

    def choose(self, simulation: Simulation, train: str) -> str | None:
        view = Expectations(simulation)
        if self.method == PLANNED or not view.needs_decision(train):
            return None
        advice = advise_from(view, train, self.settings)
        if advice is None:
            return None
        best = (
            best_track(simulation, advice) if self.method == LOOKAHEAD else advice.rankings[self.method].best
        )
        return None if best is None or best == advice.current else advice.tracks[best].id


@dataclass(frozen=True, slots=True)
class NearestPolicy:
    """The rule of thumb to compare the others with: the nearest track that is free for the whole stay."""

    settings: Settings

    def choose(self, simulation: Simulation, train: str) -> str | None:
        view = Expectations(simulation)
        advice = advise_from(view, train, self.settings) if view.needs_decision(train) else None
        if advice is None:
            return None
        free = (advice.tracks[track] for track, (a, b, _, d) in advice.matrix.items() if a == b == 1 and d)
        best = min(free, key=lambda track: abs(track.order - advice.arrival.planned.order), default=None)
        return best.id if best and best.label != advice.current else None


@dataclass(frozen=True, slots=True)
class ReplanPolicy:
    """Carries out all that the re-planner proposes."""

    settings: Settings

    def choose(self, simulation: Simulation, train: str) -> str | None:
        return None

    def review(self, simulation: Simulation, *, has_news: bool) -> list[str]:
        return [move.command for one in self.proposals(simulation, has_news=has_news) for move in one.moves]

    def proposals(self, simulation: Simulation, *, has_news: bool) -> list[Proposal]:
        search = Replanner(BUDGET_AT_NEWS if has_news else BUDGET_BETWEEN, self.settings)
        return list(whole_list(search.proposals(simulation), self.settings))


def policy_named(name: str) -> PlatformPolicy[Simulation]:
    if name not in POLICIES:
        raise InputError(f"there is no platform policy '{name}'", advice=suggestion(name, POLICIES))
    if name == REPLAN:
        return ReplanPolicy(DEFAULTS)
    return NearestPolicy(DEFAULTS) if name == NEAREST else MethodPolicy(name, DEFAULTS)
