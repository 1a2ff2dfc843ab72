"""One person's run of a drill: the simulation, how it began, and the record of what has happened."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import field, replace
from math import inf

from dispatch_tui.drill.fidelity import faithful_until_s
from dispatch_tui.drill.playback import Playback
from dispatch_tui.drill.policy import policy_for
from dispatch_tui.drill.record import Order, Record
from dispatch_tui.drill.recorder import Recorder
from dispatch_tui.drill.reference import ReferenceSearch
from dispatch_tui.drill.result import Result
from dispatch_tui.drill.room_record import RoomRecord
from dispatch_tui.drill.scenario import Drill
from dispatch_tui.drill.time_limit import TimeLimitedSimulation
from dispatch_tui.errors import InputError
from dispatch_tui.interlocking.event import Event
from dispatch_tui.network.model import Finding
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.state import State
from dispatch_tui.timetable.plan import Plan
from dispatch_tui.timetable.services import Timetable
from dispatch_tui.words import clock


@dataclass(frozen=True, slots=True)
class InitialState:
    """The first moment. With the record's orders it gives every later one, for replay and rewind."""

    timetable: Timetable
    state: State


@dataclass(slots=True)
class Shift:
    """One person's run of a drill. It can be saved, replayed, rewound and scored."""

    drill: Drill
    sim: Simulation
    opening: InitialState
    record: Record = field(default_factory=Record)
    rewinds: int = 0
    lesson_step: int = 0
    is_resumed: bool = False
    result: Result | None = None
    """Ask `result_of` for it, which settles it once the run is over."""
    room: RoomRecord | None = None
    """None for a run that one person works with no instructor."""
    timetable_findings: tuple[Finding, ...] = ()
    """What was assumed or doubtful when its timetable was read. A save does not keep them."""
    reference_search: ReferenceSearch = field(default_factory=ReferenceSearch)
    """A rewound shift shares it, since it depends only on the first moment."""
    _twin: Shift | None = field(default=None, init=False)
    _replay_checks: dict[tuple[float, int], float] = field(default_factory=dict, init=False)
    """What `faithful_until_s` found, by the time and the number of orders when it was asked."""

    def __post_init__(self) -> None:
        if self.drill.ends_s:
            self.sim = TimeLimitedSimulation(self.sim, self.drill.ends_s)

    @classmethod
    def begin(cls, drill: Drill, sim: Simulation, findings: tuple[Finding, ...] = ()) -> Shift:
        return cls(drill, sim, InitialState(sim.timetable, sim.state.copy()), timetable_findings=findings)

    def keep_record(self) -> Recorder:
        """A run that nobody will score or save does without."""
        listeners = self.sim.journal.listeners
        if self.drill.lesson and self._follow_lesson not in listeners:
            listeners.insert(0, self._follow_lesson)  # so that a screen finds the lesson already moved on
        return Recorder(self.sim, self.record)

    def _follow_lesson(self, event: Event) -> None:
        """What a train has done it may not do again, so a trainee who is ahead takes the lesson along."""
        for index, step in list(enumerate(self.drill.lesson))[self.lesson_step :]:
            is_meant = event.data.get("train") == step.train if step.train else index == self.lesson_step
            if step.event == event.kind and is_meant:
                self.lesson_step = index + 1
                return

    @property
    def policy(self) -> str:
        return next((order.policy for order in reversed(self.record.orders) if order.policy), "planned")

    def use_policy(self, name: str) -> None:
        if name != self.policy:
            self.record.orders.append(Order(self.sim.now_s, policy=name))
        self.sim.policy = policy_for(name)

    @property
    def is_over(self) -> bool:
        sim = self.sim
        return (
            bool(self.result)
            or (sim.finished and sim.totals.trains > 0)
            or sim.now_s >= (self.drill.ends_s or inf)
        )

    @property
    def why_practice(self) -> str:
        """Says why a drill with pass marks will be neither passed nor failed, if that is so."""
        if self.drill.is_retry:
            return "it was played on from a run that was over"
        was_marked = self.result is not None and self.result.verdict != "practice"
        policies = (order.policy for order in self.record.orders if order.policy not in ("", "planned"))
        if not was_marked and (policy := next(policies, "")):
            return f"the policy '{policy}' made decisions in it"
        return next((one.text for one in self.record.incidents if one.kind == "altered"), "")

    @property
    def is_marked(self) -> bool:
        """Whether it will be passed or failed."""
        return self.drill.marks is not None and not self.why_practice

    @property
    def used_automatic(self) -> bool:
        """Whether automatic route setting has had any of the work."""
        return self.opening.state.automatic or any(one.kind == "handover" for one in self.record.incidents)

    def has_seen(self, at_s: float, command: str) -> bool:
        """Whether a script's line is past, so that one script serves before and after a save."""
        return at_s < self.sim.now_s or Order(at_s, command) in self.record.orders

    def playback(self) -> Playback:
        """The run from its first moment, which repeats the orders as its clock reaches them."""
        opening = self.opening
        return Playback(self.sim.railway, Plan(opening.timetable), opening.state.copy(), self.record.orders)

    @property
    def faithful_until_s(self) -> float:
        """How far a replay shows what really happened. Only a run from a save can fall short of infinity."""
        if not self.is_resumed:
            return inf
        if (moment := (self.sim.now_s, len(self.record.orders))) not in self._replay_checks:
            self._replay_checks[moment] = faithful_until_s(self.playback(), self.sim, self.record)
        return self._replay_checks[moment]

    @property
    def replay_warning(self) -> str:
        """Says why the run cannot be shown again to its end, if it cannot."""
        if (until_s := self.faithful_until_s) == inf:
            return ""
        is_partly = until_s > self.opening.state.clock.now_s
        extent = f" after {clock(until_s, seconds=True)}" if is_partly else ""
        return f"This run cannot be replayed{extent}: the version that saved it worked differently"

    def rewound(self, to_s: float) -> Shift:
        """A shift to play on from that moment. Orders given at that very moment are undone too."""
        if to_s > self.faithful_until_s:
            raise InputError(self.replay_warning)
        replay, record = self.playback(), Record()
        replay.orders = [order for order in replay.orders if order.at_s < to_s or order.policy]
        Recorder(replay, record)
        replay.advance(to_s)
        record.orders = replay.orders[: replay.carried_out]
        drill = replace(self.drill, is_retry=True) if self.is_over else self.drill
        return replace(
            self,
            drill=drill,
            sim=replay.copy(),
            record=record,
            rewinds=self.rewinds + 1,
            result=None,
            room=self.room and self.room.rewound(to_s),
        )

    def _automatic_start(self) -> Simulation:
        state = self.opening.state.copy()
        state.automatic, state.handed, state.automatic_areas = True, {}, {}
        return Simulation(self.sim.railway, Plan(self.opening.timetable), state)

    def replanner_orders(self, pause: Callable[[], None] = lambda: None) -> tuple[Order, ...]:
        """For the whole run. The first call may take seconds, unless they are stored with the result."""
        if self.result and self.result.reference:
            return self.result.reference.orders
        return self.reference_search.orders(self._automatic_start, self.drill.ends_s or inf, pause)

    def left_to_replanner(self, until_s: float = inf) -> Shift:
        """The reference run, with its record, to its end or to that time. It replays like any other shift."""
        twin = Shift.begin(replace(self.drill, marks=None, lesson=()), self._automatic_start())
        Recorder(twin.sim, twin.record, notes_advice=False)
        for order in self.replanner_orders():
            if order.at_s <= until_s:
                twin.sim.advance(order.at_s)
                twin.sim.do(order.command)
        if until_s < inf:
            twin.sim.advance(until_s)
        else:
            twin._run_out()
        return twin

    def _run_out(self) -> None:
        self.sim.run()
        if self.drill.ends_s and not self.is_over:
            self.sim.advance(self.drill.ends_s)

    def left_to_automatic(self) -> Shift:
        """The same trains and disturbances so far, with every route automatic and no track changed."""
        if self._twin is None:
            self._twin = Shift.begin(self.drill, self._automatic_start())
            self._twin.keep_record()
        if self.is_over:
            self._twin._run_out()
        else:
            self._twin.sim.advance(self.sim.now_s)
        return self._twin
