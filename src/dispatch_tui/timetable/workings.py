"""Links a train that ends here to the train that it forms, so that the two run as one working."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

from dispatch_tui.dynamics.consist import Consist
from dispatch_tui.network.model import Finding
from dispatch_tui.timetable.fitting import LONGEST_NIGHT_S, Fitter, Report, ServiceDraft, a_day_later, due_s
from dispatch_tui.timetable.services import Call, Service
from dispatch_tui.words import DAY_S, clock

UNLINKED = "timetable-unlinked"


def with_numbers(service: Service, taken: Sequence[str | None]) -> Service:
    """The service with the number, if any, that it takes as it leaves each call."""
    changes: list[str | None] = []
    current = service.number
    for number in taken:
        is_new = number is not None and number.casefold() != current.casefold()
        changes.append(number if is_new else None)
        current = number if number and is_new else current
    on_calls = changes if any(changes[1:]) else [None] * len(service.calls)
    calls = tuple(replace(call, leaves_as=new) for call, new in zip(service.calls, on_calls, strict=True))
    return replace(service, calls=calls, leaves_as=current if any(changes) else None)


def numbers_taken(service: Service) -> list[str | None]:
    """The reverse of `with_numbers`."""
    taken = [call.leaves_as for call in service.calls]
    return taken if any(taken) else [service.leaves_as, *taken[1:]]


def without_last_number(service: Service) -> Service:
    taken = numbers_taken(service)
    last = max((index for index, number in enumerate(taken) if number), default=0)
    return with_numbers(service, [*taken[:last], None, *taken[last + 1 :]])


class Workings:
    """Joins trains that form each other. A link that fails is reported, and its trains run separately."""

    def __init__(self, fitter: Fitter, report: Report) -> None:
        self._fitter = fitter
        self._tracks = fitter.station.tracks
        self._report = report
        self._hosts: set[str] = set()
        """The case-folded numbers of the trains that others join or are split from."""

    def link(self, drafts: Sequence[ServiceDraft]) -> list[ServiceDraft]:
        stated = {draft.service.number.casefold(): draft.service for draft in drafts}
        workings = {draft.service.number.casefold(): draft for draft in drafts}
        links = (link for one in stated.values() for link in (one.joins, one.splits_from) if link)
        self._hosts = {link.train.casefold() for link in links}
        head_of = {key: key for key in stated}
        formed_from: dict[str, str] = {}
        # Latest first, so that of two trains that name one departure, the last to come forms it.
        for key in sorted(stated, key=lambda key: -due_s(stated[key])):
            service, head = stated[key], head_of[key]
            name = (service.leaves_as or "").casefold()
            if name not in stated or name == key:
                continue
            linked: ServiceDraft | str
            if name in formed_from:
                linked = f"{formed_from[name]} forms it already"
            elif name == head:
                linked = "they would form each other in a loop"
            else:
                linked = self._linked(workings[head], workings[name])
            if isinstance(linked, str):
                self._say(service, f"but {linked}. They run as separate trains", UNLINKED)
                workings[head] = workings[head]._replace(service=without_last_number(workings[head].service))
                continue
            workings[head], formed_from[name] = linked, service.number
            del workings[name]
            head_of = {member: head if old == name else old for member, old in head_of.items()}
        return list(workings.values())

    def _say(self, service: Service, rest: str, code: str = "timetable-working") -> None:
        number = service.numbers[-2] if len(service.numbers) > 1 else service.number
        message = f"Train {number} leaves as {service.leaves_as}, {rest}."
        self._report(Finding("warning", code, message, id=service.number))

    def _linked(self, first: ServiceDraft, second: ServiceDraft) -> ServiceDraft | str:
        """The two as one working, or why they cannot be."""
        ending, starting = first.service, second.service
        if not ending.calls or not starting.calls or not second.may_start_here:
            return f"{starting.number} does not start here: leave its 'from' empty"
        if ending.joins or starting.splits_from:
            return "one of them is a portion of another train there"
        if not first.may_end_here and not set(first.exits) & set(second.exits):
            return "it goes on to another line: leave its 'to' empty"
        arriving, leaving = first.tracks[-1], second.tracks[0]
        if self._tracks[arriving[0]].place != self._tracks[leaving[0]].place:
            return f"{starting.number} starts at another place"
        arrival_s, departure_s = ending.calls[-1].arrival_s, starting.calls[0].departure_s
        if departure_s < arrival_s:
            if departure_s + DAY_S - arrival_s > LONGEST_NIGHT_S:
                return f"that leaves at {clock(departure_s)}, before it arrives at {clock(arrival_s)}"
            starting = a_day_later(starting)
        service = _joined(ending, starting)
        changes_length = any(number.casefold() in self._hosts for number in service.numbers)
        if changes_length and ending.consist != Consist():
            service = replace(service, consist=ending.consist)
        common = [track for track in arriving if track in leaving]
        for station_tracks in [common] if common else [arriving, leaving]:
            tracks = [*first.tracks[:-1], station_tracks, *second.tracks[1:]]
            draft = ServiceDraft(
                service, first.entries, second.exits, tracks, first.open_entry, second.open_exit
            )
            (fitted,) = self._fitter.fit([draft])
            if self._fitter.itinerary(fitted):
                if not common:
                    used = self._tracks[fitted.calls[len(ending.calls) - 1].track].label
                    self._say(ending, f"which is planned on another track. Both use track {used}")
                if not changes_length:
                    self._report_lengths(ending, starting)
                return draft
        return "there is no way to run the one after the other"

    def _report_lengths(self, ending: Service, starting: Service) -> None:
        lengths_m = sorted({ending.consist.length_m, starting.consist.length_m} - {Consist().length_m})
        if len(lengths_m) > 1:
            both = f"{lengths_m[0]:g} m and {lengths_m[1]:g} m"
            self._say(ending, f"but their lengths are {both}. The longer is used throughout")


def _joined(ending: Service, starting: Service) -> Service:
    last, first = ending.calls[-1], starting.calls[0]
    dwells_s = [call.min_dwell_s for call in (last, first) if call.min_dwell_s is not None]
    turn = Call(last.track, last.arrival_s, first.departure_s, max(dwells_s, default=None))
    stated = [one.consist for one in (ending, starting) if one.consist != Consist()]
    service = replace(
        ending,
        calls=(*ending.calls[:-1], turn, *starting.calls[1:]),
        consist=max(stated, key=lambda consist: consist.length_m, default=Consist()),
        passenger=ending.passenger or starting.passenger,
        preferences=tuple((dict(starting.preferences) | dict(ending.preferences)).items()),
        exit_s=starting.exit_s,
        joins=starting.joins,
    )
    before, after = numbers_taken(without_last_number(ending)), numbers_taken(starting)
    if after[0] and len(after) > 1 and not any(after[1:]):
        after = [None] * (len(after) - 1) + [after[0]]  # its own number must show before it takes the next
    return with_numbers(service, [*before[:-1], after[0] or starting.number, *after[1:]])


def train_number(text: str) -> str:
    """Without blanks, or the mark that a spreadsheet puts after the thousands."""
    return text if text.isalnum() else re.sub(r"^([1-9]\d?)[.,](\d{3})$", r"\1\2", "".join(text.split()))


def without_resting_train(draft: ServiceDraft, resting: Container[str], report: Report) -> ServiceDraft:
    """A train that is to form one that does not run today ends its run here."""
    service = draft.service
    if (service.leaves_as or "").casefold() not in resting or None not in draft.exits:
        return draft
    message = f"Train {service.number} leaves as {service.leaves_as} on other days only, so it ends here."
    report(Finding("note", "timetable-working", message, id=service.number))
    return draft._replace(service=without_last_number(service))


class NumberedService(NamedTuple):
    """A train by one of its numbers."""

    service: Service
    number: str
    """Case-folded."""

    @property
    def first_call(self) -> int:
        departures = range(1, len(self.service.calls) + 1)
        starts = (n - 1 for n in departures if self.service.number_after(n).casefold() == self.number)
        return 0 if self.number == self.service.number.casefold() else next(starts, 0)

    def arrives_at(self, call: int) -> bool:
        return self.service.number_after(call).casefold() == self.number

    def leaves(self, call: int) -> bool:
        return self.service.number_after(call + 1).casefold() == self.number
