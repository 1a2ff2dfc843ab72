"""The advice panel: what to do and why, and under that the tracks ranked for the train in question."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from dispatch_tui.advice.adviser import TrackAdvice
from dispatch_tui.advice.plan_advice import NOTHING_TO_DO
from dispatch_tui.application.lookahead_worker import LookaheadWorker
from dispatch_tui.application.replan_worker import ReplanWorker
from dispatch_tui.application.review_worker import ReviewWorker
from dispatch_tui.application.session import Session
from dispatch_tui.formats.keymap import Keymap
from dispatch_tui.tui.screens.advice import table
from dispatch_tui.tui.screens.advice.model import AdviceModel
from dispatch_tui.tui.screens.advice.table import BEST, ScoreTable
from dispatch_tui.tui.widgets.footer import Hint, footer
from dispatch_tui.tui.widgets.rows import (
    BAD,
    FAINT,
    KEY,
    NOTICE,
    PLAIN,
    STRONG,
    Row,
    RowsView,
    spread,
    width_of,
    window,
    wrapped,
)

_ROOM_FOR_REMARKS = 16
_FEWEST_TABLE_ROWS = 4
_MOST_TO_FOLLOW = 3


class AdviceView(RowsView):
    """Draws the advice, and lends the searches their threads. The console's panel handles the keys."""

    def __init__(self, keymap: Keymap, session: Session, wake: Callable[[], object]) -> None:
        """`wake` is called, from another thread, when the re-planner has an answer."""
        super().__init__()
        self._keymap = keymap
        in_thread = partial(self.run_worker, thread=True)
        plan = ReplanWorker(session, in_thread, wake, self.call_after_refresh)
        self.model = AdviceModel(LookaheadWorker(partial(self.call_after_refresh, in_thread)), plan)
        self.reviews = ReviewWorker(session, in_thread, wake)
        self.hints: Sequence[Hint] = ()
        self.explaining = False
        self.is_resting = False
        """Nothing is being worked out, until the viewer asks."""

    def on_resize(self) -> None:
        self.redraw()

    def on_worker_state_changed(self) -> None:
        self.redraw()

    def on_unmount(self) -> None:
        self.model.lookahead_worker.stop()
        self.model.plan.withdraw()
        self.reviews.stop()

    def redraw(self) -> None:
        self.show(self.rows(*self.size))

    def rows(self, width: int, height: int) -> list[Row]:
        if self.is_resting:
            return _said(f"Press {self._keymap.key_of('platforms')} for advice.", FAINT, width)
        model, advice, track = self.model, self.model.advice, self.model.track
        failure = f"The re-planner failed: {model.plan.error}" if model.plan.error else ""
        problems = [row for text in (model.problem, failure) if text for row in _said(text, BAD, width)]
        rows = self._plan(width) if model.is_about_the_plan else self._track_advice(width)
        later = self._later(width)
        if advice and track is None:
            rows += [table.headline(advice), ((" No track is admissible.", BAD),)]
        elif advice and track and (room := height - len(rows)) >= _FEWEST_TABLE_ROWS - 1:
            # The table shrinks to a few rows before the later advice and the keys give way.
            spare = max(room - _FEWEST_TABLE_ROWS - 2, 0)
            rows, room = rows + later[:spare], room - len(later[:spare]) - (room > _FEWEST_TABLE_ROWS + 1)
            later = []
            unseen = 0 if self.explaining else len(model.order) - (room - 2)
            count = ((f" {len(model.order)} tracks " * (unseen > 0), FAINT),)
            rows.append(spread(table.headline(advice), (*count, *self._place_in_line(advice)), width))
            draw = self._explanation if self.explaining else self._matrix
            rows += draw(advice, track, width, room - 1)
        rows += [*later, *problems, *(table.exclusions(advice, width) if advice else ())]
        if height < _FEWEST_TABLE_ROWS + 2 or (self.explaining and len(rows) >= height):
            return rows
        return [*(rows + [()] * height)[: height - 1], footer(self.hints, (), width)]

    def _plan(self, width: int) -> list[Row]:
        plan = self.model.plan
        if plan.first:
            if not plan.is_current:
                return [*_said(plan.first.words, FAINT, width), ((" Checking it again...", FAINT),)]
            return [*_said(plan.first.words, BEST, width), *_said(plan.first.reason, PLAIN, width)]
        if not plan.is_current:
            rows = _said("Nothing better found so far. Still looking...", PLAIN, width)
        else:
            rows = _said(NOTHING_TO_DO, STRONG if self.model.advice else FAINT, width)
        if self.reviews.last_done:
            return [*rows, ((f" Last done: {self.reviews.last_done}", PLAIN),)]
        advice, track = self.model.advice, self.model.track
        return rows + (self._why(advice, track, width) if advice and track else [])

    def _later(self, width: int) -> list[Row]:
        plan = self.model.plan
        later = plan.advice[1:] if self.model.proposal and plan.is_current and not self.explaining else ()
        return [((" Then: ", FAINT), (one.words, PLAIN)) for one in later[:_MOST_TO_FOLLOW]]

    def _track_advice(self, width: int) -> list[Row]:
        """Says what accepting would do, for the track under the cursor."""
        model, advice, track = self.model, self.model.advice, self.model.track
        if advice is None:
            key = self._keymap.key_of("chart")
            return _said(f"No train needs another track. {key} shows the occupation chart.", FAINT, width)
        if track is None:
            return []
        stays = track == advice.current
        what = f"Keep {advice.train} on track {track}" if stays else f"Send {advice.train} to track {track}"
        if model.lookahead and advice.current in advice.values:
            saving = model.lookahead.saving(advice.current, by=track)
            what += f": {saving}" * bool(saving)
        is_advised = track == model.advised_track
        method = model.scoring_method if model.plan.error else model.settings.adviser
        source = table.METHOD_TITLES[method] if is_advised else "your choice"
        top = spread(((f" {what}", BEST if is_advised else STRONG),), ((f" {source} ", FAINT),), width)
        return [top, *self._why(advice, track, width)]

    def _why(self, advice: TrackAdvice, track: str, width: int) -> list[Row]:
        model, lookahead = self.model, self.model.lookahead
        if model.lookahead_worker.error:
            return [((f" Look-ahead failed: {model.lookahead_worker.error!r}", BAD),)]
        if lookahead and not model.is_about_the_plan:
            first = model.order[0]
            if track == model.advised_track != first and not model.is_replanning:
                return _said(f"Track {first} scores higher, but is foreseen to cost more", NOTICE, width)
            if saving := lookahead.saving(track):
                return _said(f"Look-ahead prefers {lookahead.best}: {saving}", NOTICE, width)
        return [((f" Track {track}: {table.remark(advice, track, lookahead)}", PLAIN),)]

    def _place_in_line(self, advice: TrackAdvice) -> Row:
        if self.model.proposal:
            return ()
        if advice.train not in self.model.pending or len(self.model.pending) < 2:
            return ()
        place = self.model.pending.index(advice.train) + 1
        return (
            (f" {place}/{len(self.model.pending)}", NOTICE),
            (f" {self._keymap.key_of('next-late')}", KEY),
            (" next ", PLAIN),
        )

    def _score_table(self, advice: TrackAdvice) -> ScoreTable:
        model, method = self.model, self.model.scoring_method
        rankings = {method: advice.rankings[method]}
        return ScoreTable(
            advice, advice.matrix, rankings, model.lookahead, model.settings.ordered_by, in_words=True
        )

    def _matrix(self, advice: TrackAdvice, chosen: str, width: int, height: int) -> list[Row]:
        """Scrolled where the tracks are many."""
        order, scores = self.model.order, self._score_table(advice).fitted(width)
        part = window(len(order), order.index(chosen), height - 1)
        rows = [scores.header()]
        for track in (order[at] for at in part):
            row = scores.row(track, selected=track == chosen)
            has_room = width - width_of(row) >= _ROOM_FOR_REMARKS
            rows.append((*row, (f" {table.remark(advice, track, self.model.lookahead)}" * has_room, FAINT)))
        return rows

    def _explanation(self, advice: TrackAdvice, track: str, width: int, height: int) -> list[Row]:
        scores = self._score_table(advice).fitted(width)
        words = table.reasons(advice, track, width) + table.consequences(track, self.model.lookahead, width)
        top = [scores.header(), scores.row(track, selected=True)]
        return [*(top if len(words) + 2 <= height else ()), *words]


def _said(text: str, style: str, width: int) -> list[Row]:
    return wrapped(((" ", PLAIN),), (text, style), width)
