"""Asks for a route's start, then for one of the ends that can be reached from it."""

from __future__ import annotations

from functools import partial

from dispatch_tui.application.needs import open_needs
from dispatch_tui.application.prompts import Prompt
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.route import Route
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.tui.screens.console.picker import Choice, by_name
from dispatch_tui.tui.screens.console.state import ConsoleState
from dispatch_tui.tui.widgets.rows import GOOD, NOTICE, PLAIN, URGENT, Piece

_TITLES = {"route": "Route", "shunt": "Shunt route", "call-on": "Call-on route"}

Chain = tuple[Route, ...]


def pick_route(console: ConsoleState, verb: str) -> None:
    sim, network = console.sim, console.sim.station.network
    kind = "shunt" if verb == "shunt" else "train"
    prompts: dict[str, Prompt] = {}
    for prompt in console.prompts:
        prompts.setdefault(prompt.need.route.start, prompt)
    needed = {need.route.start for need in open_needs(sim)}
    line_ends = {id: end for id, end in network.boundaries.items() if id in needed}
    starts = by_name(
        Choice(id, start.label, _describe_start(sim, id), partial(_start_state, console, id), id)
        for id, start in (network.signals | line_ends).items()
        if id in prompts or (can_start(sim, id, kind) and console.works(id))
    )
    console.pick(
        f"{_TITLES[verb]} from",
        starts,
        lambda choice: pick_end(console, verb, choice.value),
        f"No signal here starts a {_TITLES[verb].lower()} that is yours to set",
        on_top=list(prompts),
        start_at=next((start for start, prompt in prompts.items() if prompt.path), None),
        preselect=False,
    )


def pick_end(console: ConsoleState, verb: str, start: str) -> None:
    sim = console.sim
    chains = sim.route_commands.chain_to_each_end(start, "shunt" if verb == "shunt" else "train")
    chains = chains or sim.route_commands.chain_to_each_end(start, "shunt")
    prompt = _prompt_at(console, start) if console.names_routes else None
    ends = {end: _end_choice(sim, verb, chain, prompt) for end, chain in chains.items()}
    # One that is not free may be queued from here, and the command warns of any jam in that.
    wanted = (
        ends.get(prompt.need.route.end)
        if prompt and (prompt.path or prompt.wait) and not prompt.jams
        else None
    )
    near = by_name(choice for end, choice in ends.items() if len(chains[end]) == 1)
    far = sorted((end for end in ends if len(chains[end]) > 1), key=lambda end: len(chains[end]))
    label = sim.station.network.label_of(start)
    console.pick(
        f"{_TITLES[verb]} from {label} to",
        [*near, *(ends[end] for end in far)],
        lambda choice: console.send(choice.value),
        f"No route leads on from {label}",
        start_at=wanted.value if wanted else None,
        preselect=False,
        anchor=start,
    )


def _prompt_at(console: ConsoleState, start: str) -> Prompt | None:
    """That of the train which would be given a route from there."""
    first = console.sim.authority.approaching(start)
    there = (prompt for prompt in console.prompts if prompt.need.route.start == start)
    return min(there, key=lambda prompt: prompt.need.train is not first, default=None)


def can_start(sim: Simulation, signal: str, kind: str) -> bool:
    """Whether the operator sets routes of this kind from there. From a line end, only for a train on one."""
    if signal not in sim.station.network.signals:
        return kind == "train" and any(need.route.start == signal for need in open_needs(sim))
    by_hand = signal not in sim.railway.table.automatic or signal in sim.locks.held_signals
    return by_hand and any(route.kind == kind for route in sim.station.routes_from[signal])


def _describe_start(sim: Simulation, signal: str) -> str:
    ends = dict.fromkeys(route.end_label for route in sim.station.routes_from[signal])
    return "to " + " ".join(list(ends)[:4]) + (" …" if len(ends) > 4 else "")


