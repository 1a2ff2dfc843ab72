"""Automatic block: signals that set their own route whenever it is free."""

from __future__ import annotations

from collections.abc import Container

from dispatch_tui.interlocking.control_table import Block
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting


def work_blocks(interlocking: Interlocking, awaited: Container[str | None]) -> None:
    """`awaited` are the signals up to which a train has been routed."""
    locks, occupants = interlocking.state.routes, interlocking.state.occupants
    for block in interlocking.table.blocks:
        if block.id in locks:
            if block.feeding is not None and not _is_wanted(block, interlocking, awaited):
                lock = locks[block.id]
                if not lock.train and lock.release_s is None:
                    interlocking.withdraw(lock)
        elif block.sections.isdisjoint(occupants) and _is_wanted(block, interlocking, awaited):
            setting = RouteSetting(block.route)
            if interlocking.obstacles.to_setting(setting) is None:
                interlocking.set(setting)


def _is_wanted(block: Block, interlocking: Interlocking, awaited: Container[str | None]) -> bool:
    """On a two-way line a block is set only in the direction that a route leads into it."""
    if block.feeding is None or block.signal in awaited:
        return True
    return not interlocking.state.routes.keys().isdisjoint(block.feeding)
