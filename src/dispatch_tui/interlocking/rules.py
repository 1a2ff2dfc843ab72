"""The times and speeds in which railways differ."""

from __future__ import annotations

from dispatch_tui.records import dataclass

_BARRIER_MARGIN_S = 2.0


@dataclass(frozen=True, slots=True)
class RuleSet:
    """One railway's times, lengths and speeds for signalling."""

    name: str
    switch_s: float
    """How long a switch takes to move, unless the station says."""
    approach_lock_s: float
    """How long a route stays locked when it is cancelled in front of a train."""
    shunt_approach_lock_s: float
    overlap_m: float
    overlap_release_s: float
    """How long a train must have stood before its overlap is freed."""
    shunt_kmh: float
    on_sight_kmh: float
    """The speed on a call-on route, or past a signal at stop."""
    barriers_down_s: float = 0.0
    """From the first warning to the road until its barriers are down. At 0, crossings are not worked."""
    barriers_up_s: float = 8.0
    walking_kmh: float = 10.0
    """The speed over a level crossing that has failed."""
    winding_s: float = 240.0
    """How long it takes to reach a failed switch, wind it by hand and clamp it."""
    wrong_line_kmh: float = 80.0
    clamped_kmh: float = 25.0
    """The speed over a switch that has been wound by hand."""
    degraded_working: bool = False
    """Every fault, and the wrong line, needs a written order. Automatic route setting gives them too."""

    @property
    def barrier_warning_s(self) -> float:
        """How long before a train needs them barriers are called. They may first have to finish rising."""
        return self.barriers_up_s + self.barriers_down_s + _BARRIER_MARGIN_S


CZECH = RuleSet("czech", 4.0, 180.0, 60.0, 50.0, 20.0, 30.0, 30.0, barriers_down_s=30.0)
BRITISH = RuleSet("british", 5.0, 120.0, 30.0, 180.0, 40.0, 25.0, 25.0, barriers_down_s=24.0, walking_kmh=5.0)
RULE_SETS = {rules.name: rules for rules in (CZECH, BRITISH)}
