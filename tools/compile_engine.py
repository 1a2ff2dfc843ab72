"""A build hook. With DISPATCH_TUI_COMPILE=1, the wheel gets the engine compiled by mypyc."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SWITCH = "DISPATCH_TUI_COMPILE"
_NO_FUSED_ARITHMETIC = "-ffp-contract=off"
"""It rounds differently from Python, and so would change results on some processors."""


class CompileEngine(BuildHookInterface):
    """Compiles a copy of the source, so that no compiled module is left to hide a later edit."""

    _folder: TemporaryDirectory[str] | None = None

    def dependencies(self) -> list[str]:
        return list(self.config["tools"]) if _is_wanted() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" or not _is_wanted():
            return
        self._folder = TemporaryDirectory()
        source = Path(shutil.copytree(Path(self.root, "src"), Path(self._folder.name, "src")))
        _compile(source, [f"dispatch_tui/{name}.py" for name in self.config["modules"]])
        for library in source.rglob("*.so"):
            if (inside := library.relative_to(source)).parts[0] != "build":
                build_data["force_include"][str(library)] = inside.as_posix()
        build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._folder:
            self._folder.cleanup()


def _is_wanted() -> bool:
    return os.environ.get(_SWITCH) == "1"


def _compile(source: Path, files: list[str]) -> None:
    flags = f"{os.environ.get('CFLAGS', '')} {_NO_FUSED_ARITHMETIC}"
    done = subprocess.run(
        [sys.executable, "-m", "mypyc", "--follow-imports=silent", "--ignore-missing-imports", *files],
        cwd=source,
        env={"MYPYC_DEBUG_LEVEL": "0", "MYPYC_OPT_LEVEL": "2", **os.environ, "CFLAGS": flags},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if done.returncode:
        last_lines = "\n".join(done.stdout.splitlines()[-15:])
        raise SystemExit(
            f"{last_lines}\n\nThe engine could not be compiled. "
            "That needs a C compiler and Python's header files. "
            f"Without {_SWITCH}=1, dispatch-tui installs as plain Python and gives the same results."
        )
