"""The process that answers the console's questions stays between them, and never outlives its use."""

import os
import signal
import time
from dataclasses import replace
from functools import partial

import pytest

from dispatch_tui.advice.plan_advice import advise_on_plan
from dispatch_tui.advice.settings import DEFAULTS
from dispatch_tui.application.forked import SearchFailed
from dispatch_tui.application.opening import open_simulation
from dispatch_tui.application.replan_worker import advice_for
from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.application.search_process import SearchProcess


def facts(twin, pause):
    return [(os.getpid(), twin.now_s, len(twin.plan.services))]


def endless(heeds_pause, twin, pause):
    yield os.getpid()
    while True:
        time.sleep(0.001)
        if heeds_pause:
            pause()


def faulty(twin, pause):
    return [1 / 0]


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.fixture
def sim():
    return open_simulation("late-arrivals", RunOptions())


@pytest.fixture
def process():
    yield (process := SearchProcess())
    process.close()


@pytest.fixture
def ask(process, sim):
    return lambda question=facts: list(process.answers(sim.copy(), question, lambda: False))[-1]


def test_one_process_sees_each_later_state_and_advises_as_this_one_would(ask, sim):
    pids, advised = set(), 0
    for _ in range(4):
        sim.advance(sim.now_s + 90)
        pid, now_s, _ = ask()
        pids.add(pid)
        assert now_s == sim.now_s
        if expected := [one.as_json() for one in advise_on_plan(sim, DEFAULTS)]:
            advised += 1
            assert [one.as_json() for one in ask(partial(advice_for, DEFAULTS, ()))] == expected
    assert advised and len(pids) == 1 and os.getpid() not in pids


def test_a_changed_timetable_is_known_to_the_next_answer(ask, sim):
    pid, _, trains = ask()
    sim.change_timetable(replace(sim.timetable, services=sim.timetable.services[:-1]))
    assert ask()[2] == trains - 1 and not is_alive(pid)


@pytest.mark.parametrize("heeds_pause", [True, False])
def test_a_cancelled_search_makes_way_and_none_of_it_reaches_the_next(
    ask, process, sim, heeds_pause, monkeypatch
):
    monkeypatch.setattr("dispatch_tui.application.search_process._TO_BREAK_OFF_S", 30 * heeds_pause)
    pids = []
    for pid in process.answers(sim.copy(), partial(endless, heeds_pause), lambda: bool(pids)):
        pids.append(pid)
    assert is_alive(pids[0]) == heeds_pause
    assert (ask()[0] == pids[0]) == heeds_pause


def test_it_goes_on_after_a_fault_and_after_being_ended_from_outside(ask):
    pid = ask()[0]
    with pytest.raises(SearchFailed, match="ZeroDivision"):
        ask(faulty)
    assert ask()[0] == pid
    os.kill(pid, signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert ask()[0] != pid


def test_closing_leaves_no_process_even_during_a_search(ask, process, sim):
    pid = ask()[0]
    process.close()
    assert not is_alive(pid)
    pids = []
    for pid in process.answers(sim.copy(), partial(endless, True), lambda: bool(pids)):
        pids.append(pid)
        process.close()
    assert not is_alive(pids[0])
