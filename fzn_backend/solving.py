"""One run: read the model, search, check and print."""

import gc
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TYPE_CHECKING

from cp_solver.options import Options
from fzn_backend import output
from fzn_backend.checker import Checker
from fzn_backend.engines import ENGINES, Search
from fzn_backend.flags import Run
from fzn_backend.model import Model
from fzn_backend.parser import read
from run_control.interrupts import Interrupts, Stop
from run_control.streams import write_message, write_output

if TYPE_CHECKING:
    from fzn_backend.explaining import Explanation

# A check that takes longer than this is not put off, since it would then delay a stop.
_QUICK_CHECK_S = 0.05
_LACK_OF_MEMORY = (
    *("cannot allocate memory", "failed to map segment", "cannot map zero-fill pages"),
    *("can't start new thread", "std::bad_alloc"),
)


class _Printer:
    """Takes an engine's solutions and prints those that are asked for, each after its check."""

    def __init__(self, model: Model, options: Options, interrupts: Interrupts) -> None:
        self._checker = Checker(model)
        self._format = output.SolutionFormat(model.outputs)
        self._interrupts = interrupts
        self._model = model
        self._objective = model.goal.objective
        self._prints_all = self._objective is None or options.all_solutions or options.intermediate
        self._checks_at_once = True
        self._unprinted: tuple[Sequence[int], bool] | None = None  # and whether it is checked
        self.count = 0
        self.best: float | None = None

    def take(self, values: Sequence[int]) -> None:
        """A `Stop` during the check loses this solution, and leaves the one before it."""
        self._checker.check_improvement(values)
        values, is_checked = tuple(values), self._checks_at_once
        if is_checked:
            started = time.process_time()
            self._checker.check(values)
            is_slow = time.process_time() - started > _QUICK_CHECK_S
            self._checks_at_once = self._prints_all or is_slow
        with self._interrupts:
            self._unprinted = values, is_checked
            self.count += 1
            if self._objective is not None:
                self.best = output.objective_value(self._model, values[self._objective])
            if self._prints_all:
                self.flush()

    def flush(self) -> None:
        """Print the solution that is held back, if any. No `Stop` may arrive meanwhile."""
        if self._unprinted is not None:
            (values, is_checked), self._unprinted = self._unprinted, None
            if not is_checked:
                self._checker.check(values)
            write_output(self._format.text(values))


