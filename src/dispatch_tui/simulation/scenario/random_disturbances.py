"""Makes delays and failures from a seed."""

from __future__ import annotations

from random import Random

from dispatch_tui.interlocking.failures import EQUIPMENT_FAILURES
from dispatch_tui.interlocking.station import Station
from dispatch_tui.simulation.clock import FailureKind
from dispatch_tui.simulation.scenario.disturbances import Delay, Failure
from dispatch_tui.timetable.services import Timetable

_REPAIR_MIN = (4, 12)


def generate_delays(
    timetable: Timetable, seed: int, *, share: float = 0.3, mean_s: float = 360.0
) -> tuple[Delay, ...]:
    """Whole minutes, for about that share of the trains, and always for one of the first three."""
    random = Random(f"delays {seed}")
    services = sorted(timetable.services, key=lambda service: service.entry_s or service.calls[0].arrival_s)
    certain = random.randrange(1, 3) if len(services) > 2 else len(services) - 1
    delays = []
    for index, service in enumerate(services):
        is_late = random.random() < share and index > 0
        delay_s = min(120 + random.expovariate(1 / max(mean_s - 120, 1)), 5 * mean_s)
        if is_late or (index == certain and share > 0):
            # The first is kept short, so that a newcomer sees the train that they have placed arrive.
            delay_s = min(delay_s, mean_s) if index == certain else delay_s
            delays.append(
                Delay(service.number, round(delay_s / 60) * 60.0, 1800.0 if index == certain else 600.0)
            )
    return tuple(delays)


def generate_failures(station: Station, timetable: Timetable, seed: int, count: int) -> tuple[Failure, ...]:
    """Of equipment that train routes use, or of a train, while trains are about. All are repaired."""
    random = Random(f"failures {seed}")
    routes = [route for route in station.routes.values() if route.kind == "train"] if count else []
    equipment: dict[FailureKind, list[str]] = {
        kind: [id for route in routes for id in failure.used_by(station, route)]
        for kind, failure in EQUIPMENT_FAILURES.items()
    }
    kinds: list[FailureKind] = ["train", *(kind for kind, ids in equipment.items() if ids)]
    failures = []
    for _ in range(count if timetable.services else 0):
        kind, service = random.choice(kinds), random.choice(timetable.services)
        target = service.number if kind == "train" else random.choice(equipment[kind])
        at_s = float(round(random.uniform(service.entry_s or 0.0, service.exit_s or 0.0)))
        failures.append(Failure(kind, target, at_s, random.randint(*_REPAIR_MIN) * 60.0))
    return tuple(failures)
