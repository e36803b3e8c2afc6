"""The tests that a model of tests/spec declares in its opening YAML comment."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from benchmarks.errors import BenchmarkError

_HEADER = re.compile(r"/\*\*\*\s*\n(.*?)\n\*\*\*/", re.DOTALL)
_FOREIGN_OPTIONS = ("restart", "restart-base")


@dataclass(frozen=True)
class Tagged:
    """A YAML node such as `!Range 1..3`: the tag's last word, and the plain value."""

    tag: str
    value: Any


@dataclass(frozen=True)
class Expected:
    """One accepted result. A solution lists only the variables that matter."""

    status: str | None
    solutions: Sequence[Mapping[str, Any]] | None


@dataclass(frozen=True)
class Case:
    name: str
    skip: str | None = None
    arguments: tuple[str | Path, ...] = ()  # files and compiler flags
    all_solutions: bool = False
    expected: Sequence[Expected] = ()


class _Loader(yaml.SafeLoader):
    pass


def _construct(loader: _Loader, tag: str, node: yaml.Node) -> Tagged:
    word = re.split(r"\W", tag)[-1]
    if isinstance(node, yaml.MappingNode):
        return Tagged(word, loader.construct_mapping(node, deep=True))
    if isinstance(node, yaml.SequenceNode):
        return Tagged(word, loader.construct_sequence(node, deep=True))
    return Tagged(word, node.value)


yaml.add_multi_constructor("", _construct, Loader=_Loader)


def read_cases(spec: Path) -> Iterator[Case]:
    for model in sorted(spec.rglob("*.mzn")):
        name = str(model.relative_to(spec))
        header = _HEADER.match(model.read_text(encoding="utf-8", errors="replace"))
        if header is None:
            yield Case(name, skip="the file declares no test")
            continue
        try:
            tests = [test for test in yaml.load_all(header[1], _Loader) if test is not None]
        except yaml.YAMLError as error:
            raise BenchmarkError(f"{model}: bad header: {' '.join(str(error).split())}") from error
        for number, test in enumerate(tests, start=1):
            yield _case(f"{name}#{number}" if len(tests) > 1 else name, model, _fields(test))


def _fields(node: Any) -> Mapping[str, Any]:
    value = node.value if isinstance(node, Tagged) else node
    return value if isinstance(value, dict) else {}


def _listed(node: Any) -> list[Any]:
    if isinstance(node, Tagged) and node.tag == "SolutionSet":
        return list(node.value or ())
    return node if isinstance(node, list) else [node]


def _case(name: str, model: Path, test: Mapping[str, Any]) -> Case:
    options = dict(test.get("options") or {})
    outcomes = _listed(test.get("expected", []))
    results = [_fields(o) for o in outcomes if isinstance(o, Tagged) and o.tag == "Result"]
    if test.get("type", "solve") != "solve":
        return Case(name, skip=f"a test of type {test['type']}")
    if not results:
        return Case(name, skip="expects an error")
    if test.get("solvers") == []:
        return Case(name, skip="turned off for every solver")
    files = [model, *(model.parent / file for file in test.get("extra_files") or ())]
    # `-G std` is there to get round one solver's library. Ours is the one under test.
    if options.pop("-G", "std") != "std" or _has_foreign_flags(options, files):
        return Case(name, skip="needs another solver's library or flags")
    all_solutions = bool(options.pop("all_solutions", False))
    return Case(name, None, (*_flags(options), *files), all_solutions, [*map(_expected, results)])


def _has_foreign_flags(options: Mapping[str, Any], files: Sequence[Path]) -> bool:
    return any(flag in options for flag in _FOREIGN_OPTIONS) or any(
        file.suffix == ".mpc" and '"backend-flags"' in file.read_text() for file in files
    )


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for key, value in options.items():
        if value is not False:
            yield key if key.startswith("-") else f"--{key}"
        if not isinstance(value, bool):
            yield str(value)


def _expected(result: Mapping[str, Any]) -> Expected:
    solution = result.get("solution")
    solutions = None if solution is None else [*map(_fields, _listed(solution))]
    return Expected(result.get("status"), solutions)
