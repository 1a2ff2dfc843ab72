"""What mypyc accepts without a word, but then gets wrong, stays out of the modules that it compiles."""

import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src" / "dispatch_tui"
BUILD = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
COMPILED = [SOURCE / f"{name}.py" for name in BUILD["targets"]["wheel"]["hooks"]["custom"]["modules"]]


def classes_in(path):
    return [node for node in ast.parse(path.read_text()).body if isinstance(node, ast.ClassDef)]


@pytest.mark.parametrize("word", ["cached_property", "\nlazy ", "vars(self)"])
def test_no_compiled_module_relies_on_an_instance_dictionary_or_a_lazy_import(word):
    assert COMPILED and [path.name for path in COMPILED if word in path.read_text()] == []


def test_a_compiled_class_has_only_compiled_subclasses():
    closed = {node.name for path in COMPILED for node in classes_in(path)}
    others = (path for path in SOURCE.rglob("*.py") if path not in COMPILED)
    bases = {ast.unparse(base) for path in others for node in classes_in(path) for base in node.bases}
    assert "Simulation" in closed and closed.isdisjoint(base.rpartition(".")[2] for base in bases)
