"""One run: read the model, search, check and print."""

import gc
import sys
from collections.abc import Generator, Iterator, Sequence

from fzn_backend import output
from fzn_backend.checker import Checker
from fzn_backend.engines import ENGINES, Search
from fzn_backend.flags import Run
from fzn_backend.interrupts import Interrupts, Stop
from fzn_backend.model import Model
from fzn_backend.options import Options
from fzn_backend.parser import read
from fzn_backend.streams import write_message, write_output


class _Printer:
    """Takes an engine's solutions and prints those that are asked for, each after its check."""

    def __init__(self, model: Model, options: Options, interrupts: Interrupts) -> None:
        self._checker = Checker(model)
        self._format = output.SolutionFormat(model.outputs)
        self._interrupts = interrupts
        self._objective = model.goal.objective
        self._prints_all = self._objective is None or options.all_solutions or options.intermediate
        self._unprinted: Sequence[int] | None = None
        self.count = 0
        self.best: int | None = None

    def take(self, values: Sequence[int]) -> None:
        with self._interrupts:
            self._checker.check_improvement(values)
            self._unprinted = tuple(values)
            self.count += 1
            if self._objective is not None:
                self.best = values[self._objective]
            if self._prints_all:
                self.flush()
            elif self.count == 1:  # prepares the checker, for which a stop would leave little time
                self._checker.check(values)

    def flush(self) -> None:
        """Print the solution that is held back, if any. No `Stop` may arrive meanwhile."""
        values, self._unprinted = self._unprinted, None
        if values is not None:
            self._checker.check(values)
            write_output(self._format.text(values))


class Solving:
    """A run, whose state outlives a `Stop` so that it can still be reported."""

    def __init__(self, run: Run, interrupts: Interrupts) -> None:
        self._path, self._options = run
        self._interrupts = interrupts
        self._printer: _Printer | None = None
        self._search: Search | None = None
        self._solutions: Iterator[Sequence[int]] | None = None
        self._search_started: float | None = None
        self._complete = False

    def run(self) -> None:
        try:
            self._search_until_stopped()
        except MemoryError:
            if self._printer is not None:
                self._printer.flush()
            raise
        self._report()
        if isinstance(self._solutions, Generator):
            self._solutions.close()

    def _search_until_stopped(self) -> None:
        try:
            try:
                self._interrupts.arm(self._options.time_limit_ms)
                self._solve(self._read())
            finally:
                self._interrupts.disarm()
        except (Stop, Exception):
            if not self._interrupts.has_stopped:
                raise
            self._log(f"stopped by {self._interrupts.reason}")

    def _read(self) -> Model:
        self._log(f"reading {self._path}")
        model = read(self._path)
        for line, warning in model.warnings:
            write_message(f"{self._path}:{line}: warning: {warning}")
        self._log(f"read {len(model.variables)} variables, {len(model.constraints)} constraints")
        return model

    def _solve(self, model: Model) -> None:
        printer = self._printer = _Printer(model, self._options, self._interrupts)
        limit = _solution_limit(model, self._options)
        self._search = ENGINES[self._options.engine](model, self._options)
        gc.freeze()  # what exists now lives to the end, so no collection need ever walk it
        gc.enable()
        self._search_started = self._interrupts.elapsed()
        self._log(f"searching with the {self._options.engine} engine")
        self._solutions = self._search.solutions()
        for values in self._solutions:
            printer.take(values)
            if printer.best is not None:
                self._log(f"solution {printer.count} has the objective {printer.best}")
            if printer.count == limit:
                return
        self._complete = self._search.complete

    def _report(self) -> None:
        count = self._printer.count if self._printer else 0
        if self._printer:
            self._printer.flush()
        if self._options.statistics:
            write_output(output.statistics_text(self._statistics(count)))
        if self._complete:
            write_output(output.COMPLETE if count else output.UNSATISFIABLE)
        elif not count:
            write_output(output.UNKNOWN)
        self._log(f"done; solutions: {count}, search {'' if self._complete else 'not '}complete")

    def _statistics(self, count: int) -> dict[str, int | float | str]:
        now = self._interrupts.elapsed()
        started = now if self._search_started is None else self._search_started
        statistics: dict[str, int | float | str] = {
            **(self._search.statistics() if self._search else {}),
            "initTime": started,
            "solveTime": now - started,
            "peakMem": _peak_megabytes(),
            "solutions": count,
        }
        if self._printer and self._printer.best is not None:
            statistics["objective"] = self._printer.best
        return statistics

    def _log(self, text: str) -> None:
        if self._options.verbose:
            write_message(f"% {self._interrupts.elapsed():7.3f} s  {text}")


def _solution_limit(model: Model, options: Options) -> int | None:
    if model.goal.objective is not None:
        return None
    if options.solution_limit is not None:
        return options.solution_limit or None
    return None if options.all_solutions else 1


def _peak_megabytes() -> float:
    import resource

    unit = 1 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20
