"""What `simulate` prints: its totals, and why any train did not finish."""

from __future__ import annotations

from collections.abc import Iterator

import click
lazy from rich.table import Table

from dispatch_tui.cli.output import print_json, report_console
from dispatch_tui.interlocking.event import Event
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import Deadlocked
from dispatch_tui.simulation.unfinished import Unfinished, explain, unfinished_trains
from dispatch_tui.words import clock, duration, printable

_MOST_NAMED = 12


class SimulationReport:
    """Prints how a run went. Make it beforehand, since a deadlock may have been cleared by the end."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._deadlocks: list[tuple[float, list[Unfinished]]] = []
        simulation.listen_to_trains(self._hear)

    def print_json(self) -> None:
        left = unfinished_trains(self._simulation)
        for line in self._explanations(left):
            click.echo(printable(line), err=True)
        jams = [
            {"t": round(at_s, 1), "trains": [train._asdict() for train in trains]}
            for at_s, trains in self._deadlocks
        ]
        more = {"unfinished": [train._asdict() for train in left], "jams": jams}
        print_json({**self._simulation.totals.as_json(), **more})

    def print_text(self) -> None:
        simulation, totals = self._simulation, self._simulation.totals
        table = Table(box=None, show_header=False)
        table.add_row("Trains completed", f"{totals.completed} of {totals.trains}")
        table.add_row("Delay on leaving", f"{duration(totals.total_delay_s)} min")
        table.add_row("Delay added here", f"{duration(totals.added_delay_s)} min")
        table.add_row("Track changes", str(totals.track_changes))
        table.add_row("Missed connections", str(totals.missed_connections))
        table.add_row("Deadlocks", str(totals.deadlocks))
        if simulation.trains:
            table.add_row("Still here", " ".join(simulation.trains))
        console = report_console()
        console.print(
            f"{simulation.station.network.name}, at {clock(simulation.now_s, seconds=True)}", style="bold"
        )
        console.print(table)
        for line in self._explanations(unfinished_trains(simulation)):
            console.print(printable(line), soft_wrap=True)

    def _hear(self, event: Event) -> None:
        if isinstance(event, Deadlocked):
            simulation = self._simulation
            trains = [explain(simulation, simulation.trains[number]) for number in event.trains]
            self._deadlocks.append((event.t, trains))

    def _explanations(self, left: list[Unfinished]) -> Iterator[str]:
        for at_s, trains in self._deadlocks:
            if any(train.train not in self._simulation.trains for train in trains):
                yield f"Deadlock at {clock(at_s, seconds=True)}, since cleared:"
                yield from map(_line, trains)
        if left:
            yield "Not finished:"
            yield from (_line(train) for train in left if train.cause != "not_due")
        if coming := [train.train for train in left if train.cause == "not_due"]:
            unplanned = self._simulation.totals.trains - len(self._simulation.timetable.services)
            named = coming[:_MOST_NAMED]
            later = len(coming) - len(named) + max(unplanned, 0)
            yield f"  Not yet due: {' '.join(named)}" + f", and {later} more" * (later > 0)


def _line(train: Unfinished) -> str:
    return f"  Train {train.train}, {train.place}: {train.reason}"
