"""Start-up time, and how the time and memory of loading grow with the input.

The models are generated from a fixed seed. Each figure is the median for the whole process, up to
its first solution, with the two sides of a comparison taking turns.
"""

import sys
import sysconfig
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import minizinc

from benchmarks import generated
from benchmarks.errors import BenchmarkError
from benchmarks.machine import describe_machine
from benchmarks.markdown import number, table
from benchmarks.process import MEMORY_CAP_MB, MemoryMeter, execute
from benchmarks.solvers import register_mddsat

_GROWTH = 10
_DEADLINE = 300
# Start-up takes milliseconds, so its median needs more runs than the others.
_START_UP_FACTOR = 10


@dataclass(frozen=True)
class Sizes:
    rows: int
    tuples: int
    edges: int


@dataclass(frozen=True)
class _Case:
    label: str
    command: Sequence[str | Path]
    meter: MemoryMeter | None = None
    memory_mb: int | None = MEMORY_CAP_MB
    solves: bool = True


@dataclass(frozen=True)
class _Cost:
    label: str
    seconds: float
    peak_mb: float | None


def measure_loading(driver: minizinc.Driver, sizes: Sizes, repeats: int) -> str:
    """A Markdown table. The roster and the table are run at their size and at ten times it."""
    solver = Path(sysconfig.get_path("scripts")) / "fzn-mddsat"
    if not solver.exists():
        raise BenchmarkError(f"{solver} does not exist; install mddsat in this environment")
    with tempfile.TemporaryDirectory(prefix="mddsat-loading-") as scratch:
        folder = Path(scratch)
        meter = MemoryMeter(folder)

        def grown(label: str, generate: Callable[[int], str], size: int) -> list[_Case]:
            files = {n: _write(folder, ".fzn", generate(n)) for n in (size, size * _GROWTH)}
            return [_Case(label.format(n), [solver, file], meter) for n, file in files.items()]

        empty = _write(folder, ".fzn", generated.EMPTY_FLATZINC)
        # A cap or a meter would add a millisecond to both, and flatter the ratio.
        start_up = [
            _Case("`python -c pass`", [sys.executable, "-c", "pass"], memory_mb=None, solves=False),
            _Case("Empty model", [solver, empty], memory_mb=None),
        ]
        model = _write(folder, ".mzn", generated.mdd_model(sizes.edges))
        whole: list[str | Path] = [driver.executable, "--solver", register_mddsat(folder), model]
        groups = [
            _medians(start_up, repeats * _START_UP_FACTOR),
            _medians(grown("Roster, {:,} rows", generated.roster_flatzinc, sizes.rows), repeats),
            _medians(grown("Table, {:,} tuples", generated.table_flatzinc, sizes.tuples), repeats),
            _medians([_Case(f"`mdd`, {sizes.edges:,} edges, through `minizinc`", whole)], repeats),
        ]
    header = ["Input", "Seconds", "Time ratio", "Peak MB", "Memory ratio"]
    lines = [_line(cost, group[0]) for group in groups for cost in group]
    machine = "; ".join(f"{key}: {value}" for key, value in describe_machine(driver).items())
    return f"{table(header, lines)}\n\nMedians. A ratio is to the row above. {machine}."


def _write(folder: Path, suffix: str, text: str) -> Path:
    with tempfile.NamedTemporaryFile("w", suffix=suffix, dir=folder, delete=False) as file:
        file.write(text)
    return Path(file.name)


def _medians(cases: Sequence[_Case], repeats: int) -> list[_Cost]:
    """The cases take turns, so that a change in the machine's load falls on them alike."""
    rounds = [[_run(case) for case in cases] for _ in range(repeats)]
    costs = []
    for runs in zip(*rounds, strict=True):
        peaks = [run.peak_mb for run in runs if run.peak_mb is not None]
        seconds = median(run.seconds for run in runs)
        costs.append(_Cost(runs[0].label, seconds, median(peaks) if peaks else None))
    return costs


def _run(case: _Case) -> _Cost:
    execution = execute(
        [*(case.meter.prefix if case.meter else ()), *case.command],
        deadline=_DEADLINE,
        memory_mb=case.memory_mb,
    )
    if execution.exit_code is None:
        raise BenchmarkError(f"{case.label}: no answer in {_DEADLINE} s")
    if execution.exit_code != 0 or (case.solves and b"----------" not in execution.stdout):
        raise BenchmarkError(f"{case.label}: no solution: {execution.complaint}")
    return _Cost(case.label, execution.seconds, case.meter.take_megabytes() if case.meter else None)


def _line(cost: _Cost, base: _Cost) -> list[str]:
    def ratio(own: float | None, other: float | None) -> str:
        return "" if cost is base or own is None or other is None else f"{own / other:.1f}"

    return [
        cost.label,
        f"{cost.seconds:.3f}",
        ratio(cost.seconds, base.seconds),
        number(cost.peak_mb, ".0f"),
        ratio(cost.peak_mb, base.peak_mb),
    ]
