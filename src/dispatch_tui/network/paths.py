"""The network as links of plain track between junctions, and the search for paths over them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from dispatch_tui.network.model import Boundary, Direction, Junction, Network, Passage, Span, TrackEnd
from dispatch_tui.network.spans import backward, entry_of, exit_of
from dispatch_tui.records import dataclass

TOUCHING_M = 1e-6
"""Positions closer than this differ only by rounding."""
DIVERGING_COST_M = 150.0
"""A path may be this much longer if that saves it one diverging leg."""
OVERLAP_REACH_M = 200.0
"""No rule set asks for a longer overlap."""
FOULING_M = 50.0
"""From a switch along a leg to where a vehicle stands clear of the other leg."""
TOE_CLEAR_M = 10.0


def opposite(direction: Direction) -> Direction:
    return -1 if direction == 1 else 1


def reachable[Node](start: Node, neighbours: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """All that can be reached from the start, the nearest first. networkx is too slow to import for this."""
    return reachable_from_any([start], neighbours)


def reachable_from_any[Node](
    starts: Iterable[Node], neighbours: Callable[[Node], Iterable[Node]]
) -> list[Node]:
    found = list(starts)
    seen = set(found)
    for node in found:
        found += (new := [other for other in dict.fromkeys(neighbours(node)) if other not in seen])
        seen.update(new)
    return found


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    """Tracks joined end to end, from one junction or boundary to the next. Positions run along it."""

    number: int
    parts: tuple[Span, ...]
    length_m: float
    ends: tuple[TrackEnd, TrackEnd]
    nodes: tuple[Junction | Boundary, Junction | Boundary]

    def node_ahead(self, direction: Direction) -> Junction | Boundary:
        return self.nodes[direction == 1]

    def end_m(self, direction: Direction) -> float:
        return self.length_m if direction == 1 else 0.0

    def meets_toe(self, direction: Direction) -> bool:
        node = self.node_ahead(direction)
        return isinstance(node, Junction) and node.kind == "switch" and self.ends[direction == 1] in node.a

    def place(self, pos_m: float) -> tuple[str, float]:
        """The track at a position, and the position on that track."""
        if behind := self.spans(0.0, pos_m):
            return behind[-1].track, behind[-1].to_m
        return self.parts[0].track, self.parts[0].from_m

    def spans(self, from_m: float, to_m: float) -> list[Span]:
        """The track between two positions, in the order of travel."""
        low_m, high_m = sorted((from_m, to_m))
        spans, start_m = [], 0.0
        for part in self.parts:
            end_m = start_m + part.length_m
            if min(high_m, end_m) - max(low_m, start_m) > TOUCHING_M:
                first = part.from_m if low_m <= start_m else part.from_m + part.direction * (low_m - start_m)
                last = part.to_m if high_m >= end_m else part.from_m + part.direction * (high_m - start_m)
                spans.append(Span(part.track, first, last))
            start_m = end_m
        return spans if from_m <= to_m else [Span(track, b, a) for track, a, b in reversed(spans)]


class LinkSpot(NamedTuple):
    """A position on a link, and a way to face."""

    link: Link
    pos_m: float
    direction: Direction


class Turn(NamedTuple):
    """A way through a junction, and where it comes out."""

    junction: Junction
    passage: Passage
    onto: LinkSpot


class LinkRun(NamedTuple):
    """A path's way along one link, and the turn that led onto it."""

    link: Link
    from_m: float
    to_m: float
    direction: Direction
    turn: Turn | None = None

    @property
    def length_m(self) -> float:
        return abs(self.to_m - self.from_m)

    def distance_to(self, pos_m: float) -> float:
        """Negative for a position behind the run's start."""
        return (pos_m - self.from_m) * self.direction


class Path(NamedTuple):
    """A way over links, and the id of the object at which it ends."""

    end: str
    runs: tuple[LinkRun, ...]


