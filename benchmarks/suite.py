"""Reading a suite.tsv, and choosing instances from it.

A suite is tab-separated, with these columns named in its first line:

name: `family/instance`.
goal: `satisfy`, `minimize`, `maximize` or `count`.
answer: `SAT`, `UNSAT`, the optimum or count, a range for it (`147..149`, `183..`), or `?`.
quick: `yes` if it is in the quick set, which leans towards hard instances, else `no`.
files: the model and its data, separated by spaces, relative to the suite.

variants/suite.tsv states one roster in many ways. challenge.tsv has Challenge models with diagrams,
and needs a checkout of MiniZinc/mzn-challenge beside this one.
"""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.machine import CHECKOUT

_COLUMNS = ["name", "goal", "answer", "quick", "files"]
_GOALS = ("satisfy", "minimize", "maximize", "count")


@dataclass(frozen=True)
class Answer:
    """What is known of an instance; None is unknown. The bounds are on the optimum or the count."""

    satisfiable: bool | None = None
    least: int | None = None
    most: int | None = None


@dataclass(frozen=True)
class Instance:
    name: str
    goal: str
    answer: Answer
    quick: bool
    files: tuple[Path, ...]


def family_of(instance_name: str) -> str:
    return instance_name.partition("/")[0]


def read_suite(path: Path) -> list[Instance]:
    try:
        lines = path.read_text().splitlines()
    except OSError as error:
        raise BenchmarkError(f"{path}: {error.strerror}; name a suite with --suite") from error
    if not lines or lines[0].split("\t") != _COLUMNS:
        raise BenchmarkError(f"{path}:1: expected the tab-separated header {' '.join(_COLUMNS)}")
    instances: dict[str, Instance] = {}
    for number, line in enumerate(lines[1:], start=2):
        if not line.strip():
            continue
        try:
            instance = _parse_row(line, path.resolve().parent)
        except ValueError as error:
            raise BenchmarkError(f"{path}:{number}: {error}") from error
        if instances.setdefault(instance.name, instance) is not instance:
            raise BenchmarkError(f"{path}:{number}: `{instance.name}` is listed twice")
    return list(instances.values())


def _parse_row(line: str, folder: Path) -> Instance:
    cells = line.split("\t")
    if len(cells) != len(_COLUMNS):
        raise ValueError(f"expected {len(_COLUMNS)} tab-separated cells, found {len(cells)}")
    name, goal, answer, quick, names = cells
    if goal not in _GOALS:
        raise ValueError(f"the goal `{goal}` is not one of {', '.join(_GOALS)}")
    if quick not in ("yes", "no"):
        raise ValueError(f"quick is `{quick}`, not yes or no")
    files = tuple(folder / file for file in names.split())
    if not files:
        raise ValueError("no files are listed")
    for file in files:
        if not file.is_file():
            raise ValueError(f"{file} does not exist")
    return Instance(name, goal, parse_answer(goal, answer), quick == "yes", files)


def parse_answer(goal: str, text: str) -> Answer:
    if text in ("", "?"):
        return Answer()
    if text in ("SAT", "UNSAT"):
        return Answer(satisfiable=text == "SAT")
    match = re.fullmatch(r"(-?\d+)?\.\.(-?\d+)?", text if ".." in text else f"{text}..{text}")
    if match is None or goal == "satisfy":
        raise ValueError(f"`{text}` is not an answer for the goal {goal}")
    least, most = (None if bound is None else int(bound) for bound in match.groups())
    if least is not None and most is not None and least > most:
        raise ValueError(f"the range `{text}` is empty")
    # One end of a range is a known solution; the other is only a bound, and proves none.
    witnessed = {
        "minimize": most is not None,
        "maximize": least is not None,
        "count": least is not None and least > 0,
    }[goal]
    return Answer(True if witnessed else None, least, most)


def select_instances(
    instances: Sequence[Instance], *, quick: bool, families: Sequence[str], patterns: Sequence[str]
) -> list[Instance]:
    """The instances that pass every filter given. A name that matches nothing is an error."""
    known = dict.fromkeys(family_of(instance.name) for instance in instances)
    for family in families:
        if family not in known:
            raise BenchmarkError(f"no family `{family}`; the suite has {', '.join(known)}")
    for pattern in patterns:
        if not any(fnmatchcase(instance.name, pattern) for instance in instances):
            raise BenchmarkError(f"no instance matches `{pattern}`")
    chosen = [
        instance
        for instance in instances
        if (instance.quick or not quick)
        and (not families or family_of(instance.name) in families)
        and (not patterns or any(fnmatchcase(instance.name, pattern) for pattern in patterns))
    ]
    if not chosen:
        raise BenchmarkError("no instance passes all the filters")
    return chosen


def add_suite_option(parser: argparse.ArgumentParser) -> None:
    default = CHECKOUT.parent / "shared" / "bench" / "suite.tsv"
    parser.add_argument(
        "--suite", type=Path, default=default, metavar="TSV", help="default: %(default)s"
    )


def add_selection(parser: argparse.ArgumentParser) -> None:
    """The options that `selected` reads."""
    add = parser.add_argument
    add_suite_option(parser)
    add("--quick", action="store_true", help="only the quick set")
    add("--families", nargs="+", default=[], metavar="NAME", help="only these families")
    add("--instances", nargs="+", default=[], metavar="GLOB", help="only these instances")


def selected(arguments: argparse.Namespace) -> list[Instance]:
    return select_instances(
        read_suite(arguments.suite),
        quick=arguments.quick,
        families=arguments.families,
        patterns=arguments.instances,
    )
