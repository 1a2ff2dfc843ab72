"""The train list: where each train is going, how late it is, and what it needs next."""

from __future__ import annotations

from functools import partial

from rich.cells import cell_len

from dispatch_tui.advice.expectations import LATE_S
from dispatch_tui.application.holdups import awaiting_leave, holdup_of
from dispatch_tui.drill.running_delay import added_delay_s
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.forecast import Outlook
from dispatch_tui.timetable.services import Service
from dispatch_tui.tui.screens.console.panels import Panel
from dispatch_tui.tui.screens.console.picker import Choice
from dispatch_tui.tui.screens.console.state import ConsoleState
from dispatch_tui.tui.screens.console.subjects import Subject, train_subject
from dispatch_tui.tui.screens.console.train_order import ORDERS, TrainFacts
from dispatch_tui.tui.screens.console.train_status import next_step, note_on_coming, whereabouts
from dispatch_tui.tui.widgets.rows import (
    BAD,
    FAINT,
    NOTICE,
    PLAIN,
    STRONG,
    URGENT,
    Clickable,
    Piece,
    Row,
    columns,
    under_cursor,
    width_of,
)
from dispatch_tui.words import clock, suggestion

_OUTLOOK_KEPT_S = 1.0
_HEADINGS = ("Train", "From", "Track", "To", "Planned", "Late", "Now", "Next")
_LEAST_WIDTHS = (6, 5, 6, 3, 9, 5, 9)
"""With room for the mark of the order in each heading."""
_ROWS_FOR_HEADINGS = 5


