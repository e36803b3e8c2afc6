"""Running every solver on every instance, one run at a time."""

import importlib.metadata
import tempfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import minizinc
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

from benchmarks.checking import GecodeChecker
from benchmarks.errors import BenchmarkError
from benchmarks.machine import describe_machine, revision
from benchmarks.process import MemoryMeter
from benchmarks.results import Record, Results, Setup
from benchmarks.solvers import Contender, MissingSolver
from benchmarks.suite import Instance
from benchmarks.timing import Limits, time_run
from benchmarks.verdict import Verdict, judge, value_of

_CHECK_SECONDS = 120
_STYLES = {
    Verdict.SOLVED: "green",
    Verdict.UNSOLVED: "dim",
    Verdict.ERROR: "bold yellow",
    Verdict.UNCHECKED: "bold yellow",
    Verdict.WRONG: "bold white on red",
}


@dataclass(frozen=True)
class _Entrant:
    contender: Contender
    solver: minizinc.Solver
    version: str


class Campaign:
    def __init__(self, driver: minizinc.Driver, limits: Limits, results: Results) -> None:
        self._driver = driver
        self._limits = limits
        self._results = results
        self._checker = GecodeChecker(driver, seconds=_CHECK_SECONDS)
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)

    def run(
        self,
        instances: Sequence[Instance],
        contenders: Sequence[Contender],
        again: Collection[str] = (),
    ) -> None:
        """Makes the runs that the results lack, and all those of the solvers in `again`."""
        with tempfile.TemporaryDirectory(prefix="mddsat-benchmark-") as scratch:
            meter = MemoryMeter(Path(scratch))
            entrants = self._enter(contenders, Path(scratch), meter)
            done = {(r.instance, r.solver) for r in self._results.records()}
            pending = [
                (instance, entrant)
                for turn, instance in enumerate(instances)
                for entrant in _rotated(entrants, turn)
                if entrant.contender.name in again
                or (instance.name, entrant.contender.name) not in done
            ]
            self._run_all(pending, meter)

    def _enter(
        self, contenders: Sequence[Contender], scratch: Path, meter: MemoryMeter
    ) -> list[_Entrant]:
        setup = Setup(self._limits.seconds, self._limits.memory_mb, describe_machine(self._driver))
        entrants = []
        for contender in contenders:
            try:
                folder = Path(tempfile.mkdtemp(dir=scratch))
                solver = contender.solver(self._driver, folder, meter.prefix)
            except MissingSolver as cause:
                setup.missing[contender.name] = str(cause)
                self._console.print(f"{contender.name} is missing: {cause}", style="bold yellow")
                continue
            entrants.append(_Entrant(contender, solver, _version(contender, solver)))
            setup.flags[contender.name] = list(contender.flags)
            setup.peers += [contender.name] if contender.peer else []
        if not entrants:
            raise BenchmarkError("none of the chosen solvers is installed")
        self._results.begin(setup)
        return entrants

    def _run_all(self, pending: Sequence[tuple[Instance, _Entrant]], meter: MemoryMeter) -> None:
        # With no refresh thread, nothing of this process runs while a solver is timed.
        columns = ("{task.description}", MofNCompleteColumn(), TimeElapsedColumn())
        with Progress(*columns, console=self._console, auto_refresh=False, transient=True) as bar:
            task = bar.add_task("", total=len(pending))
            for instance, entrant in pending:
                label = f"{instance.name:<24} {entrant.contender.name:<18}"
                bar.update(task, description=label, refresh=True)
                record = self._measure(instance, entrant, meter)
                self._results.append(record)
                self._console.print(label, _outcome(record), style=_STYLES[record.verdict])
                bar.advance(task)

    def _measure(self, instance: Instance, entrant: _Entrant, meter: MemoryMeter) -> Record:
        flags = entrant.contender.flags
        run = time_run(self._driver.executable, entrant.solver, flags, instance, self._limits)
        verdict, reason = judge(instance, run, self._checker, self._limits.seconds)
        return Record(
            instance=instance.name,
            goal=instance.goal,
            solver=entrant.contender.name,
            verdict=verdict,
            status=str(run.status),
            seconds=round(run.seconds, 4),
            peak_mb=meter.take_megabytes(),
            value=value_of(instance, run),
            reason=reason,
            version=entrant.version,
        )


def _rotated(entrants: Sequence[_Entrant], turn: int) -> list[_Entrant]:
    # Whoever goes first reads the instance's files cold, so each does in turn.
    first = turn % len(entrants)
    return [*entrants[first:], *entrants[:first]]


def _version(contender: Contender, solver: minizinc.Solver) -> str:
    if "cp-sat" in contender.flags:
        return f"OR-Tools {importlib.metadata.version('ortools')}"
    return str(solver.version) if contender.peer else f"{solver.version} {revision()}".strip()


def _outcome(record: Record) -> str:
    verdict = "WRONG ANSWER" if record.verdict == Verdict.WRONG else record.verdict
    memory = "" if record.peak_mb is None else f"{record.peak_mb:.0f} MB"
    value = "" if record.value is None else record.value
    return f"{record.seconds:7.2f} s {memory:>8}  {verdict} {value} {record.reason}".rstrip()
