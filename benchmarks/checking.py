"""Checking a solution with Gecode and the standard decompositions, the solution given as data."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

import minizinc
from minizinc.json import MZNJSONEncoder

from benchmarks.solvers import installed
from benchmarks.stream import Reply, ask
from benchmarks.timing import Solution


class CannotCheck(Exception):
    """Gecode neither accepted nor refused the solution."""


class GecodeChecker:
    def __init__(self, driver: minizinc.Driver, *, seconds: float, folder: Path | None = None):
        installed(driver, "org.gecode.gecode")
        self.command: tuple[str | Path, ...] = (
            *(driver.executable, "--solver", "gecode", "-G", "std"),
            "--allow-multiple-assignments",
        )
        self._seconds = seconds
        self._folder = folder
        self._replies: dict[tuple[tuple[str | Path, ...], str], Reply] = {}

    def solve(self, arguments: Sequence[str | Path]) -> Reply:
        return ask([*self.command, *arguments], seconds=self._seconds, folder=self._folder)

    def objection(
        self, arguments: Sequence[str | Path], solution: Solution, objective: int | None
    ) -> str | None:
        """Why this is not a solution, with this objective, of the model in `arguments`."""
        reply = self._solve_with(arguments, solution)
        if reply.status == minizinc.Status.UNSATISFIABLE:
            return "Gecode refuses a solution"
        if not reply.solutions:
            raise CannotCheck(reply.error or f"Gecode gave no answer in {self._seconds:g} s")
        if objective is not None and reply.objective != objective:
            return f"the solution's objective is {reply.objective}, not {objective}"
        return None

    def _solve_with(self, arguments: Sequence[str | Path], solution: Solution) -> Reply:
        values = {name: value for name, value in solution.items() if not name.startswith("_")}
        text = json.dumps(values, cls=MZNJSONEncoder, ensure_ascii=False)
        key = (tuple(arguments), text)
        if key not in self._replies:
            with tempfile.NamedTemporaryFile("w", suffix=".json", encoding="utf-8") as data:
                data.write(text)
                data.flush()
                # MiniZinc 2.6.4 cannot read an empty JSON object.
                self._replies[key] = self.solve([*arguments, data.name] if values else arguments)
        return self._replies[key]