class Links:
    """The network as links between junctions, for searching. Every track lies on exactly one link."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.all: list[Link] = []
        self._starts: dict[str, tuple[Link, float, Span]] = {}
        for track in network.tracks:
            if track not in self._starts:
                self._add_link_through(track)
        self.entered_by: dict[TrackEnd, LinkSpot] = {}
        for link in self.all:
            self.entered_by[link.ends[0]] = LinkSpot(link, 0.0, 1)
            self.entered_by[link.ends[1]] = LinkSpot(link, link.length_m, -1)
        self._turns = {end: self._turns_from(end) for end in self.entered_by}

    def spot(self, track: str, pos_m: float, direction: Direction = 1) -> LinkSpot:
        link, start_m, part = self._starts[track]
        facing = direction if part.direction == 1 else opposite(direction)
        return LinkSpot(link, start_m + abs(pos_m - part.from_m), facing)

    def ranges(self, spans: Iterable[Span]) -> list[tuple[Link, float, float]]:
        """The spans as ranges on links, with those that touch joined into one."""
        found = []
        for span in spans:
            a, b = self.spot(span.track, span.from_m), self.spot(span.track, span.to_m)
            found.append((a.link.number, min(a.pos_m, b.pos_m), max(a.pos_m, b.pos_m)))
        joined: list[tuple[Link, float, float]] = []
        for number, low_m, high_m in sorted(found):
            if joined and joined[-1][0].number == number and low_m <= joined[-1][2] + TOUCHING_M:
                _, low_m, reached_m = joined.pop()
                high_m = max(high_m, reached_m)
            joined.append((self.all[number], low_m, high_m))
        return joined

    def turns(self, link: Link, direction: Direction) -> list[Turn]:
        """The ways on from the end of a link, from left to right as the driver sees them."""
        return self._turns[link.ends[direction == 1]]

    def _turns_from(self, end: TrackEnd) -> list[Turn]:
        node = self.network.node_at[end]
        if isinstance(node, Boundary):
            return []
        passages = {onto: passage for _, passage, onto in self.network.ways_on[end]}
        ahead = node.b if end in node.a else node.a[::-1]
        return [Turn(node, passages[onto], self.entered_by[onto]) for onto in ahead if onto in passages]

    def _add_link_through(self, track: str) -> None:
        seen = {track}
        ahead = self._across_joints(TrackEnd(track, 1), seen)
        behind = self._across_joints(TrackEnd(track, 0), seen)
        parts = backward(behind)
        parts += [Span(track, 0.0, self.network.tracks[track].length_m), *ahead]
        first, last = entry_of(parts[0]), exit_of(parts[-1])
        starts_m = [0.0]
        for part in parts:
            starts_m.append(starts_m[-1] + part.length_m)
        nodes = (self.network.node_at[first], self.network.node_at[last])
        link = Link(len(self.all), tuple(parts), starts_m[-1], (first, last), nodes)
        self.all.append(link)
        for part, start_m in zip(parts, starts_m, strict=False):
            self._starts[part.track] = (link, start_m, part)

    def _across_joints(self, end: TrackEnd, seen: set[str]) -> list[Span]:
        """A ring of plain track keeps one of its joints, as the node at both ends of its link."""
        spans = []
        while (node := self.network.node_at[end]).kind == "joint":
            assert isinstance(node, Junction)
            onto = node.b[0] if end in node.a else node.a[0]
            if onto.track in seen:
                break
            seen.add(onto.track)
            length_m = self.network.tracks[onto.track].length_m
            spans.append(Span(onto.track, length_m, 0.0) if onto.end else Span(onto.track, 0.0, length_m))
            end = onto.other
        return spans


EndAhead = Callable[[LinkSpot], tuple[str, float] | None]
"""Says which object ends a path that runs on from a spot, and where on that link; None to go on."""


class _Trail(NamedTuple):
    """A path under way: its last link, and the runs before that."""

    at: LinkSpot
    turn: Turn | None
    before: tuple[LinkRun, ...]
    used: int
    """One bit for each junction that it has passed."""
    landmark: Link | None


class PathFinder:
    """Finds paths that never reverse and pass no junction twice, in bounded time."""

    def __init__(self, links: Links, landmarks: Collection[Link] = ()) -> None:
        """Paths over different `landmarks`, such as platform tracks, do not crowd each other out."""
        self.links = links
        self.landmarks = landmarks
        self._bits = {id: 1 << number for number, id in enumerate(links.network.junctions)}

    def paths(
        self,
        start: LinkSpot,
        end_ahead: EndAhead,
        *,
        each: int = 1,
        detour_m: float = 0.0,
        allows: Callable[[Turn], bool] | None = None,
    ) -> Iterator[Path]:
        """Up to `each` paths to every end, the best first, and none `detour_m` worse than the best."""
        frontier = [(0.0, 0, _Trail(start, None, (), 0, None))]
        visits: dict[tuple[LinkSpot, Link | None], int] = defaultdict(int)
        best_m: dict[tuple[LinkSpot, Link | None], float] = {}
        pushed = 0
        while frontier:
            cost_m, _, trail = heappop(frontier)
            link, pos_m, direction = at = trail.at
            landmark = link if link in self.landmarks else trail.landmark
            key = (at, landmark)
            if visits[key] >= each or cost_m > best_m.setdefault(key, cost_m) + detour_m:
                continue
            visits[key] += 1
            if end := end_ahead(at):
                yield Path(end[0], (*trail.before, LinkRun(link, pos_m, end[1], direction, trail.turn)))
                continue
            runs = (*trail.before, LinkRun(link, pos_m, link.end_m(direction), direction, trail.turn))
            cost_m += runs[-1].length_m
            for turn in self.links.turns(link, direction):
                bit = self._bits[turn.junction.id]
                if not trail.used & bit and (allows is None or allows(turn)):
                    pushed += 1
                    onward = _Trail(turn.onto, turn, runs, trail.used | bit, landmark)
                    price_m = 0.0 if turn.passage.straight else DIVERGING_COST_M
                    heappush(frontier, (cost_m + price_m, pushed, onward))
