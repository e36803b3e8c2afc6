"""One timed run of one solver on one instance, through the minizinc package.

Time is the wall time of the whole `minizinc` command, with `-f` and one thread. Counting adds `-a
--non-unique`. Output goes to a file and is parsed afterwards, so no Python is timed and no solver
waits for a reader. Memory is the peak resident size of the solver, without the compiler's.
"""

import asyncio
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import minizinc

from benchmarks.process import Execution, execute
from benchmarks.suite import Instance

Solution = dict[str, Any]

# MiniZinc stops a solver about a second after the limit; this is for when that fails.
GRACE_SECONDS = 3.0

# The package asks for these on its own account. They cost each solver a different amount.
_UNWANTED_FLAGS = ("--statistics", "--output-output-item")


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mb: int


@dataclass(frozen=True)
class Run:
    status: minizinc.Status
    seconds: float
    solutions: Sequence[Solution] = ()  # all when counting, else the last; without the objective
    objective: int | None = None
    error: str = ""


class _TimedDriver(minizinc.Driver):
    """Runs the package's solve command to its end, and only then lets the package read the output.

    So neither the package's analysis of the model nor its parsing is timed or holds a solver up.
    """

    def __init__(self, executable: Path, flags: Sequence[str], limits: Limits, log: Path) -> None:
        super().__init__(executable)
        self._flags = flags
        self._limits = limits
        self._log = log
        self.execution: Execution | None = None

    async def _create_process(
        self, args: list[str | Path], solver: str | None = None
    ) -> asyncio.subprocess.Process:
        wanted = [str(argument) for argument in args if argument not in _UNWANTED_FLAGS]
        self.execution = execute(
            [self.executable, "--solver", str(solver), "--json-stream", *self._flags, *wanted],
            deadline=self._limits.seconds + GRACE_SECONDS,
            memory_mb=self._limits.memory_mb,
        )
        output = self.execution.stdout
        killed = self.execution.exit_code is None
        self._log.write_bytes(output[: output.rfind(b"\n") + 1] if killed else output)
        pipe = asyncio.subprocess.PIPE
        return await asyncio.create_subprocess_exec("cat", self._log, stdout=pipe, stderr=pipe)


def time_run(
    executable: Path,
    solver: minizinc.Solver,
    flags: Sequence[str],
    instance: Instance,
    limits: Limits,
) -> Run:
    with tempfile.NamedTemporaryFile() as log, warnings.catch_warnings():
        warnings.simplefilter("ignore", minizinc.error.MiniZincWarning)
        driver = _TimedDriver(executable, flags, limits, Path(log.name))
        try:
            result = _solve(driver, solver, instance, limits)
        except minizinc.MiniZincError as error:
            return _failure(driver.execution, str(error))
    execution = driver.execution
    assert execution is not None, "the minizinc package no longer calls Driver._create_process"
    if execution.exit_code not in (0, None):
        return _failure(execution, "")
    found = result.solution
    solutions = found if isinstance(found, list) else [] if found is None else [found]
    optimising = instance.goal in ("minimize", "maximize")
    objective = solutions[-1].pop("objective", None) if solutions and optimising else None
    return Run(result.status, execution.seconds, solutions, objective)


def _solve(
    driver: _TimedDriver, solver: minizinc.Solver, instance: Instance, limits: Limits
) -> minizinc.Result:
    model = minizinc.Model()
    for file in instance.files:
        model.add_file(file, parse_data=False)
    model.output_type = dict
    counting = instance.goal == "count"
    extra: dict[str, Any] = {"--non-unique": counting}
    return minizinc.Instance(solver, model, driver).solve(
        time_limit=timedelta(seconds=limits.seconds),
        free_search=True,
        processes=1 if "-p" in solver.stdFlags else None,
        all_solutions=counting,
        intermediate_solutions=False,
        **extra,
    )


def _failure(execution: Execution | None, message: str) -> Run:
    if execution is None:
        return Run(minizinc.Status.ERROR, 0.0, error=message)
    error = execution.complaint if execution.stderr.strip() or not message else message
    return Run(minizinc.Status.ERROR, execution.seconds, error=error)
