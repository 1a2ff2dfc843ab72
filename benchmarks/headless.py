"""A busy day with no screen, beside SUMO on the same track and trains, and beside ten such days."""

from __future__ import annotations

import csv
import json
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.sumo import write_scenario
from dispatch_tui.application.opening import open_simulation
from dispatch_tui.application.run_options import RunOptions, TimetableSource
from dispatch_tui.formats.bundled import STATIONS
from dispatch_tui.simulation.clock import TrainOffer
from dispatch_tui.words import DAY_S
from tests.support import REAL_FILES, ROOT
from tests.terminal import product

REPEATS = 7
DAYS = 10


def timed(command: list[str]) -> tuple[float, str]:
    start_s = time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return time.perf_counter() - start_s, output


def many_days(folder: Path) -> Path:
    with (STATIONS / "timetables" / "busy-day.csv").open() as file:
        rows = list(csv.DictReader(file))
    with (path := folder / "days.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        for day in range(DAYS):
            for row in rows:
                times = {
                    key: f"{int(row[key][:2]) + 24 * day}{row[key][2:]}" for key in ("arrival", "departure")
                }
                writer.writerow(row | times | {"train": f"{day + 1}{row['train']}"})
    return path


def live_state_kb(timetable: Path) -> list[int]:
    """At each noon, without the trains that are still to come."""

    choices = RunOptions(timetable=TimetableSource(timetable), undisturbed=True)
    sim, sizes = open_simulation("busy-day", choices), []
    for day in range(DAYS):
        sim.advance((day + 0.5) * DAY_S)
        state = sim.state.copy()
        state.expected, state.clock.timers = (
            {},
            [timer for timer in state.clock.timers if not isinstance(timer.due, TrainOffer)],
        )
        sizes.append(round(len(pickle.dumps(state)) / 1000))
    return sizes


def compiled_build(folder: Path) -> list[str] | None:
    """What to put before a command, to have it run on the compiled engine."""
    if not shutil.which("cc"):
        return None
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder, ROOT]
    print(f"Compiling the engine: {timed(['env', 'DISPATCH_TUI_COMPILE=1', *install])[0]:.0f} s", flush=True)
    return ["env", f"PYTHONPATH={folder}"]


def in_turns(commands: dict[str, list[str]]) -> tuple[dict[str, float], dict[str, str]]:
    """The median time and the output of each, after one round that is not counted."""
    first, *rounds = [{name: timed(each) for name, each in commands.items()} for _ in range(REPEATS + 1)]
    times_s = {name: median(one[name][0] for one in rounds) for name in commands}
    return times_s, {name: output for name, (_, output) in first.items()}


def busy_day(builds: dict[str, list[str]], folder: Path) -> None:
    ours = product("simulate", "busy-day", "--undisturbed", "--platforms", "planned", "--json")
    sumo = write_scenario(open_simulation("busy-day", RunOptions(undisturbed=True)), folder)
    days = many_days(folder)
    commands = {name: [*start, *ours] for name, start in builds.items()}
    times_s, outputs = in_turns({**commands, "sumo": sumo, "ten": [*ours, "--timetable", str(days)]})
    assert len({outputs[name] for name in builds}) == 1
    assert [json.loads(outputs[name])["completed"] for name in ("plain", "ten")] == [600, 600 * DAYS]
    assert "Inserted: 600" in outputs["sumo"] and "Running: 0" in outputs["sumo"], outputs["sumo"]
    for name in builds:
        ratio = times_s[name] / times_s["sumo"]
        print(f"One day, {name}: {times_s[name]:.2f} s, SUMO {times_s['sumo']:.2f} s, ratio {ratio:.2f}")
    print(f"Ten days: {times_s['ten']:.2f} s, ratio to one day {times_s['ten'] / times_s['plain']:.1f}")
    print(f"Live state at each noon: {', '.join(map(str, live_state_kb(days)))} kB")


def generated_traffic(builds: dict[str, list[str]]) -> None:
    early = product("simulate", "senohraby", "--until", "07:10", "--json", "--trains")
    few_s, many_s = in_turns({count: [*early, count] for count in ("1000", "100000")})[0].values()
    print(f"Until 07:10: {few_s:.2f} s with 1,000 trains, {many_s:.2f} s with 100,000")
    if (grid := REAL_FILES / "r2-generated-15x15.xml").exists():
        ours = product("simulate", grid, "--trains", 12, "--json")
        for name, time_s in in_turns({name: [*start, *ours] for name, start in builds.items()})[0].items():
            print(f"12 trains on {grid.stem}, {name}: {time_s:.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        builds: dict[str, list[str]] = {"plain": []}
        if compiled := compiled_build(Path(folder, "compiled")):
            builds["compiled"] = compiled
        busy_day(builds, Path(folder))
        generated_traffic(builds)
