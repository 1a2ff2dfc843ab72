"""How a command is declared. Parsing, help, completion and the console's actions follow from this."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from dispatch_tui.simulation.commands.names import NameKind

ArgumentKind = (
    NameKind | Literal["number", "minutes", "position", "order", "queue action", "text", "kind of failure"]
)
QUEUE_ACTIONS = ("delete", "move", "hold", "release")


class Verb(NamedTuple):
    """One command of the language."""

    usage: str
    """A word for each argument. Those in square brackets may be left out, and are then passed as None."""
    help: str
    arguments: tuple[ArgumentKind, ...]
    act: Callable[..., str]
    """A method of the class that carries it out. It gives the reply, or raises `Refusal`."""
    warn: Callable[..., str] | None = None
    """A method with the same arguments that gives a warning to confirm first, or "" where there is none."""
    changes_problem: bool = False
    """It alters the trains or their disturbances, which a dispatcher cannot, so a drill becomes practice."""
    for_instructor: bool = False
    """It runs a room, so a trainee may not give it and a lone dispatcher is not offered it."""

    @property
    def optional(self) -> int:
        return self.usage.count("[")


def quoted(word: str) -> str:
    """As it must stand in a command to be taken for one argument."""
    return f'"{word.replace('"', '""')}"' if " " in word or word.startswith('"') else word
