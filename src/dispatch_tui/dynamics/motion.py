"""A train's fastest run over known stretches, as phases of constant acceleration.

Under constant acceleration the square of the speed is linear in distance, so every change of phase is
where two straight lines meet. Names that end in `_sq` hold a squared speed in m²/s².
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import inf, sqrt
from operator import attrgetter
from typing import NamedTuple

from dispatch_tui.dynamics.consist import Consist

KMH_PER_MS = 3.6
_MS2_PER_MILLE = 0.01
_ROUNDING_SQ = 1e-6
# Planning again in mid-braking can leave a train a hair above its braking curve. That is no overrun.
_ON_CURVE_SQ = 1e-3
# What a runaway is given in place of its own brakes, so that its run still ends.
_RESCUE_BRAKE_MS2 = 0.1

_END_S = attrgetter("end_s")
_END_M = attrgetter("end_m")


class HeadStretch(NamedTuple):
    """Positions of the train's head over which nothing changes. The gradient is per mille, uphill."""

    from_m: float
    to_m: float
    limit_kmh: float
    gradient: float = 0.0
    sustain_kmh: float | None = None
    """The most that its traction can hold here, where a load table says so."""


class Phase(NamedTuple):
    """A part of a run in which the acceleration is constant."""

    start_s: float
    start_m: float
    start_speed_ms: float
    accel_ms2: float
    end_s: float
    end_m: float
    end_speed_ms: float

    def speed_over(self, position_m: float) -> float:
        speed_sq = self.start_speed_ms**2 + 2 * self.accel_ms2 * (position_m - self.start_m)
        return sqrt(max(speed_sq, 0.0))


class Trajectory(NamedTuple):
    """A train's position and speed through time, over one run.

    Times and positions outside the run are taken as its start or its end.
    """

    phases: tuple[Phase, ...]
    end_s: float
    end_m: float
    end_speed_ms: float
    stalled: bool = False
    """It came to a stand at `end_m` because it cannot climb."""
    overrun: bool = False
    """It cannot stop by the end. The phases stop it there all the same, braking harder than it could."""
    runaway_m: float | None = None
    """Where the first descent begins on which its brakes cannot keep it to a limit or a stop."""

    def position_at(self, time_s: float) -> float:
        if not self.phases or time_s >= self.end_s:
            return self.end_m
        phase, elapsed_s = self._phase_at(time_s)
        covered_m = (phase.start_speed_ms + phase.accel_ms2 * elapsed_s / 2) * elapsed_s
        return min(phase.start_m + covered_m, phase.end_m)

    def speed_at(self, time_s: float) -> float:
        if not self.phases or time_s >= self.end_s:
            return self.end_speed_ms
        phase, elapsed_s = self._phase_at(time_s)
        return max(phase.start_speed_ms + phase.accel_ms2 * elapsed_s, 0.0)

    def time_at(self, position_m: float) -> float:
        phases = self.phases
        if not phases or position_m >= self.end_m:
            return self.end_s
        start_s, start_m, speed_ms, accel_ms2, end_s, _, _ = phases[
            bisect_left(phases, position_m, key=_END_M)
        ]
        if position_m <= start_m:
            return start_s
        # Written out, since every event of a run comes through here.
        speed_sq = speed_ms**2 + 2 * accel_ms2 * (position_m - start_m)
        both_ms = speed_ms + sqrt(speed_sq) if speed_sq > 0 else speed_ms
        time_s = start_s + 2 * (position_m - start_m) / both_ms if both_ms > 0 else start_s
        return time_s if time_s < end_s else end_s

    def _phase_at(self, time_s: float) -> tuple[Phase, float]:
        phase = self.phases[bisect_left(self.phases, time_s, key=_END_S)]
        return phase, max(time_s - phase.start_s, 0.0)


class _Curve(NamedTuple):
    """The braking curve within one stretch: the fastest from which all that lies ahead can be kept."""

    exit_sq: float
    brake_ms2: float
    to_stop: bool
    """It is the stop at the end that sets `exit_sq`, not a limit."""
    runaway: bool


def drive(
    stretches: Sequence[HeadStretch],
    consist: Consist,
    *,
    start_s: float,
    start_speed_ms: float,
    stop_at_end: bool = True,
) -> Trajectory:
    """Drives flat out over stretches that follow on from each other, braking as late as it can."""
    if not stretches:
        return Trajectory((), start_s, 0.0, 0.0 if stop_at_end else start_speed_ms)
    curves = _braking_curves(stretches, consist, stop_at_end)
    phases: list[Phase] = []
    time_s, at_m, speed_ms = start_s, stretches[0].from_m, start_speed_ms
    runaway_m, overrun = None, False
    for stretch, curve in zip(stretches, curves, strict=True):
        if curve.runaway:
            runaway_m = stretch.from_m if runaway_m is None else runaway_m
            overrun = overrun or curve.to_stop
        for accel_ms2, end_m, end_sq in _moves(stretch, curve, consist, speed_ms * speed_ms):
            end_speed_ms = sqrt(end_sq)
            end_s = time_s + _time_over(end_m - at_m, speed_ms, end_speed_ms)
            if phases and phases[-1].accel_ms2 == accel_ms2:
                phases[-1] = Phase(*phases[-1][:4], end_s, end_m, end_speed_ms)
            else:
                phases.append(Phase(time_s, at_m, speed_ms, accel_ms2, end_s, end_m, end_speed_ms))
            time_s, at_m, speed_ms = end_s, end_m, end_speed_ms
        if at_m < stretch.to_m:
            return Trajectory(tuple(phases), time_s, at_m, 0.0, stalled=True, runaway_m=runaway_m)
    if stop_at_end and speed_ms * speed_ms > _ON_CURVE_SQ:
        return _forced_stop(start_s, stretches[0].from_m, start_speed_ms, at_m)._replace(runaway_m=runaway_m)
    return Trajectory(
        tuple(phases), time_s, at_m, 0.0 if stop_at_end else speed_ms, False, overrun, runaway_m
    )


