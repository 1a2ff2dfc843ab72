"""The policy that a run's record names. The planned tracks need none, nor the import of the advice."""

from __future__ import annotations

from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.hooks import PlatformPolicy
lazy from dispatch_tui.advice.policies import policy_named


def policy_for(name: str) -> PlatformPolicy[Simulation] | None:
    return None if name == "planned" else policy_named(name)
