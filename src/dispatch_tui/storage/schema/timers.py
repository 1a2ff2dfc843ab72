"""The timers that wait on a saved clock."""

from __future__ import annotations

from dataclasses import fields
from typing import Annotated, Any, Literal

from dispatch_tui.interlocking import timers
from dispatch_tui.simulation import clock
from dispatch_tui.storage.declaring import Converted, Stored

Failing = Literal["switch", "signal", "section", "level_crossing", "train"]


class _Timer(Stored):
    kind: str
    at_s: float
    order: int


class SavedRunStart(_Timer):
    kind: Literal["run_start"]


class SavedTrainOffer(_Timer):
    kind: Literal["train_offer"]
    train: str


class SavedDelayNotice(_Timer):
    kind: Literal["delay_notice"]
    train: str
    delay_s: float


class SavedSwitchHome(_Timer):
    kind: Literal["switch_home"]
    switch: str


class SavedBarriersHome(_Timer):
    kind: Literal["barriers_home"]
    crossing: str


class SavedOverlapRelease(_Timer):
    kind: Literal["overlap_release"]
    route: str


class SavedApproachRelease(_Timer):
    kind: Literal["approach_release"]
    route: str


class SavedFailureStart(_Timer):
    kind: Literal["failure_start"]
    of: Failing
    target: str
    duration_s: float
    """0 is for good."""


class SavedFailedTrainOffer(_Timer):
    """The train has broken down on its way, and stands as soon as it is offered."""

    kind: Literal["failed_train_offer"]
    train: str


class SavedRepair(_Timer):
    kind: Literal["repair"]
    of: Failing
    target: str


class SavedRestrictionChange(_Timer):
    kind: Literal["restriction_change"]
    of: Literal["closure", "speed_limit", "reminder"]
    target: str
    in_force: bool
    speed_kmh: float
    note: str


class SavedHoldLimit(_Timer):
    kind: Literal["hold_limit"]
    train: str


class SavedPlanReview(_Timer):
    kind: Literal["plan_review"]
    has_news: bool


class SavedMessageDue(_Timer):
    kind: Literal["message_due"]


_LIVE: dict[str, Any] = {
    "message_due": clock.MessageDue,
    "run_start": clock.RunStart,
    "train_offer": clock.TrainOffer,
    "failed_train_offer": clock.FailedTrainOffer,
    "delay_notice": clock.DelayNotice,
    "switch_home": timers.SwitchHome,
    "barriers_home": timers.BarriersHome,
    "overlap_release": timers.OverlapRelease,
    "approach_release": timers.ApproachRelease,
    "failure_start": clock.FailureStart,
    "repair": clock.Repair,
    "restriction_change": clock.RestrictionChange,
    "hold_limit": clock.HoldLimit,
    "plan_review": clock.PlanReview,
}
STORED_KINDS = {live: kind for kind, live in _LIVE.items()}


def _to_stored(timer: clock.Timer) -> dict[str, Any]:
    return {
        "kind": STORED_KINDS[type(timer.due)],
        "at_s": timer.at_s,
        "order": timer.order,
        **{part.name: getattr(timer.due, part.name) for part in fields(timer.due)},
    }


def _to_live(stored: dict[str, Any]) -> clock.Timer:
    return clock.Timer(stored.pop("at_s"), stored.pop("order"), _LIVE[stored.pop("kind")](**stored))


SavedTimer = Annotated[
    SavedRunStart
    | SavedMessageDue
    | SavedTrainOffer
    | SavedDelayNotice
    | SavedSwitchHome
    | SavedBarriersHome
    | SavedOverlapRelease
    | SavedApproachRelease
    | SavedFailureStart
    | SavedFailedTrainOffer
    | SavedRepair
    | SavedRestrictionChange
    | SavedHoldLimit
    | SavedPlanReview,
    Converted(clock.Timer, _to_live, _to_stored),
]
