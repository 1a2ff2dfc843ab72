"""Opens, draws and works the reference stations from OpenStreetMap, under the independent judge.

Each gets 40 generated trains on 10 seeds, with random delays and automatic route setting. The seeds take
turns between the two rule sets, and between the planned tracks and Saaty's advice. It fails
on a broken drawing rule, a platform without its number, a train left, a deadlock or a breach.
`BENCHMARK_SEEDS=2` runs fewer.
"""

from __future__ import annotations

import os
import resource
import subprocess
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from benchmarks.drawing_quality import quality_of
from dispatch_tui.application.targets import TargetSpec, load_network
from dispatch_tui.diagram.layout import lay_out
from dispatch_tui.diagram.model import Diagram
from dispatch_tui.drill.policy import policy_for
from dispatch_tui.formats.osm.choice import MapChoice
from dispatch_tui.interlocking.derive import build_station
from dispatch_tui.interlocking.rules import BRITISH, CZECH
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.scenario.random_disturbances import generate_delays
from dispatch_tui.simulation.traffic import generate_timetable
from tests.diagram.rules import check_drawing
from tests.safety.judge import Judge
from tests.support import SHARED
from tests.terminal import product

TRAINS = 40
SEEDS = range(1, int(os.environ.get("BENCHMARK_SEEDS", 10)) + 1)
POLICIES = ("planned", "planned", "saaty", "saaty")
REPLANNED_TRAINS = 20
COLUMNS = 160


class ReferenceStation(NamedTuple):
    file: str
    at: tuple[float, float]
    platform_tracks: tuple[int, ...]

    @property
    def target(self) -> TargetSpec:
        return TargetSpec(str(SHARED / "osm" / self.file), part=MapChoice(at=self.at))


STATIONS = (
    ReferenceStation("de-bad-hersfeld.osm.gz", (50.8696, 9.7163), (1, 2, 3, 4, 6)),
    ReferenceStation("de-aachen.osm.gz", (50.7681, 6.0919), (1, 2, 3, 6, 7, 8, 9)),
    ReferenceStation("de-cologne.osm.pbf", (50.9430, 6.9587), (*range(1, 12),)),
    ReferenceStation("de-cologne.osm.pbf", (50.9410, 6.9746), (1, 2, 4, 5, 7, 8, 9, 10)),
    ReferenceStation(
        "ch-zurich-hb.osm.gz", (47.3779, 8.5390), (*range(3, 19), 21, 22, *range(31, 35), *range(41, 45))
    ),
    ReferenceStation("gb-london-south.osm.gz", (51.5028, -0.1128), (*range(1, 25),)),
    ReferenceStation("fi-helsinki.osm.gz", (60.1713, 24.9415), (1, *range(5, 17))),
    ReferenceStation("li-liechtenstein.osm.gz", (47.2005, 9.5419), (1, 2)),
)


def processor_s(work: Callable[[], object]) -> float:
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def opening_s(reference: ReferenceStation) -> float:
    """The processor time of a whole process that reads the map, derives the routes and plans 12 trains."""
    at = ",".join(map(str, reference.at))
    command = product("simulate", reference.target.name, "--at", at, "--until", "07:00")
    times_s = []
    for _ in range(3):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times_s.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return median(times_s)


def unnumbered(reference: ReferenceStation, station: Station, diagram: Diagram) -> list[int]:
    """The platform tracks at which no train can call, or whose number is not on the panel."""
    served = {track.label for track in station.tracks.values() if track.platform}
    labels = (label for label in diagram.labels if label.kind in ("track", "platform"))
    shown = {number for label in labels for number in label.text.strip("[]↑↓").split("/")}
    return [number for number in reference.platform_tracks if str(number) not in served & shown]


def judged_run(railway: Railway, seed: int) -> Simulation:
    """Raises at a breach."""
    timetable = generate_timetable(railway, seed, TRAINS)
    sim = Simulation.start(railway, timetable, generate_delays(timetable, seed), automatic=True)
    sim.policy = policy_for(POLICIES[seed % len(POLICIES)])
    Judge(sim).watch_to_the_end(every_s=60)
    return sim


def replanning_s(railway: Railway) -> float:
    """The processor time of a whole run that the re-planner works."""
    timetable = generate_timetable(railway, 2, REPLANNED_TRAINS)
    sim = Simulation.start(railway, timetable, generate_delays(timetable, 2), automatic=True)
    sim.policy = policy_for("replan")
    return processor_s(sim.run)


def measure(reference: ReferenceStation) -> bool:
    network = load_network(reference.target)
    station = build_station(network)
    check_drawing(network)
    diagram = check_drawing(network, width=COLUMNS)
    missing, quality = unnumbered(reference, station, diagram), quality_of(diagram)
    railways = (Railway(station, BRITISH), Railway(station, CZECH))
    totals = [judged_run(railways[seed % 2], seed).totals for seed in SEEDS]
    completed, deadlocks = sum(each.completed for each in totals), sum(each.deadlocks for each in totals)
    row = (
        network.name,
        f"{len(network.signals)} ({sum(signal.proposed for signal in network.signals.values())})",
        len(station.routes),
        f"{quality.width} x {quality.height}",
        f"{opening_s(reference):.1f}",
        f"{processor_s(lambda: build_station(network)):.2f}",
        f"{processor_s(lambda: lay_out(network, COLUMNS)):.2f}",
        f"{replanning_s(railways[1]):.1f}",
        completed,
        deadlocks,
    )
    print("|", " | ".join(map(str, row)), "|", *(f"no platform {number}" for number in missing), flush=True)
    return completed == TRAINS * len(SEEDS) and not deadlocks and not missing


def main() -> None:
    columns = ("station", "signals (proposed)", "routes", "panel", "open, s", "routes, s", "layout, s")
    print("|", " | ".join((*columns, "re-planning, s", "completed", "deadlocks")), "|\n" + "|---" * 10 + "|")
    failures = sum(not measure(reference) for reference in STATIONS)
    print(f"Re-planning at praha: {replanning_s(Railway(TargetSpec('praha').station(), CZECH)):.1f} s")
    if failures:
        raise SystemExit(f"{failures} stations did not hold.")
