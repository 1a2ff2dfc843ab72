"""840 matrices, the search of every Saaty setting against them, one look-ahead, and a first re-planning."""

from __future__ import annotations

import os
import time
from contextlib import closing
from functools import partial
from statistics import median, quantiles

from benchmarks.measuring import median_s, peak_mb
from dispatch_tui.advice.lookahead import look_ahead
from dispatch_tui.advice.search import search
from dispatch_tui.advice.settings import DEFAULTS
from dispatch_tui.advice.study import Case, CaseResult, DelayCases, run_study, trains_with_a_choice
from dispatch_tui.application.opening import open_simulation
from dispatch_tui.application.replan_worker import advice_for
from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.application.search_process import SearchProcess


def first_answers_s() -> list[float]:
    """As the console asks, in a process of its own, every five minutes of three runs."""
    times_s = []
    for seed in (3001, 3002, 3003):
        sim = open_simulation("praha-peak", RunOptions(seed, automatic=True))
        process = SearchProcess()
        while not sim.finished:
            sim.advance(sim.now_s + 300)
            start_s = time.perf_counter()
            with closing(
                process.answers(sim.copy(), partial(advice_for, DEFAULTS, ()), lambda: False)
            ) as answers:
                next(answers, None)
                times_s.append(time.perf_counter() - start_s)
        process.close()
    return times_s


def main() -> None:
    answers_s = first_answers_s()
    figures = f"median {median(answers_s):.2f} s, 95th percentile {quantiles(answers_s, n=20)[-1]:.2f} s"
    print(f"First re-planning at {len(answers_s)} moments: {figures}, slowest {max(answers_s):.2f} s")
    sim = open_simulation("praha-peak", RunOptions(undisturbed=True))
    trains = trains_with_a_choice(sim)[::5][:14]
    cases = [Case(train, delay) for train in trains for delay in range(1, 61)]

    def study() -> list[CaseResult]:
        return list(run_study(sim, cases, DEFAULTS, with_lookahead=False, jobs=os.cpu_count() or 1))

    print(f"{len(cases)} matrices: {median_s(study, 3):.2f} s")
    examples = [result.example(result.best["points"] or "") for result in study()]
    searching = partial(search, "saaty", examples, DEFAULTS)
    print(f"{searching().tried} Saaty settings: {median_s(searching, 1):.1f} s, {peak_mb(searching):.0f} MB")
    supposer = DelayCases(sim, DEFAULTS)
    times_s = sorted(median_s(partial(look_ahead, *supposer.advise(Case(train, 15))), 1) for train in trains)
    print(f"Look-ahead over all tracks, 15 min late: median {times_s[7]:.2f} s, slowest {times_s[-1]:.2f} s")
