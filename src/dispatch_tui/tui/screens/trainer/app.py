"""The trainer as a whole: straight into one run, or from the chooser into one after another."""

from __future__ import annotations

from dispatch_tui.diagram.theme import ThemeName
from dispatch_tui.interlocking.event import Listener
from dispatch_tui.tui.screens.trainer.run import OpenedRun, TrainerOptions
from dispatch_tui.tui.screens.trainer.screen import DrillScreen
from dispatch_tui.tui.terminal.app import TerminalApp
lazy from dispatch_tui.tui.screens.trainer.chooser import Chooser


class TrainerApp(TerminalApp):
    """Opens a console for each run, and sees that the run is saved however it ends."""

    def __init__(
        self,
        setup: TrainerOptions,
        first: OpenedRun | None,
        *,
        ascii_only: bool = False,
        theme: ThemeName = "dark",
    ) -> None:
        super().__init__(ascii_only=ascii_only, keymap=setup.console.keymap, theme=theme)
        self.setup = setup
        self.parting_words = ""
        """Where the last run was saved, or why it was not."""
        self.listeners: list[Listener] = []
        self._first = first
        if first is None:
            self._first_screen = Chooser(setup, self.play)

    def on_mount(self) -> None:
        if self._first:
            self.play(self._first)

    def warn(self, text: str) -> None:
        """Tells the trainee at the open console."""
        for screen in self.screen_stack:
            if isinstance(screen, DrillScreen):
                screen.warn(text)

    def play(self, run: OpenedRun) -> None:
        screen = DrillScreen(run, self.setup)
        screen.session.listeners += self.listeners

        def save() -> None:
            self.parting_words = screen.session.autosaver.close(cut_off=True)

        def carry_on(_: None) -> None:
            self.rescue_hooks.remove(save)
            self.parting_words = screen.session.autosaver.close(cut_off=False)
            if screen.sequel:
                self.play(screen.sequel)
            elif self._first:
                self.exit()

        self.rescue_hooks.append(save)
        self.push_screen(screen, carry_on)
