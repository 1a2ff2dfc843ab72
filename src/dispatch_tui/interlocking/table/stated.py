"""Lays the routes that a file states on the track, and reports where they differ from the derived ones."""

from __future__ import annotations

from collections import defaultdict

from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.table.routes import RouteBuilder
from dispatch_tui.interlocking.table.search import RoutePath, RouteSearch
from dispatch_tui.network.checks import finding_about
from dispatch_tui.network.model import Finding, Severity, StatedRoute
from dispatch_tui.words import first_few


class StatedRoutes:
    """The file's own routes as laid on the track, with findings where they do not fit."""

    def __init__(self, search: RouteSearch, builder: RouteBuilder, derived: list[RoutePath]) -> None:
        self.search = search
        self.builder = builder
        self.network = search.network
        self.findings: list[Finding] = []
        self._derived: dict[tuple[str, str], list[RoutePath]] = defaultdict(list)
        for way in derived:
            self._derived[way.pair].append(way)
        self.routes = [
            route for stated in self.network.stated_routes.values() if (route := self._lay(stated))
        ]

    def report_unstated(self, added: list[Route]) -> None:
        pairs = dict.fromkeys(route.label for route in added if route.start in self.network.signals)
        if self.routes and pairs:
            message = f"The file states no route for {first_few(pairs, 6)}; derived routes are used there."
            self.findings.append(Finding("note", "route-not-stated", message))

    def _lay(self, stated: StatedRoute) -> Route | None:
        for id in (stated.start, stated.end):
            if id not in self.search.lineside.starts:
                cause = (
                    f"{self.network.label_of(id)} is neither a signal that can show stop nor an end of track"
                )
                self._report("warning", "route-unusable", stated, f"is not used: {cause}")
                return None
        derived = self._derived.get((stated.start, stated.end), [])
        route = self._best(stated, derived)
        if route is None or any(self._misfit(stated, route)):
            found = self.search.ways_for(stated, heed_switches=True)
            route = self._best(stated, derived + (found or self.search.ways_for(stated, heed_switches=False)))
        if route is None:
            self._report("warning", "route-unusable", stated, "is not used: no train could run that way")
        else:
            self._compare(stated, route, derived)
        return route

    def _best(self, stated: StatedRoute, ways: list[RoutePath]) -> Route | None:
        built = (self.builder.build(stated.id, way._replace(kind=stated.kind), stated) for way in ways)
        routes = [route for route in built if route]
        return min(routes, key=lambda route: [*map(len, self._misfit(stated, route))], default=None)

    def _misfit(self, stated: StatedRoute, route: Route) -> tuple[list[str], list[str]]:
        """The labels of the stated switches that the route needs otherwise, and of sections it misses.

        Many tables list the section before the start signal too, so that one is no misfit.
        """
        lies = dict(lie for step in route.steps for lie in step.switches)
        used = {step.section for step in route.steps + route.overlap}
        used.update(self.builder.sections.at(self.search.lineside.starts[route.start]))
        parts_of = self.builder.sections.parts_of
        switches = [id for id, position in stated.switches if lies.get(id, position) != position]
        sections = [id for id in stated.sections if parts_of.get(id) and used.isdisjoint(parts_of[id])]
        return (
            [self.network.label_of(id) for id in switches],
            [self.network.stated_sections[id].label for id in sections],
        )

    def _compare(self, stated: StatedRoute, route: Route, derived: list[RoutePath]) -> None:
        switches, sections = self._misfit(stated, route)
        if switches:
            cause = (
                f"cannot be run with {first_few(switches, 6)} as stated, so it is set as the track requires"
            )
            self._report("warning", "route-differs", stated, cause)
        if sections:
            self._report(
                "note",
                "route-differs",
                stated,
                f"lists sections that are off its path: {first_few(sections, 6)}",
            )
        signals = self.network.signals
        mains = [signals[id].label for id, at_m in route.passes if at_m and signals[id].role != "shunt"]
        if mains:
            self._report(
                "note", "route-differs", stated, f"passes {first_few(mains, 6)}, where a derived route ends"
            )
        elif not derived:
            self._report("note", "route-differs", stated, "is not among the derived routes")

    def _report(self, severity: Severity, code: str, stated: StatedRoute, what: str) -> None:
        ends = f"{self.network.label_of(stated.start)} -> {self.network.label_of(stated.end)}"
        message = f"Route {stated.id} ({ends}) {what}."
        self.findings.append(finding_about(self.network, stated.id, severity, code, message))
