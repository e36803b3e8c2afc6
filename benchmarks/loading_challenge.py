"""The time from the solver's start to its search on the Challenge's models, beside compiling."""

import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import minizinc

from benchmarks.challenge.entries import YEARS, Entry, choose_entries
from benchmarks.errors import BenchmarkError
from benchmarks.markdown import table
from benchmarks.process import execute
from benchmarks.solvers import register_mddsat

_SHARE, _START_UP = 0.3, 0.15  # of the compile time, and seconds
_MOST_COMPILE_SECONDS = 30
_DEADLINE = 120


class _Times(NamedTuple):
    model: str
    compiling: float
    loading: float

    @property
    def excess(self) -> float:
        return self.loading / (_SHARE * self.compiling + _START_UP)


def measure_challenge_loading(driver: minizinc.Driver, checkout: Path) -> str:
    """A summary, and a Markdown table of the models that load slowly."""
    entries = choose_entries(checkout, YEARS, median=False)
    with tempfile.TemporaryDirectory(prefix="mddsat-loading-") as scratch:
        folder = Path(scratch)
        compiler: list[str | Path] = [driver.executable, "--solver", register_mddsat(folder), "-c"]
        timed = [times for entry in entries if (times := _time(entry, compiler, folder))]
    if not timed:
        raise BenchmarkError(f"{checkout}: no model compiles")
    slow = sorted((times for times in timed if times.excess > 1), key=lambda times: -times.excess)
    summary = (
        f"{len(timed) - len(slow)} of {len(timed)} models load within {_SHARE} times their compile"
        f" time plus {_START_UP} s; {len(entries) - len(timed)} more do not compile. The medians"
        f" are {median(times.compiling for times in timed):.2f} s to compile and"
        f" {median(times.loading for times in timed):.2f} s to load."
    )
    rows = [[model, f"{compiling:.2f}", f"{loading:.2f}"] for model, compiling, loading in slow]
    return f"{summary}\n\n{table(['Model', 'Compile, s', 'Load, s'], rows)}" if slow else summary


def _time(entry: Entry, compiler: Sequence[str | Path], folder: Path) -> _Times | None:
    flatzinc = folder / "model.fzn"
    files: list[str | Path] = ["--fzn", flatzinc, "--ozn", folder / "model.ozn", *entry.files]
    compiled = execute([*compiler, *files], deadline=_MOST_COMPILE_SECONDS)
    if compiled.exit_code != 0:
        return None
    limit = _SHARE * compiled.seconds + _START_UP
    while True:  # a run that the limit stops before its search tells nothing
        limit *= 2
        flags = ["-f", "-s", "-t", str(round(1000 * limit))]
        run = execute([sys.executable, "-m", "fzn_backend", *flags, flatzinc], deadline=_DEADLINE)
        if run.exit_code != 0 or not (stated := re.search(rb"initTime=(\S+)", run.stdout)):
            raise BenchmarkError(f"{entry.name}: {run.complaint}")
        if float(stated[1]) < 0.9 * limit:
            return _Times(entry.model, compiled.seconds, float(stated[1]))