def braking_distance_m(stretches: Sequence[HeadStretch], consist: Consist, speed_ms: float) -> float:
    """From the start of the stretches, the last of which runs on. Infinite where it never stops."""
    speed_sq, covered_m = speed_ms * speed_ms, 0.0
    if speed_sq == 0:
        return 0.0
    brake_ms2 = consist.brake_ms2
    for stretch in stretches:
        brake_ms2 = consist.brake_ms2 + stretch.gradient * _MS2_PER_MILLE
        length_m = stretch.to_m - stretch.from_m
        if 2 * brake_ms2 * length_m >= speed_sq:
            break
        speed_sq -= 2 * brake_ms2 * length_m
        covered_m += length_m
    return covered_m + speed_sq / (2 * brake_ms2) if brake_ms2 > 0 else inf


def _braking_curves(stretches: Sequence[HeadStretch], consist: Consist, stop_at_end: bool) -> list[_Curve]:
    curves = []
    allowed_sq, to_stop = (0.0 if stop_at_end else inf), stop_at_end
    for stretch in reversed(stretches):
        limit_sq = (stretch.limit_kmh / KMH_PER_MS) ** 2
        if limit_sq < allowed_sq:
            allowed_sq, to_stop = limit_sq, False
        length_m = stretch.to_m - stretch.from_m
        brake_ms2 = consist.brake_ms2 + stretch.gradient * _MS2_PER_MILLE
        runaway = length_m > 0 and brake_ms2 < 1e-9 and allowed_sq + 2 * brake_ms2 * length_m <= _ROUNDING_SQ
        if runaway:
            brake_ms2 = _RESCUE_BRAKE_MS2
        curves.append(_Curve(allowed_sq, brake_ms2, to_stop, runaway))
        allowed_sq += 2 * brake_ms2 * length_m
        if limit_sq < allowed_sq:
            allowed_sq, to_stop = limit_sq, False
    curves.reverse()
    return curves


def _moves(
    stretch: HeadStretch, curve: _Curve, consist: Consist, speed_sq: float
) -> Iterator[tuple[float, float, float]]:
    """Each acceleration, with the position and squared speed it leads to. Ends early where it stalls."""
    at_m, brake_ms2 = stretch.from_m, curve.brake_ms2
    while at_m < stretch.to_m:
        left_m = stretch.to_m - at_m
        room_sq = curve.exit_sq + 2 * brake_ms2 * left_m - speed_sq
        if room_sq <= _ROUNDING_SQ:
            yield -brake_ms2, stretch.to_m, curve.exit_sq - (room_sq if room_sq < -_ON_CURVE_SQ else 0.0)
            return
        accel_ms2, goal_sq = _aim(stretch, consist, brake_ms2, speed_sq)
        if accel_ms2 <= 0 and speed_sq <= _ROUNDING_SQ:
            return
        to_goal_m = (goal_sq - speed_sq) / (2 * accel_ms2) if accel_ms2 else inf
        closing_ms2 = accel_ms2 + brake_ms2
        to_curve_m = room_sq / (2 * closing_ms2) if closing_ms2 > 0 else inf
        step_m = min(left_m, to_goal_m, to_curve_m)
        at_m = stretch.to_m if step_m == left_m else min(at_m + step_m, stretch.to_m)
        speed_sq = goal_sq if step_m == to_goal_m else max(speed_sq + 2 * accel_ms2 * step_m, 0.0)
        yield accel_ms2, at_m, speed_sq


def _aim(stretch: HeadStretch, consist: Consist, brake_ms2: float, speed_sq: float) -> tuple[float, float]:
    """The acceleration of a train below its braking curve, and the squared speed at which that ends."""
    limit_sq = (stretch.limit_kmh / KMH_PER_MS) ** 2
    if speed_sq > limit_sq + _ROUNDING_SQ:
        return -brake_ms2, limit_sq
    sustain_sq = inf if stretch.sustain_kmh is None else (stretch.sustain_kmh / KMH_PER_MS) ** 2
    slope_ms2 = stretch.gradient * _MS2_PER_MILLE
    if slope_ms2 > 0 and speed_sq > sustain_sq + _ROUNDING_SQ:
        return -slope_ms2, sustain_sq
    accel_ms2 = consist.accel_ms2 - slope_ms2
    if accel_ms2 < 1e-9:
        return min(accel_ms2, 0.0), 0.0
    goal_sq = min(limit_sq, sustain_sq)
    if speed_sq < goal_sq - _ROUNDING_SQ:
        return accel_ms2, goal_sq
    # On a descent too steep for its brakes it cannot hold a speed.
    return max(0.0, -brake_ms2), inf


def _forced_stop(start_s: float, start_m: float, speed_ms: float, end_m: float) -> Trajectory:
    if end_m <= start_m:
        return Trajectory((), start_s, end_m, 0.0, overrun=True)
    end_s = start_s + _time_over(end_m - start_m, speed_ms, 0.0)
    accel_ms2 = -speed_ms * speed_ms / (2 * (end_m - start_m))
    phase = Phase(start_s, start_m, speed_ms, accel_ms2, end_s, end_m, 0.0)
    return Trajectory((phase,), end_s, end_m, 0.0, overrun=True)


def _time_over(length_m: float, from_speed_ms: float, to_speed_ms: float) -> float:
    # The mean speed serves for any acceleration, and loses no precision near zero.
    both_ms = from_speed_ms + to_speed_ms
    return 2 * length_m / both_ms if both_ms > 0 else 0.0