class TrainList(Panel):
    """The panel of trains that are here or to come."""

    title = "Trains"
    hints = (
        ("confirm", "route"),
        ("platform", "track"),
        ("follow", "follow"),
        ("auto", "auto"),
        ("manual", "manual"),
        ("menu", "menu"),
        ("sort", "sort"),
    )

    def __init__(self, console: ConsoleState) -> None:
        super().__init__(console)
        self.ascii_only = False
        self.selected: str | None = None
        self._outlooks: dict[str, tuple[object, float, float, Outlook]] = {}
        self._coming: dict[str, tuple[Service, float, TrainFacts]] = {}
        """For each train to come, its facts and the service and delay that they follow from."""
        self._coming_by_time: list[tuple[float, str]] = []
        self._listed_for: tuple[int, float, str, bool] | None = None
        self._numbers: list[str] = []
        self._rows: dict[str, Row] = {}
        self._here: dict[str, TrainFacts] = {}
        self._order, self._is_reversed = "next", False
        self._top = 0
        self._drawn: list[str | None] = []
        """The train in each row."""
        self._lined_up: tuple[object, list[Row]] = None, []
        self._widths = list(_LEAST_WIDTHS)
        """Columns only ever widen, so that they stand still."""

    def numbers(self) -> list[str]:
        """In the chosen order. It is worked out again only when the railway or the order has changed."""
        basis = (self.console.session.revision, self.console.sim.now_s, self._order, self._is_reversed)
        if basis != self._listed_for:
            if self._listed_for is None or basis[0] != self._listed_for[0]:
                self._note_coming()
            self._listed_for, self._numbers, self._rows = basis, self._sorted(), {}
        return self._numbers

    def _note_coming(self) -> None:
        sim, before = self.console.sim, self._coming
        self._coming = {}
        for number, delay_s in sim.state.expected.items():
            service, kept = sim.roster.service(number), before.get(number)
            is_same = kept and kept[0] is service and kept[1] == delay_s
            self._coming[number] = (
                kept if kept and is_same else (service, delay_s, self._facts_of_coming(number))
            )
        if self._coming != before:
            self._coming_by_time = sorted(
                (kept[2].expected_s, number) for number, kept in self._coming.items()
            )

    def _sorted(self) -> list[str]:
        sim = self.console.sim
        self._here = here = {number: self._facts(number) for number in sim.trains}
        first = [prompt.need.train.number for prompt in self.console.prompts if prompt.need.urgent]
        if self.console.hint_level != "none":
            first += [n for n, train in sim.trains.items() if n not in first and holdup_of(sim, train)]
        others = [(facts.expected_s, number) for number, facts in here.items() if number not in first]
        numbers = first + [number for _, number in sorted(self._coming_by_time + others)]
        if key := ORDERS[self._order].key:
            numbers.sort(key=lambda number: key(here.get(number) or self._coming[number][2]))
        return numbers[::-1] if self._is_reversed else numbers

    def sort(self, column: str = "") -> None:
        if not column:
            choices = [Choice(name, name, order.summary) for name, order in ORDERS.items()]
            self.console.pick("Sort trains", choices, lambda it: self.sort(it.value), start_at=self._order)
        elif (name := column.lower()) in ORDERS:
            self._order, self._is_reversed = name, name == self._order and not self._is_reversed
            self.console.say(f"Trains: {ORDERS[name].summary}" + ", reversed" * self._is_reversed)
        else:
            self.console.say(f"The trains cannot be sorted by '{column}'. {suggestion(name, ORDERS)}", BAD)

    def outlook(self, number: str) -> Outlook:
        """Working one out drives the train to its exit, so it is kept for a moment while the clock runs."""
        session = self.console.session
        sim, now = session.sim, session.pace.ticked_at
        train = sim.trains.get(number)
        if train is None:
            return sim.forecast.outlook(number)
        basis: tuple[object, ...] = (id(train), id(train.service), train.next_call, train.standing_at)
        if session.pace.paused:  # No later tick would put an old one right.
            basis += (session.revision, sim.now_s)
        kept = self._outlooks.get(number)
        if (
            kept is None
            or kept[0] != basis
            or (kept[1] != sim.now_s and not 0 < now - kept[2] < _OUTLOOK_KEPT_S)
        ):
            self._outlooks = {other: entry for other, entry in self._outlooks.items() if other in sim.trains}
            kept = self._outlooks[number] = (basis, sim.now_s, now, sim.forecast.outlook(number))
        return kept[3]

    def is_late(self, number: str) -> bool:
        return self.outlook(number).late_s >= LATE_S

    def added_delay_s(self) -> float:
        """The figure that the score counts."""
        return added_delay_s(self.console.sim, self.outlook)

    def badge(self) -> Piece:
        waiting = {prompt.need.train.number for prompt in self.console.prompts if prompt.is_due}
        if self.console.hint_level != "none":
            waiting.update(awaiting_leave(self.console.sim))
        return (f"{len(waiting)}!" if waiting else ""), URGENT

    def move(self, step: int) -> None:
        if numbers := self.numbers():
            at = numbers.index(self.selected) + step if self.selected in numbers else 0
            self.selected = numbers[max(0, min(at, len(numbers) - 1))]

    def select(self, row: int) -> bool:
        number = self._drawn[row] if 0 <= row < len(self._drawn) else None
        self.selected = number or self.selected
        return number is not None

    def subject(self) -> Subject | None:
        return (
            train_subject(self.console.sim, self.selected or "") if self.selected in self.numbers() else None
        )

    def rows(self, width: int, height: int, *, focused: bool) -> list[Row]:
        numbers = self.numbers()
        if focused and numbers and self.selected not in numbers:
            self.selected = numbers[0]
        headings = [tuple(map(self._heading, _HEADINGS))] * (height >= _ROWS_FOR_HEADINGS)
        cursor = numbers.index(self.selected) if focused and self.selected in numbers else None
        room = height - len(headings)
        # It scrolls only when the cursor would leave it, so a row stays where it was clicked.
        self._top = max(min(self._top, cursor or 0, len(numbers) - room), (cursor or 0) - room + 1, 0)
        part = range(self._top, min(self._top + room, len(numbers)))
        if not numbers:
            self.position, self._drawn = "", []
            return [((" No more trains are due.", FAINT),)]
        table = [*headings, *(self._kept_row(numbers[at]) for at in part)]
        if self._lined_up[0] != (table, width):
            self._lined_up = (table, width), self._in_columns(table, width)
        rows = self._lined_up[1]
        entries = {at: _folded(row, width) for at, row in zip(part, rows[len(headings) :], strict=True)}
        if cursor in entries:
            entries[cursor] = [under_cursor(row, width) for row in entries[cursor]]
        # A folded row pushes the last trains off the list, or the first if the cursor would go with them.
        while len(entries) > 1 and sum(map(len, entries.values())) > room:
            del entries[min(entries) if max(entries) == cursor else max(entries)]
        self._top = min(entries, default=0)
        self._note_position(range(self._top, self._top + len(entries)), len(numbers))
        self._drawn = [*[None] * len(headings), *(numbers[at] for at in entries for _ in entries[at])]
        return [*rows[: len(headings)], *(row for entry in entries.values() for row in entry)]

    def _in_columns(self, table: list[Row], width: int) -> list[Row]:
        self._widths = [
            max([least, *(cell_len(row[at][0]) for row in table)]) for at, least in enumerate(self._widths)
        ]
        ruler = (*((" " * cells, PLAIN) for cells in self._widths), ("", PLAIN))
        place = max(6, min((width - 62) // 2, 14))
        return columns([*table, ruler], (10, place, place, place, 9, 5, 16), gap=1 if width < 96 else 2)[:-1]

    def _heading(self, heading: str) -> Piece:
        name = heading.lower()
        if name not in ORDERS:
            return heading, FAINT
        marks = (" v", " ^") if self.ascii_only else ("▼", "▲")  # a letter must stand apart from the word
        mark = marks[self._is_reversed] if name == self._order else ""
        return Clickable(heading + mark, partial(self.sort, name)), PLAIN if mark else FAINT

    def _facts(self, number: str) -> TrainFacts:
        view, train = self.outlook(number), self.console.sim.trains.get(number)
        stay = view.stays[0] if view.stays else None
        return self._facts_at(number, train, (stay.call, stay.track) if stay else None, view.late_s)

    def _facts_of_coming(self, number: str) -> TrainFacts:
        """Without a forecast, since a timetable can hold a thousand trains."""
        sim = self.console.sim
        calls = sim.roster.service(number).calls
        return self._facts_at(
            number, None, (0, calls[0].track) if calls else None, sim.state.expected[number]
        )

    def _facts_at(
        self, number: str, train: Train | None, next_call: tuple[int, str] | None, late_s: float
    ) -> TrainFacts:
        """`next_call` is its index and its track."""
        sim = self.console.sim
        service, label = sim.roster.service(number), sim.station.network.label_of
        track, event, planned_s = "-", "out", service.exit_s or 0.0
        if next_call:
            index, id = next_call
            call = service.calls[index]
            track = sim.station.tracks[id].label + "*" * (id != sim.plan.services[number].calls[index].track)
            is_there = train is not None and train.standing_at is not None
            event = "dep" if is_there else "arr" if call.stops else "via"
            planned_s = call.departure_s if is_there else call.arrival_s
        entry, exit = (label(end) if end else "-" for end in (service.entry, service.exit))
        late_min = int(late_s // 60) if late_s >= LATE_S else 0
        return TrainFacts(train.label if train else number, entry, track, exit, event, planned_s, late_min)

    def _kept_row(self, number: str) -> Row:
        if number not in self._rows:
            self._rows[number] = self._row(number)
        return self._rows[number]

    def _row(self, number: str) -> Row:
        sim = self.console.sim
        facts, train = self._here.get(number) or self._facts(number), sim.trains.get(number)
        tone = PLAIN if train else FAINT
        due_s = (sim.roster.service(number).entry_s or 0.0) + self.outlook(number).late_s
        return (
            (facts.label, STRONG if train else PLAIN),
            (facts.entry, tone),
            (facts.track, tone),
            (facts.exit, tone),
            (f"{facts.event} {clock(facts.planned_s)}", tone),
            (f"+{facts.late_min}" if facts.late_min else "", NOTICE),
            (whereabouts(sim, train) if train else f"due {clock(due_s)}", tone),
            next_step(self.console, train) if train else note_on_coming(sim, number),
        )


def _folded(row: Row, width: int) -> list[Row]:
    """What comes next goes on in a second row, at the right, where the first would cut it short."""
    start, (text, style) = row[:-1], row[-1]
    room = width - width_of(start)
    if not text or cell_len(text) <= room:
        return [row]
    words = text.split(" ")
    fitting = sum(cell_len(" ".join(words[: count + 1])) <= room for count in range(len(words)))
    rest = " ".join(words[fitting:])
    indent = max(min(width_of(start), width - cell_len(rest)), 1)
    return [(*start, (" ".join(words[:fitting]), style)), ((" " * indent, PLAIN), (rest, style))]
