"""The command line of `python -m benchmarks.strategies`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.errors import BenchmarkError
from benchmarks.machine import CHECKOUT
from benchmarks.solvers import find_driver
from benchmarks.strategies.comparison import Comparison
from benchmarks.strategies.instances import choice_instances, from_suite, table_instances
from benchmarks.strategies.loading import compare_loading
from benchmarks.strategies.runs import compiled
from benchmarks.suite import Instance, add_suite_option, select_instances
from fzn_backend.flags import ENCODINGS, STRATEGIES

_DOUBTFUL_ANSWER = 1
_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        arguments.folder = arguments.folder.absolute()
        arguments.folder.mkdir(parents=True, exist_ok=True)
        doubts = _FIGURES[arguments.figure](arguments)
    except (BenchmarkError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return _BAD_INPUT
    for doubt in doubts:
        print(doubt, file=sys.stderr)
    return _DOUBTFUL_ANSWER if doubts else 0


def _table(arguments: argparse.Namespace) -> list[str]:
    files = _compiled(arguments, table_instances(arguments.suite, arguments.folder))
    methods = {name: ["--strategy", name] for name in ("propagate", "lazy")}
    methods |= {name: ["--strategy", "eager", "--encoding", name] for name in ENCODINGS}
    doubts = []
    for title, search in (("Free search", ["-f"]), ("Programmed search", [])):
        flags = {name: [*own, *search] for name, own in methods.items()}
        comparison = Comparison(files, flags, arguments.limit, arguments.jobs)
        print(f"{title}\n\n{comparison.by_method()}\n", flush=True)
        doubts += comparison.doubts
    return doubts


def _choice(arguments: argparse.Namespace) -> list[str]:
    instances = choice_instances(arguments.suite, arguments.folder, arguments.challenge)
    methods = {s: ["-f", "--no-merge", "--no-relaxation", "--strategy", s] for s in STRATEGIES}
    files = _compiled(arguments, instances)
    comparison = Comparison(files, methods, arguments.limit, arguments.jobs)
    print(comparison.against("auto"))
    return comparison.doubts


def _loading(arguments: argparse.Namespace) -> list[str]:
    for flatzinc in _compiled(arguments, from_suite(arguments.suite, ["nurse/1-01"])).values():
        print(compare_loading(flatzinc, arguments.cadical))
    return []


_FIGURES = {"table": _table, "choice": _choice, "loading": _loading}


def _compiled(arguments: argparse.Namespace, instances: list[Instance]) -> dict[Instance, Path]:
    minizinc = find_driver(arguments.minizinc).executable
    chosen = select_instances(instances, quick=False, families=(), patterns=arguments.instances)
    return {instance: compiled(instance, arguments.folder, minizinc) for instance in chosen}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.strategies", description="Compare the strategies and encodings."
    )
    add = parser.add_argument
    folder = CHECKOUT / "build" / "strategies"
    add("figure", choices=_FIGURES, help="the paper's Table 1, `auto`, or the speed of loading")
    add_suite_option(parser)
    add("--challenge", type=Path, metavar="TSV", help="a further suite, for `choice`")
    add("--instances", nargs="+", default=[], metavar="GLOB", help="only these instances")
    add("--limit", type=float, default=5.0, metavar="SECONDS", help="default: 5")
    add("--jobs", type=int, choices=range(1, 65), default=1, metavar="N", help="runs at a time")
    add("--folder", type=Path, default=folder, help="keeps compiled models; default: %(default)s")
    add("--minizinc", default="minizinc", metavar="EXE", help="the compiler")
    add("--cadical", default="cadical", metavar="EXE", help="the program that `loading` times")
    return parser


if __name__ == "__main__":
    sys.exit(main())
