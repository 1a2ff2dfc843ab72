"""What all work in the background shares: how it gets a thread, and how it leaves room for the keys."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic, sleep

InBackground = Callable[[Callable[[], None]], object]
"""Runs a function in a thread. A screen passes Textual's `run_worker`."""

_YIELD_S = 0.0002
_REST_PER_WORK = 4


def yield_to_interface() -> None:
    """Lets the interface's thread have the interpreter at once."""
    sleep(_YIELD_S)


def end_of_rest(started: float) -> float:
    """When work that began then and has just ended may be repeated, so as to take a fifth of a core."""
    now = monotonic()
    return now + _REST_PER_WORK * (now - started)
