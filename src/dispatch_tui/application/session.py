"""One running railway, which any number of screens or sockets can watch and drive."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import NamedTuple, cast

from dispatch_tui.application.holdups import awaiting_leave
from dispatch_tui.application.messages import has_messages, messages_for
from dispatch_tui.application.needs import open_needs
from dispatch_tui.application.pace import Pace
from dispatch_tui.application.prompts import Prompt, entry_held_up, open_prompts
from dispatch_tui.drill.hints import HintLevel
from dispatch_tui.interlocking.event import Event, Listener
from dispatch_tui.simulation.box_events import DriverCalled, NoteSent
from dispatch_tui.simulation.commands.language import Outcome
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import AlarmRaised, CommandGiven, DelayAnnounced, Repaired
from dispatch_tui.simulation.trace import Tracer
from dispatch_tui.timetable.services import Timetable
from dispatch_tui.words import printable

BLIND_SKIP_S = 60.0
"""How far one skip goes with no hints."""
_LOG_LINES = 1000
_TRACES_KEPT = 20
"""Of trains that have left."""


class LogEntry(NamedTuple):
    """One line of the operator's log."""

    time_s: float
    text: str
    kind: str
    """That of the event, or "problem" or "note" for what is outside the railway."""


class Alarm(NamedTuple):
    """Something wrong on the railway, which stands until it is acknowledged."""

    time_s: float
    message: str
    at: str | None
    train: str | None


class Session:
    """Owns a simulation's clock, log and alarms, and takes its orders. It knows nothing of its viewers."""

    def __init__(self, sim: Simulation, pace: Pace) -> None:
        self.sim = sim
        self.pace = pace
        self.listeners: list[Listener] = []
        """They hear the events of whichever simulation is current."""
        self.log: deque[LogEntry] = deque(maxlen=_LOG_LINES)
        """Newest first."""
        self.alarms: deque[Alarm] = deque(maxlen=_LOG_LINES)
        self.revision = 0
        """Rises with every event, so that what is worked out from the state can be kept until then."""
        self.tracer = Tracer(sim, most_left=_TRACES_KEPT)
        self._has_news = False
        self._answers: dict[str, object] = {}
        self._answered_for: object = None
        self._prompts: tuple[object, list[Prompt]] = None, []
        sim.listen(self._hear)

    @property
    def is_over(self) -> bool:
        """Whether the clock has stopped for good."""
        return False

    def start(self) -> None:
        """Lets the first moment happen, once the listeners are in place and the policy is ready."""
        if self.pace.is_ready_for(self.sim.now_s):
            self.advance_to(self.sim.now_s)

    def tick(self) -> None:
        """Catches up with real time. Who calls it, and how often, changes nothing."""
        self.pace.run(self.sim)
        self._after_change()

    def advance_to(self, time_s: float) -> None:
        self.sim.advance(time_s)
        self._after_change()

    def toggle_pause(self) -> None:
        self.pace.pause(not self.pace.paused or self.is_over)

    def skip(self, hints: HintLevel = "all") -> None:
        """Runs ahead to the next announcement or alarm, or need. With no hints, a minute stands for that."""
        self._has_news = False
        if self.is_over:
            return
        if hints == "none":
            self.pace.skip(lambda: self._has_news, self.sim.now_s + BLIND_SKIP_S)
            return
        known = self.urgent_needs()

        def has_cause_to_stop() -> bool:
            nonlocal known
            before, known = known, self.urgent_needs()
            return self._has_news or not known <= before

        self.pace.skip(has_cause_to_stop)

    def kept[Answer](self, name: str, work_out: Callable[[], Answer]) -> Answer:
        """An answer that costs a jam check, which is worked out again only once something has happened."""
        if (basis := (self.revision, self.sim.steps)) != self._answered_for:
            self._answered_for, self._answers = basis, {}
        if name not in self._answers:
            self._answers[name] = work_out()
        return cast(Answer, self._answers[name])

    def prompts(self) -> list[Prompt]:
        if (moment := (self.revision, self.sim.steps, self.sim.now_s)) != self._prompts[0]:
            needs = open_needs(self.sim)
            urgent = [need.train.number for need in needs if need.urgent]
            self._prompts = moment, self.kept(f"prompts {urgent}", lambda: open_prompts(self.sim, needs))
        return self._prompts[1]

    def urgent_needs(self) -> set[str]:
        """A name for each thing that wants attention now. Under automatic working, that is each train."""
        if self.sim.state.automatic and not self.sim.staffing.is_divided:
            return set(self.sim.trains)
        names = {"queue"} if entry_held_up(self.sim) else set()
        names |= {f"{number} leave" for number in awaiting_leave(self.sim)}
        if has_messages(self.sim):
            names |= {message.key for message in messages_for(self.sim) if message.is_waiting}
        for prompt in self.prompts():
            name = f"{prompt.need.train.number} {prompt.need.route.start}"
            names |= {name, f"{name} free"} if prompt.is_due else {name} if prompt.need.urgent else set()
        return names

    def order(self, command: str, *, by: str | None = None, ask_first: bool = False) -> Outcome:
        """Carries out one line of the command language. `by` is its author."""
        outcome = self.sim.do(command, by=by, ask_first=ask_first)
        self._after_change()
        return outcome

    def change_timetable(self, timetable: Timetable) -> None:
        self.sim.change_timetable(timetable)
        self._after_change()

    def acknowledge_alarm(self) -> None:
        self.alarms.popleft()

    def log_problem(self, text: str) -> None:
        self.log.appendleft(LogEntry(self.sim.now_s, printable(text), "problem"))

    def log_note(self, text: str) -> None:
        self.log.appendleft(LogEntry(self.sim.now_s, printable(text), "note"))

    def _go_back_to(self, sim: Simulation) -> None:
        """Carries on from an earlier moment of the same run."""
        self.sim.journal.listeners.remove(self._hear)
        self.sim = sim
        self.tracer.go_back_to(sim)
        self.revision += 1
        self.log = deque((entry for entry in self.log if entry.time_s <= sim.now_s), _LOG_LINES)
        self.alarms = deque((alarm for alarm in self.alarms if alarm.time_s <= sim.now_s), _LOG_LINES)
        sim.listen(self._hear)

    def _after_change(self) -> None:
        if self.is_over:
            self.pace.pause(True)

    def _hear(self, event: Event) -> None:
        self.revision += 1
        self._has_news |= isinstance(event, AlarmRaised | DelayAnnounced | Repaired | DriverCalled | NoteSent)
        told = event.in_words(self.sim.station)
        if isinstance(event, CommandGiven) and event.by and event.understood:
            told = f"{event.by}: {told or event.text}"
        if told:
            self.log.appendleft(LogEntry(event.t, told, event.kind))
        if isinstance(event, AlarmRaised) and all(alarm.message != event.message for alarm in self.alarms):
            self.alarms.append(Alarm(event.t, event.message, event.at, event.train))
        for listener in self.listeners:
            listener(event)
