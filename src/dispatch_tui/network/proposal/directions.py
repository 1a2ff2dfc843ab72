"""Decides which way trains run on each line, so that it is signalled for that way only."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from dispatch_tui.network.model import Boundary
from dispatch_tui.network.paths import reachable_from_any
from dispatch_tui.network.proposal.survey import LinkCourse, SignallingSurvey


class RunningDirections:
    """The courses that run against the traffic, and the open ends that are one-way because of it."""

    def __init__(self, survey: SignallingSurvey) -> None:
        self._survey = survey
        self.wrong_way = {course for course in survey.courses if self._is_wrong_way(course)}
        self.ends = self._ends()
        # A habit is no ban: it gives way where it would leave trains no way in or no way out.
        for end in self._stranded_ends():
            course = self._inward(end)
            self.wrong_way -= {course, course.back}
        self.ends = self._ends()
        ways_in = [self._inward(end) for end in self.ends.values() if end.flow == "in"]
        ways_out = [self._inward(end) for end in self.ends.values() if end.flow != "in"]
        self.dead = {course.back for course in self._beyond(ways_in) - self._beyond(ways_out)}
        """The courses that lead only to ends by which no train may leave."""

    def _is_wrong_way(self, course: LinkCourse) -> bool:
        survey, link = self._survey, course.link
        ahead, behind = link.node_ahead(course.direction), link.node_ahead(course.back.direction)
        if _has_flow(ahead, "in") or _has_flow(behind, "out"):
            return True
        if survey.mains[course]:
            return False
        if self._is_single_line(ahead) or self._is_single_line(behind):
            return False
        # One signal says little: a single line has just its home signal, and that faces the station.
        against = len(survey.mains[course.back]) - len(survey.platforms[course])
        if ahead.kind == behind.kind == "open_end" and len(survey.links.all) > 1:
            against += (course.back in survey.with_distant_signal) - (course in survey.with_distant_signal)
        return against > (0 if behind.kind == "open_end" else 1)

    def _is_single_line(self, node: object) -> bool:
        """The only track of a named line carries both directions, whatever signals it has."""
        if not isinstance(node, Boundary) or not node.line:
            return False
        return sum(end.line == node.line for end in self._survey.network.boundaries.values()) == 1

    def _inward(self, end: Boundary) -> LinkCourse:
        link, _, direction = self._survey.links.entered_by[end.at]
        return LinkCourse(link, direction)

    def _ends(self) -> dict[str, Boundary]:
        network = self._survey.network
        in_routes = {id for route in network.stated_routes.values() for id in (route.start, route.end)}
        ends = dict(network.boundaries)
        for id, end in ends.items():
            if _has_flow(end, "both") and id not in in_routes:
                if self._inward(end) in self.wrong_way:
                    ends[id] = replace(end, flow="out")
                elif self._inward(end).back in self.wrong_way:
                    ends[id] = replace(end, flow="in")
        return ends

    def _stranded_ends(self) -> list[Boundary]:
        """The ends made one-way whose trains could not call at a platform and leave, or pass through."""
        open_ends = [end for end in self.ends.values() if end.kind == "open_end"]
        arriving = self._beyond(self._inward(end) for end in open_ends if end.flow != "out")
        leaving_backward = self._beyond(self._inward(end) for end in open_ends if end.flow != "in")
        stranded = []
        for end in open_ends:
            if end.flow != self._survey.network.boundaries[end.id].flow:
                others = leaving_backward if end.flow == "in" else arriving
                if not any(
                    course.back in others or (course in others and self._survey.platforms[course])
                    for course in self._beyond([self._inward(end)])
                ):
                    stranded.append(end)
        return stranded

    def _beyond(self, starts: Iterable[LinkCourse]) -> set[LinkCourse]:
        return set(reachable_from_any(starts, self._survey.onward))


def _has_flow(node: object, flow: str) -> bool:
    return isinstance(node, Boundary) and node.kind == "open_end" and node.flow == flow
