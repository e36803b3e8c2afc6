"""`python -m benchmarks.explaining`: what `--explain` costs on the unsatisfiable instances."""

import argparse
import re
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.errors import BenchmarkError
from benchmarks.markdown import table
from benchmarks.process import execute
from benchmarks.solvers import find_driver, register_mddsat
from benchmarks.suite import Instance, add_selection, family_of, selected

_BAD_INPUT = 2


@dataclass(frozen=True)
class _Measurement:
    name: str
    plain_seconds: float
    seconds: float
    entries: int
    largest_multiplier: int | None  # None: there is no shortfall
    is_minimal: bool

    @property
    def ratio(self) -> float:
        return self.seconds / self.plain_seconds


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        instances = [each for each in selected(arguments) if each.answer.satisfiable is False]
        if not instances:
            raise BenchmarkError("none of the chosen instances is unsatisfiable")
        with tempfile.TemporaryDirectory(prefix="mddsat-explaining-") as folder:
            minizinc = find_driver(arguments.minizinc).executable
            command = [str(minizinc), "--solver", str(register_mddsat(Path(folder))), "-f"]
            flags = ["--explain", *["--keep-paths"] * arguments.keep_paths]
            results = [_measure(each, command, flags, arguments.limit) for each in instances]
    except (BenchmarkError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return _BAD_INPUT
    print(_table(results, str if arguments.each else family_of))
    return 0


def _measure(
    instance: Instance, command: Sequence[str], flags: Sequence[str], limit: float
) -> _Measurement:
    runs = [execute([*command, *own, *instance.files], deadline=limit) for own in ([], flags)]
    for run in runs:
        if run.exit_code is None:
            raise BenchmarkError(f"{instance.name}: not finished in {limit:g} s")
        if run.exit_code != 0 or b"=====UNSATISFIABLE=====" not in run.stdout:
            raise BenchmarkError(f"{instance.name}: not refuted: {run.complaint}")
    text = runs[1].stdout.decode()
    multipliers = map(int, ["1", *re.findall(r"counted (\d+) times", text)])
    return _Measurement(
        instance.name,
        runs[0].seconds,
        runs[1].seconds,
        len(re.findall(r"(?m)^% +\[\d+\] ", text)),
        max(multipliers) if ", and the rules " in text else None,
        "% The set is minimal" in text,
    )


def _table(results: Sequence[_Measurement], group_of: Callable[[str], str]) -> str:
    groups: dict[str, list[_Measurement]] = {}
    for result in results:
        groups.setdefault(group_of(result.name), []).append(result)
    header = ["Instances", "Plain, s", "`--explain`, s", "Ratio", "Worst ratio", "Entries"]
    header += ["Most entries", "Shortfalls", "Largest multiplier", "Minimal"]
    return table(header, [_row(name, group) for name, group in groups.items()])


def _row(name: str, group: Sequence[_Measurement]) -> list[str]:
    multipliers = [each.largest_multiplier for each in group if each.largest_multiplier]
    return [
        name,
        f"{median(each.plain_seconds for each in group):.2f}",
        f"{median(each.seconds for each in group):.2f}",
        f"{median(each.ratio for each in group):.1f}",
        f"{max(each.ratio for each in group):.1f}",
        f"{median(each.entries for each in group):g}",
        str(max(each.entries for each in group)),
        f"{len(multipliers)}/{len(group)}",
        str(max(multipliers, default="-")),
        f"{sum(each.is_minimal for each in group)}/{len(group)}",
    ]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.explaining",
        description="Time the whole `minizinc` command with and without --explain. A row has the"
        " medians of a family, unless a column says otherwise.",
    )
    add = parser.add_argument
    add_selection(parser)
    add("--each", action="store_true", help="a row for each instance")
    add("--keep-paths", action="store_true", help="explain with the model's lines")
    add("--limit", type=float, default=60.0, metavar="SECONDS", help="of each run; default: 60")
    add("--minizinc", default="minizinc", metavar="EXE", help="the compiler")
    return parser


if __name__ == "__main__":
    sys.exit(main())
