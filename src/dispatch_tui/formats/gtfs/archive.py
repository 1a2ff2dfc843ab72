"""Finds the tables of a GTFS feed in a zip file or a folder, and gives their bytes a piece at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
lazy import zipfile

from dispatch_tui.errors import InputError
from dispatch_tui.formats.overwrite_guard import protect
from dispatch_tui.words import first_few

MAX_ZIP_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 10_000_000_000

_TABLES = (
    "agency",
    "stops",
    "routes",
    "trips",
    "stop_times",
    "calendar",
    "calendar_dates",
    "frequencies",
    "shapes",
)
_READINGS = {"stops": 2, "trips": 2}
"""These tables are gone through more than once."""
_PIECE_BYTES = 1 << 20
_RAILML = re.compile(rb"railml|\APK.{28}[^\0]*\.xml|\A\x1f\x8b", re.IGNORECASE | re.DOTALL)
_FAILED_DOWNLOAD = re.compile(rb"\A\Z|<html|[\x01-\x08]", re.IGNORECASE)
"""Nothing, a server's page of apology, or a part of the file."""
_FETCH_AGAIN = "Download it again, or unpack it and name the folder."
_TOO_LARGE = "Use a regional or rail-only feed."


class _Member(NamedTuple):
    name: str
    size_bytes: int


def is_feed(path: Path) -> bool:
    """True for any folder, for a zip file with tables of GTFS, and for a failed download of one."""
    try:
        if not path.is_file():
            return path.is_dir()
        with path.open("rb") as file:
            head = file.read(1000)
            try:
                names = zipfile.ZipFile(file).namelist()
            except zipfile.BadZipFile, NotImplementedError, ValueError:
                is_named_so = path.suffix.lower() == ".zip" and not _RAILML.search(head)
                return is_named_so and bool(_FAILED_DOWNLOAD.search(head))
    except OSError:
        return False  # the reader of tables says why it cannot be read
    tables = set(map(_table_in, names)) - {None}
    is_other_kind = any(name.lower().endswith((".xml", ".railml")) for name in names)
    return "stop_times" in tables or (not is_other_kind and (bool(tables) or path.suffix.lower() == ".zip"))


def _table_in(name: str) -> str | None:
    path = PurePosixPath(name.lower().replace("\\", "/"))
    is_table = path.stem in _TABLES and path.suffix in (".txt", ".csv") and "__macosx" not in path.parts
    return path.stem if is_table else None


class FeedArchive:
    """The files of one feed. They may lie in an inner folder."""

    def __init__(self, path: Path, tell_share: Callable[[float], None]) -> None:
        """`tell_share` is told how much of the work is done, from 0 to 1."""
        self.path = path
        self._tell_share = tell_share
        self._read_bytes = 0
        self._is_folder = path.is_dir()
        self._members = self._tables_among(self._in_folder() if self._is_folder else self._in_zip())
        protect(path)
        if self._is_folder:  # a new file with a table's name would spoil the feed too
            names = (*(member.name for member in self._members.values()), *(f"{one}.txt" for one in _TABLES))
            protect(*(path / name for name in names))
        if sum(member.size_bytes for member in self._members.values()) > MAX_UNPACKED_BYTES:
            cause = f"holds more than the limit of {MAX_UNPACKED_BYTES // 10**9} GB, unpacked"
            raise InputError(cause, file=path, advice=_TOO_LARGE)
        missing = [f"{name}.txt" for name in ("stops", "routes", "trips", "stop_times") if not self.has(name)]
        if not self.has("calendar") and not self.has("calendar_dates"):
            missing.append("calendar.txt")
        if missing:
            cause = f"is not a whole GTFS feed: it has no {', '.join(missing)}"
            raise InputError(cause, file=path, advice="Name the zip file as it was published, or its folder.")

    def has(self, table: str) -> bool:
        return table in self._members

    def place_of(self, table: str) -> Path:
        """For messages."""
        return self.path / self._members[table].name

    def pieces(self, table: str) -> Iterator[bytes]:
        expected_bytes = sum(one.size_bytes * _READINGS.get(name, 1) for name, one in self._members.items())
        for piece in self._pieces_in(self._members[table].name):
            self._read_bytes += len(piece)
            self._tell_share(self._read_bytes / max(expected_bytes, 1))
            yield piece

    def _pieces_in(self, name: str) -> Iterator[bytes]:
        try:
            if self._is_folder:
                with (self.path / name).open("rb") as file:
                    yield from _pieces_of(file)
            else:
                with zipfile.ZipFile(self.path) as archive, archive.open(name) as file:
                    yield from _pieces_of(file)
        except Exception as error:  # Each decompressor has errors of its own, with no common base.
            if isinstance(error, OSError) and self._is_folder:
                raise _unreadable(self.path / name, error) from None
            cause = f"is a damaged or locked archive: {name} cannot be unpacked"
            raise InputError(cause, file=self.path, advice=_FETCH_AGAIN) from None

    def _in_folder(self) -> list[_Member]:
        try:
            files = [file for file in self.path.iterdir() if _table_in(file.name)]
            files = files or [file for file in self.path.glob("*/*") if _table_in(file.name)]
            return [
                _Member(file.relative_to(self.path).as_posix(), file.stat().st_size)
                for file in sorted(files)
                if file.is_file()
            ]
        except OSError as error:
            raise _unreadable(self.path, error) from None

    def _in_zip(self) -> list[_Member]:
        if self.path.stat().st_size > MAX_ZIP_BYTES:
            cause = f"is larger than the limit of {MAX_ZIP_BYTES // 10**9} GB"
            raise InputError(cause, file=self.path, advice=_TOO_LARGE)
        try:
            with zipfile.ZipFile(self.path) as archive:
                infos = [info for info in archive.infolist() if _table_in(info.filename)]
                inner = [name for name in archive.namelist() if name.lower().endswith(".zip")]
        except zipfile.BadZipFile, NotImplementedError, ValueError, OSError:
            raise InputError(
                "is a damaged or incomplete zip file", file=self.path, advice=_FETCH_AGAIN
            ) from None
        if inner and not infos:
            cause = f"holds other zip files in place of tables: {first_few(inner, 4)}"
            raise InputError(cause, file=self.path, advice="Unpack it, and name the one with the trains.")
        # zipfile bounds what it unpacks at a time for these two methods only.
        if any(info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for info in infos):
            advice = "Unpack it, and name the folder."
            raise InputError("is packed by an unusual method", file=self.path, advice=advice)
        return [_Member(info.filename, info.file_size) for info in infos]

    def _tables_among(self, members: list[_Member]) -> dict[str, _Member]:
        folders: dict[str, dict[str, _Member]] = {}
        for member in members:
            folder = member.name.replace("\\", "/").rpartition("/")[0]
            folders.setdefault(folder, {})[_table_in(member.name) or ""] = member
        feeds = [folder for folder, tables in folders.items() if "stop_times" in tables] or list(folders)
        if len(feeds) > 1 and "" not in feeds:
            advice = "Name each feed's folder with a --timetable of its own."
            raise InputError(
                f"holds {len(feeds)} feeds: {', '.join(feeds[:5])}", file=self.path, advice=advice
            )
        return folders[min(feeds)] if feeds else {}


def _pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    while piece := file.read(_PIECE_BYTES):
        yield piece


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot be read: {error.strerror}", file=path, advice="Check its permissions.")
