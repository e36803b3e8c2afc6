"""Each spelling's time to a proof, over that of its roster's best. Compiling is not timed."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.markdown import number, table
from benchmarks.process import execute
from benchmarks.solvers import register_mddsat
from benchmarks.spellings.roster import random_roster
from benchmarks.spellings.writing import spell, variable_forms
from benchmarks.timing import GRACE_SECONDS
from mddsat.registration import settings

_COMPILE_SECONDS = 60


class Run(NamedTuple):
    variables: str
    objective: int | None
    is_proved: bool
    seconds: float  # twice the limit if it is not proved


def compare_spellings(minizinc: Path, seeds: range, limit: float) -> bool:
    """Prints the table, and returns whether the spellings of each roster agree."""
    rows, ratios, agree = [], [], True
    with TemporaryDirectory() as folder:
        for seed in seeds:
            runs = list(_runs(minizinc, seed, limit, Path(folder)))
            best, worst = min(run.seconds for run in runs), max(runs, key=lambda run: run.seconds)
            ratios += [run.seconds / best for run in runs]
            agree = agree and _agree(runs)
            proved = f"{sum(run.is_proved for run in runs)} of {len(runs)}"
            times = number(best, ".2f"), number(worst.seconds, ".2f")
            rows.append([str(seed), worst.variables, proved, *times])
    print(table(["Roster", "Slowest", "Proved", "Best, s", "Slowest, s"], rows, text_columns=2))
    within = [sum(ratio <= factor for ratio in ratios) for factor in (2, 5)]
    print(f"\nOf {len(ratios)}, {within[0]} are within 2 times the best and {within[1]} within 5.")
    if not agree:
        print("The spellings of some roster contradict each other.")
    return agree


def _agree(runs: Sequence[Run]) -> bool:
    """A proof is of the best objective that any spelling found."""
    best = min((run.objective for run in runs if run.objective is not None), default=None)
    return all(run.objective == best for run in runs if run.is_proved)


def _runs(minizinc: Path, seed: int, limit: float, folder: Path) -> Iterator[Run]:
    """One for each form of the variables, unless MiniZinc itself fails on it."""
    roster, solver = random_roster(seed), register_mddsat(folder)
    model, flat = folder / "roster.mzn", folder / "roster.fzn"
    for place, variables in enumerate(variable_forms(roster)):
        model.write_text(spell(roster, 100 * seed + place, variables).text)
        compilation = execute(
            [minizinc, "--solver", solver, "-c", "--no-output-ozn", "--fzn", flat, model],
            deadline=_COMPILE_SECONDS,
        )
        if compilation.exit_code != 0:
            print(f"Roster {seed} as {variables} does not compile: {compilation.complaint[:100]}")
            continue
        flags = "-f", "-s", "-t", str(round(1000 * limit))
        run = execute(
            [settings(folder)["executable"], *flags, flat], deadline=limit + GRACE_SECONDS
        )
        objective = re.search(rb"mzn-stat: objective=(-?\d+)", run.stdout)
        is_proved = b"==========" in run.stdout or b"=UNSATISFIABLE=" in run.stdout
        seconds = run.seconds if is_proved else 2 * limit
        yield Run(variables, int(objective[1]) if objective else None, is_proved, seconds)
