"""Draws journeys that a train can really make through a station."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property
from itertools import permutations, product
from random import Random

from dispatch_tui.pathing.moves import Move
from dispatch_tui.pathing.planner import ANY_EXIT, Goal, Itinerary, Journey
from dispatch_tui.pathing.railway import Railway

_REVERSING_WEIGHT = 0.15
_ROUTES_TO_SEARCH = 30_000
"""For one train. Each try searches the whole route table, so a large table gets fewer tries."""
_FEWEST_TRIES = 8

Way = tuple[Journey, Itinerary]


class Journeys:
    """Draws random journeys through a station, for generated traffic."""

    def __init__(self, railway: Railway, shortest_train_m: float) -> None:
        self.railway = railway
        self.station = railway.station
        self.shortest_train_m = shortest_train_m
        self._best_weights: dict[Journey, float] = {}
        self._turns_on = cache(lambda route: self.station.routes[route].diverging_legs)

    def what_is_missing(self, *, needs_trains: bool) -> str | None:
        network = self.station.network
        if not network.tracks:
            return "it has no track, so there is nothing to run trains on"
        if not any(signal.can_show_stop for signal in network.signals.values()):
            return "it has no signals, so there are no routes to set"
        if needs_trains and not self._patterns:
            return "its signals give no train a way from an open end or stopping track to another"
        return None

    def draw(self, random: Random, length_m: float) -> tuple[Journey, tuple[Move, ...]]:
        """A journey for a train of this length, or a shorter one where nothing fits."""
        patterns = random.sample(self._patterns, len(self._patterns))
        for fitted_m in (length_m, max(length_m // 20 * 10, self.shortest_train_m), self.shortest_train_m):
            if pattern := self._pick(random, (each._replace(length_m=fitted_m) for each in patterns)):
                return self._choose(random, self._ways(pattern))
        raise AssertionError("what_is_missing found a journey for the shortest train")

    def _pick(self, random: Random, patterns: Iterable[Journey]) -> Journey | None:
        """A track that only offers odd journeys is used less often than one on the natural way."""
        most_tries = max(_ROUTES_TO_SEARCH // len(self.station.routes), _FEWEST_TRIES)
        passed_over: dict[Journey, float] = {}
        for pattern in patterns:
            if weight := self._best_weight(pattern):
                if random.random() < weight:
                    return pattern
                passed_over[pattern] = weight
                if len(passed_over) == most_tries:
                    return random.choices(list(passed_over), list(passed_over.values()))[0]
        return next(iter(passed_over), None)

    def _best_weight(self, pattern: Journey) -> float:
        """0 where the pattern has no way."""
        if pattern not in self._best_weights:
            weighed = sorted(
                ((self._weight(way), way[0]) for way in self._candidates(pattern)), key=lambda each: -each[0]
            )
            possible = (weight for weight, journey in weighed if self.railway.planner.plan(journey))
            self._best_weights[pattern] = next(possible, 0.0)
        return self._best_weights[pattern]

    def _choose(self, random: Random, ways: list[Way]) -> tuple[Journey, tuple[Move, ...]]:
        journey, itinerary = random.choices(ways, [self._weight(way) for way in ways])[0]
        calling = journey._replace(goals=self._calls_on_the_way(random, journey, itinerary))
        all_stations = self.railway.planner.plan(calling)
        return (calling, all_stations.moves) if all_stations else (journey, itinerary.moves)

    @cached_property
    def _patterns(self) -> list[Journey]:
        """The first of these that the station allows: in and out again; in or out only; track to track."""
        station, length_m = self.station, self.shortest_train_m
        ends = station.network.boundaries
        entries = [id for id, end in ends.items() if end.kind == "open_end" and station.routes_from[id]]
        public = [id for id, track in station.tracks.items() if track.platform or track.inferred]
        for tracks in (public, list(station.tracks)):
            calling = [
                Journey(entry, (Goal(0, id),), ANY_EXIT, length_m) for entry, id in product(entries, tracks)
            ]
            if any(map(self._best_weight, calling)):
                return calling
        through = [Journey(entry, (), ANY_EXIT, length_m) for entry in entries]
        one_way = [
            Journey(entry, (Goal(0, id),), None, length_m) for entry, id in product(entries, station.tracks)
        ]
        one_way += [Journey(None, (Goal(0, id),), ANY_EXIT, length_m) for id in station.tracks]
        inside = [
            Journey(None, (Goal(0, a), Goal(1, b)), None, length_m)
            for a, b in permutations(station.tracks, 2)
        ]
        return next(
            (patterns for patterns in (through, one_way, inside) if any(map(self._best_weight, patterns))), []
        )

    def _ways(self, pattern: Journey) -> list[Way]:
        return [way for way in self._candidates(pattern) if self.railway.planner.plan(way[0])]

    def _candidates(self, pattern: Journey) -> list[Way]:
        """The way to each exit, before the slower check that the train would not meet its own tail."""
        tracks = [self.station.tracks[goal.track] for goal in pattern.goals]
        too_long = any(
            pattern.length_m > min(track.length_m, track.platform_m or track.length_m) for track in tracks
        )
        if too_long and pattern.length_m > self.shortest_train_m:
            return []
        return [
            (pattern._replace(exit=exit), way)
            for exit, way in self.railway.planner.by_exit(pattern._replace(exit=ANY_EXIT)).items()
            if (exit is None) == (pattern.exit is None) and self._is_signalled(way)
        ]

    def _is_signalled(self, way: Itinerary) -> bool:
        routes = (self.station.routes[move.route] for move in way.moves if move.from_m is None)
        return any(route.start in self.station.network.signals for route in routes)

    def _weight(self, way: Way) -> float:
        """Trains mostly run straight through, and keep to their own side of a double line."""
        turns = sum([self._turns_on(move.route) for move in way[1].moves])
        reverses = any(move.then == "reverse" for move in way[1].moves) and not self._is_shuttle(way[0])
        return (_REVERSING_WEIGHT if reverses else 1.0) / (1 + max(turns - 2, 0)) ** 2

    def _is_shuttle(self, journey: Journey) -> bool:
        """On a plain line to a buffer stop there is nothing to do but reverse."""
        network = self.station.network
        entry = network.boundaries.get(journey.origin) if isinstance(journey.origin, str) else None
        return entry is not None and any(
            node.kind == "buffer_stop" for _, node in network.plain_line(entry.at)
        )

    def _calls_on_the_way(self, random: Random, journey: Journey, itinerary: Itinerary) -> tuple[Goal, ...]:
        """On a line with several stations it calls at each, on any track there that it can use."""
        tracks = self.station.tracks
        own = {tracks[goal.track].place for goal in journey.goals}
        if len(self.railway.tracks_at) < 2 or journey.origin is None or journey.exit is None:
            return journey.goals
        calls: dict[str, str] = {}
        for move in itinerary.moves:
            made = {halt.track for halt in move.halts}
            until_m = move.halts[-1].at_m if move.then != "on" else float("inf")
            for stop in sorted(self.station.routes[move.route].stops, key=lambda stop: stop.at_m):
                track = tracks[stop.track]
                passes = (move.from_m or 0.0) < stop.at_m < until_m and track.place not in own
                if stop.track in made or (passes and track.platform_m >= journey.length_m):
                    calls.setdefault(track.place, stop.track)
        goals = tuple(Goal(index, track) for index, track in enumerate(calls.values()))
        for goal in goals:
            beside = [
                id for id in self.railway.beside(goal.track) if tracks[id].platform_m >= journey.length_m
            ]
            if tracks[goal.track].place not in own and beside and random.random() < 0.5:
                other = (
                    *goals[: goal.call],
                    goal._replace(track=random.choice(beside)),
                    *goals[goal.call + 1 :],
                )
                way = self.railway.planner.plan(journey._replace(goals=other))
                if way and len(way.moves) <= len(itinerary.moves):
                    goals = other
        return goals
