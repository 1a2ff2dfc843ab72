"""Makes the saves in this folder, and notes in facts.json what this version says of each.

It goes through many runs, and keeps each moment that sets a field which no earlier one did. Format 2 is
released, so its saves stand for what users have, and stay as they are. Copy this for the next format.

    PYTHONPATH=. python tests/storage/format-2/make.py
"""

import gzip
import json
import tempfile
from dataclasses import replace
from pathlib import Path
from random import Random

from dispatch_tui.application.opening import open_shift
from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.drill.room_record import MarkedMoment, Posting, RoomRecord
from dispatch_tui.drill.scenario import Drill
from dispatch_tui.drill.shift import Shift
from dispatch_tui.drill.snapshot import Snapshot
from dispatch_tui.interlocking.derive import build_station
from dispatch_tui.interlocking.rules import CZECH
from dispatch_tui.network.model import StatedRoute
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.clock import PlanReview, RestrictionChange
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.state import HoldOrder
from dispatch_tui.storage import saves
from dispatch_tui.storage.conversion import to_json
from dispatch_tui.storage.schema.shift import SavedSnapshot
from dispatch_tui.timetable.services import Connection, Timetable
from tests.layouts import DETAILED, network_from
from tests.simulation.careless_operator import DEEDS, LAYOUTS, CarelessOperator, railway_and_trains
from tests.storage import released

HERE = Path(__file__).parent
SCHEMA = json.loads((HERE.parent / "format-2.schema.json").read_text())


def begin(drill, **options):
    shift = open_shift(drill, RunOptions(**options))
    shift.keep_record()
    return shift


def moments_of(name, shift, every_s=25):
    while not shift.is_over and shift.sim.next_event_s is not None:
        yield name, shift
        shift.sim.advance(max(shift.sim.next_event_s, shift.sim.now_s + every_s))
    yield name, shift


def first_release():
    for name in released.FACTS:
        yield name, saves.read_save(released.unpacked(f"{name}.save"), Path(name))


def drills():
    for name in ("portions", "level-crossing", "neighbours", "single-line-working"):
        shift = begin(name)
        shift.sim.do("auto")
        yield from moments_of(name, shift)


def room():
    shift = begin("neighbours")
    now_s, area = shift.sim.now_s, next(iter(shift.sim.names.labels("area").values()))
    shift.drill = replace(shift.drill, is_retry=True, hints="needs")
    shift.room = RoomRecord(
        (Posting(now_s, "Ann", (area,), True, True),), (MarkedMoment(now_s, "Look"),), True
    )
    for order in (f'assign "{area}" Ann', f'tell "Mind the gap" "{area}"'):
        shift.sim.do(order, by="Ann")
    yield from moments_of("room", shift)


def stated_details():
    """What only some files state."""
    network = network_from(DETAILED)
    siding = next(way for way in network.junctions["p"].passages if not way.straight)
    network = replace(
        network,
        closed_tracks=("siding",),
        barred_moves=((siding.a, siding.b),),
        signals=network.signals | {"B": replace(network.signals["B"], proposed=True)},
        markers=network.markers | {"Vk": replace(network.markers["Vk"], max_throw_s=11.0)},
        stated_routes={"r": StatedRoute("r", "R", "A", "B", speed_kmh=60.0)},
    )
    sim = Simulation.start(Railway(build_station(network), CZECH), Timetable())
    yield "details", Shift.begin(Drill("own", "Details"), sim)


def regulated_line():
    """Trains with several calls, under the re-planner, with news that it has yet to review."""
    planned = open_shift("crossing", RunOptions()).sim
    first, second, *rest = planned.timetable.services
    first = replace(first, calls=(replace(first.calls[0], leaves_as="77"), *first.calls[1:]))
    link = Connection(first.number, second.number, feeder_call=1, onward_call=1)
    sim = Simulation.start(planned.railway, Timetable((first, second, *rest), (link,)))
    signal = next(iter(sim.station.network.signals))
    sim.restrictions.plan(
        RestrictionChange("reminder", signal, note="Staff on the line"), sim.now_s + 9000, 60
    )
    shift = Shift.begin(Drill("own", "Regulated"), sim)
    shift.keep_record()
    shift.use_policy("replan")
    sim.advance(sim.now_s + 60)
    # A run seldom pauses with either of these, so they are put in directly.
    sim.clock.after(1.0, PlanReview(has_news=True))
    sim.state.holds.append(HoldOrder(rest[0].number, second.number, signal, 1))
    sim.do(f"remove {next(iter(sim.trains))}", by="Ann")
    yield "regulated", shift


def careless_runs():
    for seed in range(60):
        operator = CarelessOperator(
            Random(seed), *railway_and_trains(seed % LAYOUTS), neighbours=seed % 2 > 0
        )
        shift = Shift.begin(Drill("own", "Careless"), operator.sim)
        shift.keep_record()
        for step in range(80):
            operator.dice.choice(DEEDS)(operator)
            if step % 8 == 0:
                operator.have_a_route_repeat()
                operator.answer_the_telephone()
            if step % 4 == 0:
                yield "careless", shift


def saved(shift):
    with tempfile.TemporaryDirectory() as folder:
        saves.write_save(path := Path(folder, "run.save"), Snapshot.of(shift), saves.SaveSummary.of(shift))
        return path.read_bytes()


def collect():
    """Moments that between them set every field, each as its name, its save and the fields that it sets."""
    lacking, found = released.all_fields(SCHEMA), []
    for runs in (drills, room, stated_details, regulated_line, first_release, careless_runs):
        for name, shift in runs():
            fields = released.fields_set(to_json(SavedSnapshot, Snapshot.of(shift)), SCHEMA)
            if fields & lacking:
                lacking -= fields
                found.append((name, saved(shift), fields))
            if not lacking:
                return found
    raise SystemExit(f"No run sets these fields. Add one that does: {sorted(lacking, key=str)}")


def main():
    assert saves.FORMAT == 2, "format 2 has been released"
    found = collect()
    for one in list(found):  # a later save may have made an earlier one needless
        if one[2] <= set().union(*(other[2] for other in found if other is not one)):
            found.remove(one)
    for old in HERE.glob("*.save.gz"):
        old.unlink()
    lines = []
    for number, (name, data, _) in enumerate(found, 1):
        name = f"{number:02}-{name}"
        (HERE / f"{name}.save.gz").write_bytes(gzip.compress(data, mtime=0))
        shift = saves.read_save(data, Path(name))
        facts = released.facts_of(shift, shift.sim.totals.as_json()) | released.later_facts_of(shift)
        lines.append(f"{json.dumps(name)}: {json.dumps(facts)}")
    (HERE / "facts.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print(f"Wrote {len(found)} saves.")


if __name__ == "__main__":
    main()
