"""Makes a room or a class of an opened shift, or of the folder in which a class was saved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from dispatch_tui.application.drill_session import DrillSession
from dispatch_tui.application.pace import Pace
from dispatch_tui.application.targets import save_at
from dispatch_tui.drill.hints import HintLevel
from dispatch_tui.drill.room_record import RoomRecord
from dispatch_tui.drill.shift import Shift
from dispatch_tui.drill.snapshot import Snapshot
from dispatch_tui.errors import InputError
from dispatch_tui.formats.files import unwritable
from dispatch_tui.interlocking.event import Listener
from dispatch_tui.records import dataclass
from dispatch_tui.room.class_room import ClassRoom
from dispatch_tui.room.hosted_run import HostedRun
from dispatch_tui.room.room import Room
from dispatch_tui.storage.saves import SaveSummary, write_save
from dispatch_tui.storage.store import SaveStore, new_stem

CLASS_START = ".start.save"
"""In a class's folder: what each newcomer gets a copy of. Hidden, so that `debrief` takes it for nobody's."""


@dataclass(frozen=True)
class RoomOptions:
    """The instructor's choices for the whole room."""

    store: SaveStore
    hints: HintLevel = "all"
    speed: float | None = None
    paused: bool = False
    listeners_for: Callable[[str | None], list[Listener]] = lambda _: []
    """Who hears the events of a trainee's copy, or with None of the room's one railway."""


def open_room(shift: Shift, source: Path, options: RoomOptions) -> Room:
    shift.drill = replace(shift.drill, lesson=())  # A lesson follows one person's keys.
    shift.room = replace(shift.room or RoomRecord(), is_own_copy=False)
    return Room(_hosted(shift, options.store, source, options, None), options.hints)


def open_class(shift: Shift, source: Path, options: RoomOptions) -> ClassRoom:
    """Where `source` is the start of a saved class, each trainee's copy is taken up where it was."""
    is_reopened = source.name == CLASS_START
    folder = source.parent.absolute() if is_reopened else options.store.folder / new_stem(shift.drill.name)
    first = _hosted(
        _twin_of(shift), SaveStore(folder=folder), source, replace(options, listeners_for=lambda _: []), None
    )

    def copy_for(trainee: str) -> HostedRun:
        if not (folder / CLASS_START).exists():
            _keep_start(shift, folder)
        twin = _twin_of(shift)
        twin.room, own = RoomRecord(is_own_copy=True), replace(options, speed=first.session.pace.speed)
        return _hosted(twin, SaveStore(trainee, folder=folder), source, own, trainee)

    copies = {}
    for name in sorted(path.name for path in folder.glob("trainees/*/")):
        store = SaveStore(name, folder=folder)
        if kept := max((*store.unfinished(), *store.results()), key=lambda one: one.saved_at, default=None):
            if (saved := save_at(kept.path)) is None or name not in (saved.room or RoomRecord()).trainees():
                raise InputError(f"is not {name}'s run in this class", file=kept.path, advice="Move it away.")
            own = Snapshot.of(saved).shift(railway=shift.sim.railway)
            copies[name] = _hosted(own, store, kept.path, replace(options, paused=True), name)
    return ClassRoom(first, options.hints, folder, copy_for, copies)


def _twin_of(shift: Shift) -> Shift:
    return Snapshot.of(shift).shift(is_resumed=shift.is_resumed, railway=shift.sim.railway)


def _keep_start(shift: Shift, folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"the class's folder {unwritable(folder, error).cause}") from None
    write_save(folder / CLASS_START, Snapshot.of(shift), SaveSummary.of(shift))


def _hosted(
    shift: Shift, store: SaveStore, source: Path, options: RoomOptions, trainee: str | None
) -> HostedRun:
    shift.use_policy("planned")  # Every seat would repeat a policy's searches.
    session = DrillSession(
        shift, Pace(options.speed or shift.drill.speed, paused=options.paused), store, source
    )
    session.listeners += options.listeners_for(trainee)
    return HostedRun(session)