def _start_state(console: ConsoleState, signal: str) -> Piece:
    sim = console.sim
    if prompt := _prompt_at(console, signal):
        need = prompt.need
        wanted = f"{need.train.label} needs {need.label if console.names_routes else 'a route'}"
        wait = f", but {prompt.wait}" if prompt.wait and console.names_routes else ""
        return wanted + wait, URGENT if prompt.is_due else NOTICE
    if route := sim.locks.set_from.get(signal):
        return f"set to {sim.station.routes[route].end_label}", GOOD
    return "", PLAIN


def _end_choice(sim: Simulation, verb: str, chain: Chain, prompt: Prompt | None) -> Choice:
    if verb == "route" and prompt and prompt.need.route.end == chain[-1].end:
        verb = prompt.need.verb
    command = f"{verb} {chain[0].start_label} {chain[-1].end_label}"
    paths = sim.route_commands.paths_between(chain[0]) if len(chain) == 1 else ()
    # The interlocking takes the first free path, so that is the one to preview.
    free = (
        path
        for path in paths
        if not sim.interlocking.obstacles.to_setting(RouteSetting(path, verb == "call-on"))
    )
    shown = (next(free, paths[0]),) if paths else chain
    number = ""
    if prompt and prompt.path and prompt.path in paths and shown != (prompt.path,):
        shown, number = (prompt.path,), f" {paths.index(prompt.path) + 1}"
    detail = _describe_end(sim, shown)
    if prompt and prompt.need.route.end == chain[-1].end:
        detail = f"{prompt.need.train.label}'s way: {detail}"
    if len(paths) < 2:
        return _choice(sim, verb, command, shown, detail)
    others = [
        _choice(sim, verb, f"{command} {at}", (path,), _describe_path(sim, path, paths))
        for at, path in enumerate(paths, 1)
    ]
    return _choice(sim, verb, command + number, shown, f"{detail}, {len(paths)} paths")._replace(
        others=others
    )


def _choice(sim: Simulation, verb: str, command: str, chain: Chain, detail: str) -> Choice:
    spans = [span for route in chain for span in route.path]
    state = partial(_chain_state, sim, chain, verb == "call-on")
    return Choice(command, chain[-1].end_label, detail, state, chain[-1].end, spans)


def _describe_end(sim: Simulation, chain: Chain) -> str:
    tracks = dict.fromkeys(sim.station.tracks[stop.track].label for route in chain for stop in route.stops)
    parts = [f"track {', '.join(tracks)}"] if tracks else []
    if len(chain) > 1:
        parts.insert(0, "via " + " ".join(route.end_label for route in chain[:-1]))
    elif boundary := sim.station.network.boundaries.get(chain[0].end):
        parts = parts or ["exit" if boundary.kind == "open_end" else "buffer stop"]
    speeds_kmh = [route.diverging_kmh for route in chain if route.diverging_kmh]
    return ", ".join([*parts, f"{min(speeds_kmh):.0f} km/h" if speeds_kmh else "straight"])


def _describe_path(sim: Simulation, path: Route, paths: Chain) -> str:
    def switches(route: Route) -> list[str]:
        return [lie.switch for step in route.steps for lie in step.switches]

    own = [id for id in switches(path) if not all(id in switches(other) for other in paths)]
    over = " over " + " ".join(map(sim.station.network.label_of, own)) if own else ""
    return f"path {paths.index(path) + 1} of {len(paths)}{over}"


def _chain_state(sim: Simulation, chain: Chain, call_on: bool) -> Piece:
    to_set = [route for route in chain if sim.locks.set_from.get(route.start) != route.id]
    for route in to_set:
        on_sight = call_on and route is chain[-1]
        setting = next(iter(sim.standing_routes.taking_up((route,), on_sight)), RouteSetting(route, on_sight))
        is_only_to_order = any(
            t.awaits_order and sim.standing_routes.route_to_order(t) is route for t in sim.trains.values()
        )
        if not is_only_to_order and (obstacle := sim.interlocking.obstacles.to_setting(setting)):
            return f"waits: {obstacle.reason}", NOTICE
    return ("free", GOOD) if to_set else ("already set", PLAIN)
