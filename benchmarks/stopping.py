"""`python -m benchmarks.stopping`: how soon `fzn-mddsat` ends after a signal, in each phase."""

import argparse
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import cycle
from pathlib import Path
from statistics import median

from benchmarks import generated
from benchmarks.errors import BenchmarkError
from benchmarks.machine import CHECKOUT
from benchmarks.markdown import table
from benchmarks.solvers import find_driver
from benchmarks.strategies.instances import from_suite
from benchmarks.strategies.runs import compiled
from benchmarks.suite import add_suite_option

_BAD_INPUT = 2
_FIRST_MOMENT_S = 0.1  # by when Python has started
_PATIENCE_S = 60

# An input, the flags, and what the run does in its first seconds.
_CASES = (
    ("roster", "", "parsing, lowering, merging, loading, checking"),
    ("table", "", "parsing, building a diagram, loading"),
    ("shift/a4_1", "", "LP, local search, search"),
    ("nurse_rules/1-53", "--explain", "merging, LP, explaining"),
    ("nurse/1-01", "--strategy eager", "encoding, search"),
    ("pentomino_all/05", "-a", "cover search, printing"),
    ("nurse/1-53", "--engine cadical", "encoding, search"),
    ("nurse/1-53", "--engine cp-sat", "translating, presolve"),
    ("table", "--engine cp-sat", "translating, presolve"),
)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        cases = [c for c in _CASES if fnmatchcase(f"{c[0]} {c[1]}".strip(), arguments.cases)]
        if not cases:
            raise BenchmarkError(f"no case matches `{arguments.cases}`")
        with tempfile.TemporaryDirectory(prefix="mddsat-stopping-") as folder:
            rows = [_row(*case, arguments, Path(folder)) for case in cases]
    except (BenchmarkError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return _BAD_INPUT
    header = ["Input", "Flags", "Phases", "Signals", "Median, ms", "Worst, ms"]
    print(table(header, rows, text_columns=3))
    return 0


def _row(
    name: str, flags: str, phases: str, arguments: argparse.Namespace, folder: Path
) -> list[str]:
    label, flatzinc = _input(name, arguments, folder)
    command = [sys.executable, "-m", "fzn_backend", "-f", "-s", *flags.split(), str(flatzinc)]
    span = _run_time(command, arguments.limit) - _FIRST_MOMENT_S
    moments = [_FIRST_MOMENT_S + span * i / arguments.signals for i in range(arguments.signals)]
    numbers = cycle((signal.SIGINT, signal.SIGTERM))
    delays = [_delay(command, moment, next(numbers)) for moment in moments]
    known = [1000 * delay for delay in delays if delay is not None]
    figures = [f"{pick(known):.0f}" if known else "-" for pick in (median, max)]
    return [label, flags and f"`{flags}`", phases, str(len(known)), *figures]


def _input(name: str, arguments: argparse.Namespace, folder: Path) -> tuple[str, Path]:
    path = folder / f"{name}.fzn"
    if name == "roster":
        path.write_text(generated.roster_flatzinc(arguments.rows))
        return f"Roster, {arguments.rows:,} rows", path
    if name == "table":
        path.write_text(generated.table_flatzinc(arguments.tuples))
        return f"Table, {arguments.tuples:,} tuples", path
    (instance,) = from_suite(arguments.suite, [name])
    return name, compiled(instance, folder, find_driver(arguments.minizinc).executable)


def _run_time(command: Sequence[str], limit: float) -> float:
    started = time.perf_counter()
    _delay(command, limit, signal.SIGTERM)
    return min(limit, time.perf_counter() - started)


def _delay(command: Sequence[str], moment: float, number: int) -> float | None:
    """Seconds from a signal to the end, or None if the run ends first.

    A child process would hold the pipe open, so its end is waited for as well.
    """
    pipes = subprocess.DEVNULL, subprocess.PIPE
    with subprocess.Popen(command, stdout=pipes[0], stderr=pipes[1], cwd=CHECKOUT) as process:
        sent = None
        try:
            try:
                _, complaint = process.communicate(timeout=moment)
            except subprocess.TimeoutExpired:
                sent = time.perf_counter()
                process.send_signal(number)
                _, complaint = process.communicate(timeout=_PATIENCE_S)
        except subprocess.TimeoutExpired:
            raise BenchmarkError(f"{' '.join(command)}: a signal does not end it") from None
        finally:
            process.kill()
    if process.returncode != 0:
        cause = complaint.decode(errors="replace").strip() or f"exit code {process.returncode}"
        raise BenchmarkError(f"{' '.join(command)}: {cause}")
    return None if sent is None else time.perf_counter() - sent


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.stopping",
        description="Send SIGINT and SIGTERM by turns, at moments spread evenly over a run.",
    )
    add = parser.add_argument
    add_suite_option(parser)
    add("--cases", default="*", metavar="GLOB", help="only these inputs and flags, as '*cadical'")
    add("--signals", type=int, default=8, metavar="N", help="for each case; default: 8")
    add("--limit", type=float, default=3.0, metavar="SECONDS", help="the last moment; default: 3")
    add("--rows", type=int, default=1000, metavar="N", help="of the roster; default: 1000")
    add("--tuples", type=int, default=10**6, metavar="N", help="of the table; default: 1000000")
    add("--minizinc", default="minizinc", metavar="EXE", help="the compiler")
    return parser


if __name__ == "__main__":
    sys.exit(main())
