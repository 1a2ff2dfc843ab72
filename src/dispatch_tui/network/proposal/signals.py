"""Adds the signals that a network lacks, as a signal engineer would place them."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from dispatch_tui.network.checks import finding_about
from dispatch_tui.network.model import Finding, Network, Signal
from dispatch_tui.network.paths import opposite
from dispatch_tui.network.proposal.directions import RunningDirections
from dispatch_tui.network.proposal.naming import label_sites
from dispatch_tui.network.proposal.siting import SignalSite, Siting
from dispatch_tui.network.proposal.survey import SignallingSurvey
from dispatch_tui.words import natural_order

_NOUNS = {"entry": "home", "exit": "exit", "block": "block"}


def propose_signals(network: Network) -> Network:
    """The network with proposed signals in its gaps. Those that it has stay as they are.

    Where its ends or signals show which way trains run on a line, that line is signalled for that way only.
    """
    survey = SignallingSurvey(network)
    directions = RunningDirections(survey)
    sites = sorted(
        Siting(survey, directions).sites(),
        key=_line_and_place,
    )
    ids, signals = set(network.ids()), []
    for site, label in zip(sites, label_sites(survey, sites), strict=True):
        id = label
        while id in ids:
            id = f"proposed-{id}"
        ids.add(id)
        signals.append(_signal_at(survey, site, id, label))
    if not signals and directions.ends == network.boundaries:
        return network
    return replace(
        network,
        signals=network.signals | {signal.id: signal for signal in signals},
        boundaries=directions.ends,
        findings=(*network.findings, *_findings(network, signals, directions)),
    )


def _line_and_place(site: SignalSite) -> tuple[bool, list[tuple[int, str]], int, int, float]:
    """Signals on the lines come first, in the order of their ends' names, so that home 2L is on line W2."""
    link, direction = site.course
    line = next((node.label for node in link.nodes if node.kind == "open_end"), "")
    return not line, natural_order(line), link.number, direction, site.at_m


def _signal_at(survey: SignallingSurvey, site: SignalSite, id: str, label: str) -> Signal:
    course = site.course
    track, pos_m = course.link.place(course.along_m(site.at_m))
    along_link = survey.links.spot(track, pos_m).direction == 1
    return Signal(
        id,
        label,
        track,
        min(round(pos_m, 1), survey.network.tracks[track].length_m),
        course.direction if along_link else opposite(course.direction),
        "block" if site.function == "block" else "main",
        site.function,
        proposed=True,
    )


def _findings(network: Network, signals: list[Signal], directions: RunningDirections) -> list[Finding]:
    findings = []
    if signals:
        counts = Counter(signal.function for signal in signals)
        kinds = ", ".join(f"{counts[kind]} {noun}" for kind, noun in _NOUNS.items() if counts[kind])
        message = f"Signals were proposed where the file has none: {kinds}."
        findings.append(Finding("note", "signals-proposed", message))
    for signal in signals:
        track = network.tracks[signal.track]
        message = (
            f"The {_NOUNS[signal.function]} signal {signal.label} is proposed, "
            f"{signal.pos_m:.0f} m along track {track.label}."
        )
        findings.append(finding_about(network, track.id, "note", "proposed-signal", message))
    for id, end in directions.ends.items():
        if end != network.boundaries[id]:
            verb = "enter" if end.flow == "in" else "leave"
            message = f"Trains only {verb} at {end.label}, going by its track and signals."
            findings.append(finding_about(network, id, "note", "one-way-end", message))
    return findings
