"""Timed runs of `fzn-mddsat` alone, on instances that are compiled beforehand."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from minizinc import Status

from benchmarks.errors import BenchmarkError
from benchmarks.machine import CHECKOUT
from benchmarks.process import execute
from benchmarks.solvers import register_mddsat
from benchmarks.suite import Instance
from benchmarks.timing import GRACE_SECONDS, Run
from benchmarks.verdict import contradiction, value_of

_COMPILE_SECONDS = 300
_MEMORY_MB = 4000
_SOLVER = "benchmarks.strategies.without_covers"


def compiled(instance: Instance, folder: Path, minizinc: Path) -> Path:
    """The instance's FlatZinc file in the folder, which is made unless it is there."""
    path = folder / f"{instance.name.replace('/', '_')}.fzn"
    if not path.exists():
        solver, partial = register_mddsat(folder / "solver"), folder / "partial.fzn"
        command: list[str | Path] = [minizinc, "--solver", solver, "-c", "--no-output-ozn"]
        execution = execute(
            [*command, "--fzn", partial, *instance.files], deadline=_COMPILE_SECONDS
        )
        if execution.exit_code != 0:
            raise BenchmarkError(f"{instance.name}: cannot be compiled: {execution.complaint}")
        partial.rename(path)
    return path


def solve(instance: Instance, flatzinc: Path, flags: Sequence[str], limit: float) -> Run:
    """One run. Its solutions are their texts, each of which the solver has checked."""
    listing = ["-a"] if instance.goal == "count" else []
    command = [sys.executable, "-m", _SOLVER, "-s", "-t", str(round(1000 * limit))]
    execution = execute(
        [*command, *listing, *flags, flatzinc],
        deadline=limit + GRACE_SECONDS,
        memory_mb=_MEMORY_MB,
        folder=CHECKOUT,
    )
    if execution.exit_code not in (0, None):
        return Run(Status.ERROR, execution.seconds, error=execution.complaint)
    *texts, ending = execution.stdout.decode().split("----------\n")
    if "=====UNSATISFIABLE" in ending:
        status = Status.UNSATISFIABLE
    elif "==========" in ending:
        status = Status.ALL_SOLUTIONS if listing else Status.OPTIMAL_SOLUTION
    else:
        status = Status.SATISFIED if texts else Status.UNKNOWN
    objective = re.search(r"objective=(-?\d+)", ending)
    solutions = [{"text": hash(text)} for text in texts]
    return Run(status, execution.seconds, solutions, int(objective[1]) if objective else None)


def is_solved(instance: Instance, run: Run, limit: float) -> bool:
    proved = (Status.UNSATISFIABLE, Status.ALL_SOLUTIONS, Status.OPTIMAL_SOLUTION)
    found = run.status == Status.SATISFIED and instance.goal == "satisfy"
    return (found or run.status in proved) and run.seconds <= limit


def doubts(instance: Instance, runs: Sequence[Run], limit: float) -> list[str]:
    """Where runs contradict the known answer, or each other."""
    found = [cause for run in runs if (cause := contradiction(instance, run))]
    answers = {
        (run.status, value_of(instance, run)) for run in runs if is_solved(instance, run, limit)
    }
    if len(answers) > 1:
        found.append(f"the methods disagree: {sorted(map(str, answers))}")
    return [f"{instance.name}: WRONG: {cause}" for cause in found]
