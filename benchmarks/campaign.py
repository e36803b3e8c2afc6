"""Running every solver on every instance, one run at a time.

All solvers take an instance before the next begins, and they take turns to be first. In a race the
peer with the most wins so far starts, and each later one gets only the best time yet. That gives
the same best peer sooner, but no score for a peer that was stopped.
"""

import importlib.metadata
import tempfile
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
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
from benchmarks.suite import Instance, family_of
from benchmarks.timing import Limits, time_run
from benchmarks.verdict import Verdict, judge, value_of

_CHECK_SECONDS = 120
_STYLES = {
    Verdict.SOLVED: "green",
    Verdict.UNSOLVED: "dim",
    Verdict.OUTRUN: "dim",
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
    """In a `race`, a peer is stopped once it is slower than another peer was on the instance."""

    def __init__(
        self, driver: minizinc.Driver, limits: Limits, results: Results, *, race: bool = False
    ) -> None:
        self._is_race = race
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
            kept = [r for r in self._results.records() if r.solver not in again]
            self._run_all(instances, entrants, kept, meter)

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

    def _run_all(
        self,
        instances: Sequence[Instance],
        entrants: Sequence[_Entrant],
        kept: Sequence[Record],
        meter: MemoryMeter,
    ) -> None:
        done = {(record.instance, record.solver): record for record in kept}
        total = sum((i.name, e.contender.name) not in done for i in instances for e in entrants)
        # With no refresh thread, nothing of this process runs while a solver is timed.
        columns = ("{task.description}", MofNCompleteColumn(), TimeElapsedColumn())
        with Progress(*columns, console=self._console, auto_refresh=False, transient=True) as bar:
            task = bar.add_task("", total=total)
            for instance, entrant, seconds in self._schedule(instances, entrants, done):
                label = f"{instance.name:<24} {entrant.contender.name:<18}"
                bar.update(task, description=label, refresh=True)
                record = self._measure(instance, entrant, seconds, meter)
                done[record.instance, record.solver] = record
                self._results.append(record)
                self._console.print(label, _outcome(record), style=_STYLES[record.verdict])
                bar.advance(task)

    def _schedule(
        self,
        instances: Sequence[Instance],
        entrants: Sequence[_Entrant],
        done: Mapping[tuple[str, str], Record],
    ) -> Iterator[tuple[Instance, _Entrant, float]]:
        """Each run with its time limit. The caller adds it to `done` before asking for the next."""
        peers = [e.contender.name for e in entrants if e.contender.peer and self._is_race]
        wins: defaultdict[object, Counter[str]] = defaultdict(Counter)
        for turn, instance in enumerate(instances):
            # A race is shortest if its winner starts.
            form = wins[family_of(instance.name), instance.answer.satisfiable]
            for entrant in sorted(_rotated(entrants, turn), key=lambda e: -form[e.contender.name]):
                if (instance.name, entrant.contender.name) not in done:
                    leader = entrant.contender.peer and _fastest(done, instance, peers)
                    yield instance, entrant, leader.seconds if leader else self._limits.seconds
            if winner := _fastest(done, instance, peers):
                form[winner.solver] += 1

    def _measure(
        self, instance: Instance, entrant: _Entrant, seconds: float, meter: MemoryMeter
    ) -> Record:
        flags, limits = entrant.contender.flags, replace(self._limits, seconds=seconds)
        run = time_run(self._driver.executable, entrant.solver, flags, instance, limits)
        verdict, reason = judge(instance, run, self._checker, self._limits.seconds)
        if verdict == Verdict.UNSOLVED and seconds < self._limits.seconds:
            verdict, run = Verdict.OUTRUN, replace(run, seconds=seconds)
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


def _fastest(
    done: Mapping[tuple[str, str], Record], instance: Instance, solvers: Sequence[str]
) -> Record | None:
    records = filter(None, (done.get((instance.name, solver)) for solver in solvers))
    solved = (record for record in records if record.verdict == Verdict.SOLVED)
    return min(solved, key=lambda record: record.seconds, default=None)


def _version(contender: Contender, solver: minizinc.Solver) -> str:
    if "cp-sat" in contender.flags:
        return f"OR-Tools {importlib.metadata.version('ortools')}"
    return str(solver.version) if contender.peer else f"{solver.version} {revision()}".strip()


def _outcome(record: Record) -> str:
    verdict = "WRONG ANSWER" if record.verdict == Verdict.WRONG else record.verdict
    memory = "" if record.peak_mb is None else f"{record.peak_mb:.0f} MB"
    value = "" if record.value is None else record.value
    return f"{record.seconds:7.2f} s {memory:>8}  {verdict} {value} {record.reason}".rstrip()
