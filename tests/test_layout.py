"""Imports and includes point down the list of packages only, and form no cycle within one."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    "tests",
    "benchmarks",
    "mddsat",
    "knowledge_compiler",
    "symbolic_sat",
    "fzn_backend",
    "cp_solver",
    "propagator",
    "encoders",
    "decision_diagrams",
    "run_control",
]
PACKAGES = sorted({path.parent.name for path in ROOT.glob("*/*.py")} - {"tests", "examples"})


def python_dependencies(text):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def cpp_dependencies(text):
    return re.findall(r'(?m)^#include ["<](?:\.\./)*(\w+)/', text)


READERS = {
    ".py": python_dependencies,
    ".pyi": python_dependencies,
    ".h": cpp_dependencies,
    ".cpp": cpp_dependencies,
}


def dependencies(folder):
    """Each top-level name that a source file in `folder` uses, with that file."""
    return {
        (name, path.name)
        for path in folder.rglob("*")
        if path.suffix in READERS
        for name in READERS[path.suffix](path.read_text())
    }


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_uses_none_above_it(package):
    above = LAYERS[: LAYERS.index(package)]
    assert [use for use in dependencies(ROOT / package) if use[0] in above] == []


def test_every_way_to_use_a_package_is_seen(tmp_path):
    (tmp_path / "a.py").write_text("import one.x as y\ndef f():\n    from two.z import w\n")
    (tmp_path / "b.h").write_text('#include <vector>\n#include "three/kernel/c.h"\n')
    assert dependencies(tmp_path) == {("one", "a.py"), ("two", "a.py"), ("three", "b.h")}


def imports_between_parts(package):
    """For each module or subpackage directly in a package, the others that it imports."""
    parts = {path.stem for path in package.iterdir()}
    graph = {}
    for path in package.rglob("*.py"):
        own = Path(path.relative_to(package).parts[0]).stem
        for node in ast.walk(ast.parse(path.read_text())):
            names = [alias.name for alias in getattr(node, "names", ()) if hasattr(alias, "name")]
            if isinstance(node, ast.ImportFrom):
                names = [f"{node.module}.{name}" for name in names]
            used = {name.split(".")[1] for name in names if name.startswith(f"{package.name}.")}
            graph.setdefault(own, set()).update((used & parts) - {own})
    return graph


@pytest.mark.parametrize("package", PACKAGES)
def test_the_parts_of_a_package_form_no_cycle(package):
    TopologicalSorter(imports_between_parts(ROOT / package)).prepare()  # or names the cycle


def test_a_cycle_between_subpackages_is_seen(tmp_path):
    for name, text in {
        "a": "def f():\n    from top.b.x import y\n",
        "b": "from top import a\n",
    }.items():
        (tmp_path / "top" / name).mkdir(parents=True)
        (tmp_path / "top" / name / "x.py").write_text(text)
    with pytest.raises(CycleError):
        TopologicalSorter(imports_between_parts(tmp_path / "top")).prepare()
