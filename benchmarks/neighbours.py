"""Whether every train still gets through once trains must be offered and accepted.

python -m benchmarks.neighbours [SEEDS]
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable

from dispatch_tui.application.messages import messages_for
from dispatch_tui.application.needs import open_needs
from dispatch_tui.application.opening import open_simulation
from dispatch_tui.application.prompts import open_prompts
from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.simulation.engine import Simulation

TARGETS = ("passing-loop", "branch-line", "terminus", "senohraby", "eight-platforms", "praha", "mill-lane")


def follow_the_prompts(sim: Simulation) -> None:
    """Says yes to every message, and sets each route that the console prompts."""
    while not sim.finished:
        answers = [message.yes.command for message in messages_for(sim) if message.is_waiting and message.yes]
        routes = [
            prompt.path for prompt in open_prompts(sim, open_needs(sim)) if prompt.path and prompt.is_due
        ]
        numbered = ((one, sim.route_commands.paths_between(one).index(one) + 1) for one in routes)
        commands = answers or [f"route {one.start_label} {one.end_label} {path}" for one, path in numbered]
        if not any(sim.do(command, ask_first=True).ok for command in commands):
            if sim.next_event_s is None:
                return
            sim.advance(sim.next_event_s)


def automatic(sim: Simulation) -> None:
    sim.do("auto")
    sim.run()


def every_other_area_staffed(sim: Simulation) -> None:
    for area in sim.railway.areas.names[::2]:
        sim.do(f"assign {area} {area}")
    follow_the_prompts(sim)


def every_area_staffed(sim: Simulation) -> None:
    for area in sim.railway.areas.names:
        sim.do(f"assign {area} {area}")
    follow_the_prompts(sim)


def every_signal_repeating(sim: Simulation) -> None:
    for signal, label in sim.names.labels("signal").items():
        for route in sim.station.routes_from[signal][:1]:
            sim.do(f"repeat {label} {route.end_label}")
    follow_the_prompts(sim)


WAYS: tuple[Callable[[Simulation], None], ...] = (
    automatic,
    follow_the_prompts,
    every_other_area_staffed,
    every_area_staffed,
    every_signal_repeating,
)


def main(seeds: int = 10) -> None:
    for way in WAYS:
        counts: Counter[str] = Counter()
        for target in TARGETS:
            for seed in range(1, seeds + 1):
                way(sim := open_simulation(target, RunOptions(seed=seed, neighbours=True)))
                counts.update(runs=1, finished=sim.finished, deadlocks=sim.totals.deadlocks)
                if not sim.finished:
                    print(f"  unfinished: {target}, seed {seed}")
        print(way.__name__.replace("_", " "), dict(counts))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
