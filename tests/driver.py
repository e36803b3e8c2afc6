"""Runs the `minizinc` command on mddsat, away from the user's own configuration."""

import json
import os
import re
import subprocess
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from mddsat.registration import write_configuration

COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="
ERROR = "=====ERROR====="
SEPARATOR = "----------"

HANG_SECONDS = 120  # ends a run that would never end; no test measures time


def includes(calls: str) -> str:
    """An include item for each global in `calls`: far quicker to compile than globals.mzn."""
    names = set(re.findall(r"(\w+)\(", calls)) - {"array1d", "array2d"}
    return "".join(f'include "{name}.mzn"; ' for name in sorted(names))


class Outcome(NamedTuple):
    exit_code: int
    stdout: str
    stderr: str
    flatzinc: str

    @property
    def status(self) -> str | None:
        return next((line for line in self.stdout.splitlines() if line.startswith("=====")), None)

    @property
    def solutions(self) -> list[dict]:
        text = re.sub(r"(?m)^%.*\n", "", self.stdout)
        return [json.loads(block) for block in text.split(SEPARATOR)[:-1]]

    @property
    def statistics(self) -> dict[str, str]:
        return dict(re.findall(r"(?m)^%%%mzn-stat: (\w+)=(.*)$", self.stdout))

    @property
    def predicates(self) -> Counter[str]:
        """How often the solver was handed each predicate."""
        return Counter(re.findall(r"(?m)^constraint (\w+)", self.flatzinc))


class Driver:
    def __init__(self, executable: str, folder: Path) -> None:
        self._executable = executable
        self._folder = folder
        solvers = write_configuration(folder / "solvers").parent
        self.environment = {**os.environ, "HOME": str(folder), "MZN_SOLVER_PATH": str(solvers)}

    def command(self, *arguments: str | Path) -> list[str]:
        return [self._executable, "--solver", "mddsat", *map(str, arguments)]

    def run(self, *arguments: str | Path) -> Outcome:
        """Run on files, with the model's own output, whether or not that succeeds."""
        flatzinc = self._folder / "model.fzn"
        flatzinc.write_text("")
        process = subprocess.run(
            self.command("--fzn", flatzinc, "--ozn", self._folder / "model.ozn", *arguments),
            env=self.environment,
            cwd=self._folder,
            capture_output=True,
            text=True,
            timeout=HANG_SECONDS,
        )
        return Outcome(process.returncode, process.stdout, process.stderr, flatzinc.read_text())

    def attempt(self, model: str, *flags: str) -> Outcome:
        """Run on the text of a model, with solutions as JSON, whether or not that succeeds."""
        path = self._folder / "model.mzn"
        path.write_text(model)
        return self.run("--output-mode", "json", "--output-objective", *flags, path)

    def solve(self, model: str, *flags: str) -> Outcome:
        outcome = self.attempt(model, *flags)
        assert outcome.exit_code == 0, outcome.stderr
        return outcome

    def solve_all(self, model: str, *flags: str) -> Outcome:
        """Every solution, with any repeats that the solver prints."""
        outcome = self.solve(model, "-a", "--non-unique", *flags)
        assert outcome.status == (COMPLETE if outcome.solutions else UNSATISFIABLE)
        return outcome
