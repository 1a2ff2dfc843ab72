"""The re-planner behind a console: fresh after news, steady without, and true in a replay."""

import os
from itertools import count

import pytest

from dispatch_tui.advice.plan_advice import improving_advice
from dispatch_tui.advice.policies import policy_named
from dispatch_tui.advice.replan.moves import Instruction
from dispatch_tui.advice.replan.search import Replanner
from dispatch_tui.advice.settings import DEFAULTS
from dispatch_tui.application.forked import SearchFailed, in_own_process
from dispatch_tui.application.needs import hold_in_words, open_needs
from dispatch_tui.application.opening import open_simulation
from dispatch_tui.application.pace import Pace
from dispatch_tui.application.replan_worker import ReplanWorker
from dispatch_tui.application.review_worker import ReviewWorker
from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.application.session import Session
from dispatch_tui.tui.screens.console.regulation_choices import regulation_words
from tests.advice.test_replan import crawler_before_an_express
from tests.layouts import PASSING_LOOP
from tests.situations import Situation, train


class Desk:
    """A session whose searches run only when the test says so."""

    def __init__(self, situation):
        self.session, self.jobs = Session(situation.sim, Pace(paused=True)), []
        self.session.start()
        self.worker = ReplanWorker(self.session, self.jobs.append, lambda: None)

    def answer(self):
        self.worker.keep_up(DEFAULTS)
        while self.jobs:
            self.jobs.pop(0)()
        self.worker.keep_up(DEFAULTS)
        return self.worker.advice


def test_news_makes_the_answer_stale_until_it_is_worked_out_again():
    trains = train("late", "W", "1", "E", at=700, stay=60), train("next", "W", "1", "E", at=1100, stay=600)
    desk = Desk(Situation(PASSING_LOOP, *trains, automatic=True))
    assert desk.answer() == () and desk.worker.is_current
    desk.session.order("delay late 8")
    desk.worker.keep_up(DEFAULTS)
    assert not desk.worker.is_current
    (advice,) = desk.answer()
    assert desk.worker.is_current and advice.moves[0].verb == "platform"
    desk.session.order(advice.commands[0])
    assert desk.answer() == ()


@pytest.mark.parametrize("order", ["", "platform 9200 8"])
def test_the_clock_waits_for_the_policy_and_the_events_are_those_with_no_screen(order, monkeypatch):
    logs, sims = ([], []), [open_simulation("late-arrivals", RunOptions()) for _ in range(2)]
    for sim, log in zip(sims, logs, strict=True):
        sim.policy = policy_named("replan")
        sim.listen(log.append)
    headless, shown = sims
    start_s, jobs = shown.now_s, []
    session = Session(shown, Pace(600, real_time=count().__next__))
    worker = ReviewWorker(session, jobs.append, lambda: None)
    session.start()
    session.tick()
    assert shown.now_s == start_s and len(jobs) == 1 and not logs[1]

    search, own = Replanner.proposals, os.getpid()

    def search_only_in_a_fork(self, simulation):
        assert os.getpid() != own
        return search(self, simulation)

    with monkeypatch.context() as patch:
        patch.setattr(Replanner, "proposals", search_only_in_a_fork)
        ordered_s = None
        while shown.now_s < start_s + 900:
            if waits := bool(jobs):
                jobs.pop()()
            if order and waits and ordered_s is None and shown.now_s > start_s:
                ordered_s = shown.now_s  # The answer that has just come is now out of date.
                assert session.order(order).ok
            session.tick()
    if order:
        headless.advance(ordered_s)
        headless.do(order)
    headless.advance(shown.now_s)
    assert logs[0] == logs[1] and worker.last_done.startswith("Send")


def test_the_foreseen_saving_is_what_taking_the_advice_saves():
    totals = []
    for takes in (False, True):
        now = crawler_before_an_express()
        (advice,) = Desk(now).answer()
        for command in advice.commands * takes:
            now.do(command)
        now.finish()
        totals.append(now.sim.totals.added_delay_s)
    assert advice.saves_s == pytest.approx(totals[0] - totals[1], abs=1) and advice.saves_s > 60
    assert advice.reason.startswith("Otherwise express loses") and advice.reason.endswith("for crawler")


def test_advice_that_is_shown_stays_against_an_equal_and_goes_when_it_is_useless():

    sim = open_simulation("late-arrivals", RunOptions())
    sim.advance(sim.now_s)
    (best,) = next(improving_advice(sim, DEFAULTS))[0].moves
    beside = (best._replace(place={"6": "8", "8": "6"}[best.place]),)  # the other free track of that side
    assert next(improving_advice(sim, DEFAULTS, beside))[0].moves == beside
    useless = (Instruction("platform", best.train, place="4"),)  # its planned track
    assert next(improving_advice(sim, DEFAULTS, useless))[0].moves == (best,)


def test_advice_is_overtaken_once_its_train_has_gone():
    now = crawler_before_an_express()
    (advice,) = Desk(now).answer()
    assert advice.refusal(now.sim) == ""
    now.finish()
    assert "has left" in advice.refusal(now.sim)


def test_a_held_train_says_so_and_asks_for_no_route():
    now = crawler_before_an_express()
    now.do("manual")
    now.wait(200)
    assert "crawler" in [need.train.number for need in open_needs(now.sim)]
    assert regulation_words(now.sim, "release", []) == []
    assert regulation_words(now.sim, "hold", ["crawler"]) == ["express"]
    place = regulation_words(now.sim, "hold", ["crawler", "express"])[0]
    now.do("hold crawler express")
    assert hold_in_words(now.sim, "crawler") == f"held at {place} for express"
    now.do("route A B2")
    now.wait(10)
    assert "crawler" not in [need.train.number for need in open_needs(now.sim)]
    assert regulation_words(now.sim, "release", []) == ["crawler"]
    now.do("release crawler")
    assert "crawler" in [need.train.number for need in open_needs(now.sim)]


@pytest.mark.parametrize(
    ("produce", "cause"), [(lambda: [1 / 0], "ZeroDivision"), (lambda: os._exit(3), "ended")]
)
def test_a_search_that_fails_is_reported(produce, cause):
    with pytest.raises(SearchFailed, match=cause):
        list(in_own_process(produce, lambda: False))


def test_a_search_that_is_cancelled_leaves_no_process():
    pids = []
    for pid in in_own_process(lambda: iter(os.getpid, None), lambda: bool(pids)):
        pids.append(pid)
    with pytest.raises(ProcessLookupError):
        os.kill(pids[0], 0)


def test_advice_is_dropped_when_the_run_is_replaced_by_an_earlier_one():
    desk = Desk(crawler_before_an_express())
    assert desk.answer()
    desk.session.sim = desk.session.sim.copy()
    desk.worker.keep_up(DEFAULTS)
    assert desk.worker.advice == ()
