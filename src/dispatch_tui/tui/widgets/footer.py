"""The footer of key hints that every screen has, and how keys are named in it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from textual import events

from dispatch_tui.formats.keymap import Keymap
from dispatch_tui.tui.widgets.rows import KEY, PLAIN, Clickable, Row, spread, width_of

_SHORT_KEY_NAMES = {"escape": "esc", "pageup": "pgup", "pagedown": "pgdn", "delete": "del"}
_LONG_KEY_NAMES = {short: key for key, short in _SHORT_KEY_NAMES.items()}
_NOT_KEYS = ("label", "letter", "type")
"""In a hint these stand for any of many keys."""
_EACH_KEY = re.compile(r"(?:^|/)(/|[^/]+)")

Hint = tuple[str, str]
"""A key, and what it does."""


def key_from(event: events.Key) -> str:
    """The key as keymaps write it: its character where it has one, else its name."""
    return event.character if event.is_printable and event.character and event.key != "space" else event.key


def footer(hints: Sequence[Hint], last: Sequence[Hint], width: int) -> Row:
    """As many of the hints as fit, and the last ones always."""
    return _footer(tuple(hints), tuple(last), width)


@lru_cache(maxsize=32)
def _footer(hints: tuple[Hint, ...], last: tuple[Hint, ...], width: int) -> Row:
    right = tuple(piece for hint in last for piece in hint_row(hint))
    left: Row = ()
    room = width - width_of(right)
    for row in map(hint_row, hints):
        if (cells := width_of(row)) <= room:
            left, room = left + row, room - cells
    return spread(left, right, width)


def key_name(key: str) -> str:
    return "/".join(_SHORT_KEY_NAMES.get(part, part) for part in key.split("/"))


def keys_in_words(keymap: Keymap, action: str) -> str:
    """All the keys of an action, for help and the palette."""
    return " ".join(map(key_name, keymap.keys.get(action, ()))) or "no key"


@cache
def hint_row(hint: Hint) -> Row:
    """A click on a key presses it, and a click on the word presses the first."""
    names = _EACH_KEY.findall(key_name(hint[0]))
    keys = {name: _LONG_KEY_NAMES.get(name, name) for name in names if name not in _NOT_KEYS}
    texts = ((f"{'/' if index else ' '}{name}", keys.get(name)) for index, name in enumerate(names))
    word = f" {hint[1]} "
    return (
        *((Clickable(text, key) if key else text, KEY) for text, key in texts),
        (Clickable(word, next(iter(keys.values()))) if keys else word, PLAIN),
    )