class Solving:
    """A run, whose state outlives a `Stop` so that it can still be reported."""

    def __init__(
        self, run: Run, interrupts: Interrupts, reader: Callable[[str], Model] | None = None
    ) -> None:
        self._path, self._options = run
        self._reader = reader or read
        self._interrupts = interrupts
        self._model: Model | None = None
        self._printer: _Printer | None = None
        self._search: Search | None = None
        self._solutions: Iterator[Sequence[int]] | None = None
        self._search_started: float | None = None
        self._complete = False
        self._explanation: Explanation | None = None
        self._stop: BaseException | None = None

    def run(self) -> None:
        try:
            self._until_stopped(self._solve)
            self._report()
        except MemoryError:
            if self._printer is not None:
                self._printer.flush()
            raise
        finally:
            if isinstance(self._solutions, Generator):
                self._solutions.close()
        if self._options.explain and self._complete and not self._found:
            self._report_explanation()

    @property
    def _found(self) -> int:
        return self._printer.count if self._printer else 0

    def _until_stopped(self, work: Callable[[], None]) -> None:
        try:
            try:
                self._interrupts.arm(self._options.time_limit_ms)
                work()
            finally:
                self._interrupts.disarm()
        except (Stop, Exception) as stop:
            if not self._interrupts.has_stopped:
                if _is_lack_of_memory(stop):
                    raise MemoryError from stop
                raise
            self._stop = stop  # its frames hold what was half built, which would take long to free
            self._log(f"stopped by {self._interrupts.reason}")

    def _read(self) -> Model:
        self._log(f"reading {self._path}")
        model = self._reader(self._path)
        for line, warning in model.warnings:
            write_message(f"{self._path}:{line}: warning: {warning}")
        self._log(f"read {len(model.variables)} variables, {len(model.constraints)} constraints")
        return model

    def _solve(self) -> None:
        model = self._model = self._read()
        printer = self._printer = _Printer(model, self._options, self._interrupts)
        limit = _solution_limit(model, self._options)
        self._search = ENGINES[self._options.engine](model, self._options, self._path)
        gc.freeze()  # what exists now lives to the end, so no collection need ever walk it
        gc.enable()
        self._search_started = self._interrupts.elapsed()
        self._log(f"searching with the {self._options.engine} engine")
        if self._options.verbose:
            self._interrupts.tick_with(lambda: self._log(self._progress()))
        self._solutions = self._search.solutions()
        for values in self._solutions:
            printer.take(values)
            if printer.best is not None:
                self._log(f"solution {printer.count} has the objective {printer.best}")
            if printer.count == limit:
                return
        self._complete = self._search.complete

    def _report(self) -> None:
        if self._printer:
            self._printer.flush()
        if self._options.statistics:
            write_output(output.statistics_text(self._statistics()))
        if self._complete:
            write_output(output.COMPLETE if self._found else output.UNSATISFIABLE)
        elif not self._found:
            write_output(output.UNKNOWN)
        if self._options.verbose:
            self._log(f"done, {'' if self._complete else 'not '}complete: {self._progress()}")

    def _explain(self) -> None:
        from fzn_backend.explaining import Explanation, seconds_after

        assert self._model is not None
        assert self._search is not None
        conflicts = int(self._search.statistics().get("failures", 0))
        seconds = seconds_after(time.process_time())
        self._explanation = Explanation(
            self._model, self._path, self._options, conflicts, seconds=seconds
        )
        self._explanation.find()
        self._explanation.repair()

    def _report_explanation(self) -> None:
        try:
            if not self._interrupts.has_stopped:  # as it may have, just as the search ended
                self._until_stopped(self._explain)
            stopped_by = self._interrupts.reason
        except MemoryError:
            stopped_by = "a lack of memory"
        lines = self._explanation.lines(stopped_by) if self._explanation else ()
        write_output(output.comments(lines or [f"No explanation: {stopped_by} came first."]))

    def _progress(self) -> str:
        from fzn_backend.progress import progress_text

        if self._explanation is not None:
            return self._explanation.progress()
        best = self._printer.best if self._printer else None
        return progress_text(self._search_statistics(), self._found, best)

    def _search_statistics(self) -> dict[str, int | float | str]:
        """With the bound in the model's units, as a float objective is searched as an integer."""
        statistics = dict(self._search.statistics() if self._search else {})
        if self._model and isinstance(bound := statistics.get("objectiveBound"), int):
            statistics["objectiveBound"] = output.objective_value(self._model, bound)
        return statistics

    def _statistics(self) -> dict[str, int | float | str]:
        now = self._interrupts.elapsed()
        started = now if self._search_started is None else self._search_started
        statistics: dict[str, int | float | str] = {
            **self._search_statistics(),
            "initTime": started,
            "solveTime": now - started,
            "peakMem": _peak_megabytes(),
            "solutions": self._found,
        }
        statistics.pop("objective", None)  # the engine may have found one that was never taken
        if self._printer and self._printer.best is not None:
            statistics["objective"] = self._printer.best
        return statistics

    def _log(self, text: str) -> None:
        if self._options.verbose:
            write_message(f"% {self._interrupts.elapsed():7.3f} s  {text}")


def _is_lack_of_memory(error: BaseException | None) -> bool:
    """Loading a library or starting a thread fails in other words, and may be wrapped besides."""
    if error is None:
        return False
    text = str(error).lower() if isinstance(error, ImportError | OSError | RuntimeError) else ""
    return (
        isinstance(error, MemoryError)
        or any(words in text for words in _LACK_OF_MEMORY)
        or _is_lack_of_memory(error.__cause__ or error.__context__)
    )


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
