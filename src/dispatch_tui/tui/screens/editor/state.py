"""The editor's state: the document, what is derived from it, and where the user is."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from dispatch_tui.editing.additions import Questions
from dispatch_tui.editing.document import Change, Revision, StationDocument
from dispatch_tui.editing.draft import STATION, BuiltStation, DraftError
from dispatch_tui.editing.forms import Answers, FieldError, InputForm
from dispatch_tui.formats.source.form import NOUNS, StationForm
from dispatch_tui.formats.source.names import Key
from dispatch_tui.interlocking.derive import build_station
from dispatch_tui.interlocking.route import Route
from dispatch_tui.network.checks import all_findings
from dispatch_tui.network.model import Finding, Network
from dispatch_tui.tui.widgets.dialogs import Menu
from dispatch_tui.tui.widgets.rows import NOTICE, PLAIN, Piece
from dispatch_tui.words import first_few

Pane = Literal["Objects", "Routes", "Findings"]
PANES: tuple[Pane, ...] = ("Objects", "Routes", "Findings")
_NAMED_AT_MOST = 4
_TABLE_ORDER = StationForm.known_keys()


def describe(key: Key) -> str:
    return "the station" if key == STATION else f"{NOUNS[key[0]]} {key[1]}"


class EditorState:
    """What the editor's commands work on. `ask` opens a form or a menu."""

    def __init__(self, document: StationDocument, ask: Callable[[InputForm | Menu], None]) -> None:
        self.ask = ask
        self.document = document
        self.pane: Pane = "Objects"
        self.cursors = dict.fromkeys(PANES, 0)
        self.message: Piece = ("", PLAIN)
        self.objects: list[Key] = []
        # These three show the last valid draft for as long as the present one is not.
        self.built = BuiltStation(Network(""), {})
        self.routes: list[Route] = []
        self.findings: list[Finding] = []
        self._refresh(document.now.selected)
        if rescued := document.rescued_files():
            self.say(f"Changes that were not saved last time are in {rescued[-1]}.", NOTICE)

    @property
    def selected(self) -> Key:
        return self.objects[self.cursors["Objects"]]

    @property
    def mistake(self) -> DraftError | None:
        built = self.document.now.built
        return built if isinstance(built, DraftError) else None

    def say(self, text: str, style: str = PLAIN) -> None:
        self.message = (text, style)

    def count(self, pane: Pane) -> int:
        return {"Objects": len(self.objects), "Routes": len(self.routes), "Findings": len(self.findings)}[
            pane
        ]

    def step(self, rows: int) -> None:
        """Moves the cursor of the present pane, and keeps every cursor inside its list."""
        self.cursors[self.pane] += rows
        self.cursors = {pane: max(0, min(at, self.count(pane) - 1)) for pane, at in self.cursors.items()}

    def select(self, key: Key) -> None:
        if key in self.objects:
            self.cursors["Objects"] = self.objects.index(key)

    def apply(self, title: str, change: Change) -> None:
        self.accept(self.document.propose(title, change))

    def ask_and_apply(self, title: str, questions: Questions) -> None:
        """A change that breaks the station is taken on the second Enter: rewiring needs several steps."""
        fields, change = questions
        refused: dict[str, str] = {}

        def submit(answers: Answers) -> None:
            revision = self.document.propose(title, lambda draft: change(draft, answers))
            if isinstance(revision.built, DraftError) and not self.mistake and refused != answers.typed:
                refused.update(answers.typed)
                cause = sentence(str(revision.built)).removesuffix(".")
                raise FieldError("", cause, "(Enter again keeps it, to mend later.)")
            self.accept(revision)

        self.ask(InputForm(title, fields, submit))

    def accept(self, revision: Revision) -> None:
        self.document.accept(revision)
        if self.document.now is revision:
            self.show_revision(revision.title, revision.selected)

    def show_revision(self, title: str, selected: Key) -> None:
        """Catches up with the document, and says what that did to objects, routes and findings."""
        objects, routes = self.objects, [route.label for route in self.routes]
        findings = {(finding.code, finding.id) for finding in self.findings}
        self._refresh(selected)
        self.pane = "Objects"
        present, labels = set(self.objects), [route.label for route in self.routes]
        gone = [describe(key) for key in objects if key not in present]
        words = [f"{title}."]
        if len(gone) > 1:
            words.append(f"Gone: {first_few(gone, _NAMED_AT_MOST)}.")
        for verb, these, those in (("New", labels, set(routes)), ("Lost", routes, set(labels))):
            if changed := [label for label in these if label not in those]:
                words.append(f"{verb}: {changed[0] if len(changed) == 1 else f'{len(changed)} routes'}.")
        new = [found for found in self.findings if (found.code, found.id) not in findings]
        if serious := [found for found in new if found.severity != "note"]:
            words.append(sentence(serious[0].message))
        self.say(" ".join(words), NOTICE if serious else PLAIN)

    def _refresh(self, selected: Key) -> None:
        now = self.document.now
        self.objects = [STATION, *sorted(now.draft.objects(), key=_place_in_list)]
        if isinstance(now.built, BuiltStation):
            self.built, network = now.built, now.built.network
            station = build_station(network)
            self.routes = list(station.routes.values())
            self.findings = all_findings(station.network, station.findings) if network.tracks else []
        self.step(0)
        self.select(selected)


def _place_in_list(key: Key) -> tuple[int, str]:
    """Junctions come by number, since most have no line of their own; the rest in the file's order."""
    return _TABLE_ORDER.index(key[0]), key[1].rjust(8) if key[0] in (
        "switches",
        "crossings",
        "joints",
    ) else ""


def sentence(text: str) -> str:
    """A capital is added only to a plain word, since a name or key must stay as it is typed."""
    text = text[0].upper() + text[1:] if text.split()[0].isalpha() else text
    return text if text.endswith((".", "?", ".)")) else f"{text}."
