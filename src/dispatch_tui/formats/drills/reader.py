"""Reads a drill file, and finds the files that it names."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
lazy from hashlib import file_digest, sha256

from dispatch_tui.errors import InputError
from dispatch_tui.formats.bundled import bundled_targets
from dispatch_tui.formats.drills.form import DrillForm
from dispatch_tui.formats.osm.choice import MapChoice
from dispatch_tui.formats.toml_input import read_toml
from dispatch_tui.words import printable, suggestion
lazy from dispatch_tui.formats.tables.reader import split_sheet


class DrillFile:
    """A drill file whose keys have been checked. `toml` places any later error at its line."""

    def __init__(self, data: bytes, path: Path) -> None:
        self.path = path
        self._data = data
        self.toml = read_toml(data, path)
        self.form = self.toml.validate(DrillForm)
        if self.form.timetable and self.form.traffic:
            raise self.toml.error("has both a timetable and [traffic]", "traffic", advice="Keep one of them.")

    @property
    def title(self) -> str:
        return printable(self.form.title) or printable(self.path.stem)

    @property
    def briefing(self) -> str:
        """One line for each paragraph."""
        paragraphs = (printable(" ".join(text.split())) for text in self.form.briefing.split("\n\n"))
        return "\n".join(filter(None, paragraphs))

    @property
    def station_path(self) -> Path:
        """A file beside the drill wins over a bundled station."""
        name, bundled = self.form.station, bundled_targets()
        if name in bundled and not self.toml.path_of(name).is_file():
            return bundled[name]
        return self.existing(name, "station", advice=suggestion(name, bundled) if "." not in name else "")

    @property
    def map_part(self) -> MapChoice:
        return MapChoice(self.form.map.station, self.form.map.at, self.form.map.radius)

    @property
    def named_files(self) -> list[Path]:
        """The station and the timetable beside it, whether or not they exist."""
        source = self.form.timetable_form
        names = [self.form.station, *(source.files if source else ())]
        return [split_sheet(self.toml.path_of(name))[0] for name in names if name]

    @property
    def checksum(self) -> str:
        """Of this file and those that it names. It changes with any edit to them."""
        total = sha256(self._data)
        for path in self.named_files:
            with suppress(OSError):  # One that the run needs has been read already.
                if path.is_file():
                    with path.open("rb") as file:
                        total.update(file_digest(file, "sha256").digest())
        return total.hexdigest()[:8]

    def check_actions(self, actions: Collection[str]) -> None:
        for index, step in enumerate(self.form.lesson):
            if step.action and step.action not in actions:
                raise self.toml.unknown("action", step.action, actions, "lesson", index, "action")

    def existing(self, name: str, key: str, advice: str = "", *, or_folder: bool = False) -> Path:
        path = self.toml.path_of(name.partition("#")[0])
        if "\0" in name or not (path.is_file() or (or_folder and name and path.is_dir())):
            advice = advice or "Give its path from the folder that the drill is in."
            raise self.toml.error(f"there is no {key} '{name}'", key, advice=advice)
        return self.toml.path_of(name)

    def not_a_station(self) -> InputError:
        return self.toml.error(f"'{self.form.station}' is a drill or a save, not a station", "station")
