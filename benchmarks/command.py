"""The command line of `python -m benchmarks`."""

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.campaign import Campaign
from benchmarks.challenge.contest import add_contest_options, run_contest
from benchmarks.errors import BenchmarkError
from benchmarks.loading import Sizes, measure_loading
from benchmarks.loading_challenge import measure_challenge_loading
from benchmarks.machine import CHECKOUT
from benchmarks.process import MEMORY_CAP_MB
from benchmarks.report import write_report
from benchmarks.results import Results
from benchmarks.scores import faults
from benchmarks.solvers import CONTENDERS, find_driver, select_contenders
from benchmarks.spec.runner import FAILURES, run_spec, tally
from benchmarks.spellings.timing import compare_spellings
from benchmarks.suite import add_selection, selected
from benchmarks.timing import Limits
from mddsat.registration import RegistrationError

_DOUBTFUL_ANSWER = 1
_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.action(arguments))
    except (BenchmarkError, RegistrationError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return _BAD_INPUT


def _suite(arguments: argparse.Namespace) -> int:
    instances = selected(arguments)
    contenders = select_contenders(arguments.solvers, arguments.variant)
    for name in arguments.again:
        if all(contender.name != name for contender in contenders):
            raise BenchmarkError(f"--again {name}: not one of the chosen solvers")
    results = Results(arguments.results)
    limits = Limits(arguments.limit, arguments.memory)
    campaign = Campaign(find_driver(arguments.minizinc), limits, results, race=arguments.race)
    campaign.run(instances, contenders, arguments.again)
    present = [c.name for c in contenders if c.name in results.setup().flags]
    return _publish(results, None, present)


def _report(arguments: argparse.Namespace) -> int:
    return _publish(Results(arguments.results), arguments.reference, arguments.solvers)


def _publish(results: Results, reference: str | None, solvers: Sequence[str]) -> int:
    print(write_report(results, reference, solvers))
    print(f"\nWrote report.md and cactus.png in {results.folder}")
    doubts = faults(results.records())
    for doubt in doubts:
        print(doubt, file=sys.stderr)
    return _DOUBTFUL_ANSWER if doubts else 0


def _challenge(arguments: argparse.Namespace) -> int:
    return 0 if run_contest(arguments) else _DOUBTFUL_ANSWER


def _spellings(arguments: argparse.Namespace) -> int:
    seeds = range(arguments.seed, arguments.seed + arguments.rosters)
    minizinc = find_driver(arguments.minizinc).executable
    return 0 if compare_spellings(minizinc, seeds, arguments.limit) else _DOUBTFUL_ANSWER


def _loading(arguments: argparse.Namespace) -> int:
    if arguments.challenge:
        print(measure_challenge_loading(find_driver(arguments.minizinc), arguments.challenge))
        return 0
    sizes = Sizes(arguments.rows, arguments.tuples, arguments.edges)
    print(measure_loading(find_driver(arguments.minizinc), sizes, arguments.repeats))
    return 0


def _spec(arguments: argparse.Namespace) -> int:
    driver = find_driver(arguments.minizinc)
    findings = run_spec(driver, arguments.checkout, limit=arguments.limit, patterns=arguments.tests)
    version = ".".join(map(str, driver.parsed_version))
    print(f"MiniZinc {version}, {arguments.limit:g} s a test.\n")
    print(tally(findings, list_all=arguments.list))
    failed = any(finding.outcome in FAILURES for finding in findings.values())
    return _DOUBTFUL_ANSWER if failed else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Measure mddsat.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary, action, add_options in (
        ("suite", "compare solvers on a suite", _suite, _suite_options),
        ("report", "write the tables and the plot of a results folder", _report, _report_options),
        ("challenge", "score the MiniZinc Challenge's models", _challenge, _challenge_options),
        ("spellings", "time random rosters in many spellings", _spellings, _spelling_options),
        ("loading", "measure start-up and loading", _loading, _loading_options),
        ("spec", "run libminizinc's conformance tests", _spec, _spec_options),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(action=action)
        add_options(command)
    return parser


def _suite_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    solvers = ", ".join(contender.name for contender in CONTENDERS)
    add_selection(parser)
    add("--solvers", nargs="*", metavar="NAME", help=f"default: {solvers}")
    add("--variant", action="append", default=[], metavar="NAME=FLAGS", help="mddsat with flags")
    add("--again", nargs="+", default=[], metavar="NAME", help="measure these solvers afresh")
    add("--race", action="store_true", help="stop a peer once another peer was faster")
    add("--limit", type=_positive(float), default=20.0, metavar="SECONDS", help="default: 20")
    add("--memory", type=_positive(int), default=MEMORY_CAP_MB, metavar="MB", help="address space")
    _results_option(parser)
    _minizinc_option(parser)


def _report_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--reference", metavar="NAME", help="default: chuffed-mdd, or else the first solver")
    add("--solvers", nargs="+", default=[], metavar="NAME", help="only these solvers")
    _results_option(parser)


def _challenge_options(parser: argparse.ArgumentParser) -> None:
    add_contest_options(parser)
    add = parser.add_argument
    add("--limit", type=_positive(float), default=10.0, metavar="SECONDS", help="default: 10")
    _results_option(parser)
    _minizinc_option(parser)


def _spelling_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--rosters", type=_positive(int), default=8, metavar="N", help="default: 8")
    add("--seed", type=int, default=0, help="of the first roster; default: 0")
    add("--limit", type=_positive(float), default=10.0, metavar="SECONDS", help="default: 10")
    _minizinc_option(parser)


def _loading_options(parser: argparse.ArgumentParser) -> None:
    for flag, default, meaning in (
        ("--rows", 100, "of the smaller roster"),
        ("--tuples", 100_000, "of the smaller table"),
        ("--edges", 50_000, "of the mdd"),
        ("--repeats", 3, "of each run, and ten times as many of start-up"),
    ):
        summary = f"{meaning}; default: {default}"
        parser.add_argument(flag, type=_positive(int), default=default, metavar="N", help=summary)
    models = "measure the models of this checkout of mzn-challenge instead"
    parser.add_argument("--challenge", type=Path, metavar="CHECKOUT", help=models)
    _minizinc_option(parser)


def _spec_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("checkout", type=Path, metavar="LIBMINIZINC", help="a checkout at the compiler's tag")
    add("--tests", nargs="+", default=[], metavar="GLOB", help="only these, as in 'examples/*'")
    add("--limit", type=_positive(float), default=5.0, metavar="SECONDS", help="default: 5")
    add("--list", action="store_true", help="list the outcome of every test")
    _minizinc_option(parser)


def _results_option(parser: argparse.ArgumentParser) -> None:
    default = CHECKOUT / "build" / "benchmarks"
    parser.add_argument(
        "--results", type=Path, default=default, metavar="FOLDER", help="default: %(default)s"
    )


def _minizinc_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--minizinc", default="minizinc", metavar="EXE", help="the compiler")


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not 0 < value < math.inf:
            raise argparse.ArgumentTypeError(f"{text} is not a positive number")
        return value

    return number
