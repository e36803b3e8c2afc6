"""Judging a run against the suite's answer and Gecode.

Checks are not timed, and apply to peers and to unfinished runs too. The status, objective and count
must agree with the suite, and counted solutions must differ. `minizinc --solver gecode -G std` must
accept the last solution as data, with the same objective, or a seeded sample of counted ones.
"""

import random
from collections.abc import Sequence
from enum import StrEnum

from minizinc import Status

from benchmarks.checking import CannotCheck, GecodeChecker
from benchmarks.suite import Instance
from benchmarks.timing import Run, Solution

_SAMPLE_SIZE = 4

_CONCLUSIVE = {
    "satisfy": (Status.UNSATISFIABLE, Status.SATISFIED, Status.ALL_SOLUTIONS),
    "minimize": (Status.UNSATISFIABLE, Status.OPTIMAL_SOLUTION),
    "maximize": (Status.UNSATISFIABLE, Status.OPTIMAL_SOLUTION),
    "count": (Status.UNSATISFIABLE, Status.ALL_SOLUTIONS),
}


class Verdict(StrEnum):
    SOLVED = "solved"
    UNSOLVED = "unsolved"
    OUTRUN = "outrun"  # stopped in a race, at the time of a faster peer
    ERROR = "error"
    UNCHECKED = "unchecked"
    WRONG = "wrong"


def judge(
    instance: Instance, run: Run, checker: GecodeChecker, limit: float
) -> tuple[Verdict, str]:
    """The verdict and its reason. What an unfinished run printed must be right too."""
    if run.status == Status.ERROR:
        return Verdict.ERROR, run.error
    try:
        objection = contradiction(instance, run) or _refusal(instance, run, checker)
    except CannotCheck as cause:
        return Verdict.UNCHECKED, str(cause)
    if objection:
        return Verdict.WRONG, objection
    solved = run.status in _CONCLUSIVE[instance.goal] and run.seconds <= limit
    return Verdict.SOLVED if solved else Verdict.UNSOLVED, ""


def value_of(instance: Instance, run: Run) -> int | None:
    """The number of solutions, or the objective."""
    if run.status == Status.ERROR:
        return None
    return len(run.solutions) if instance.goal == "count" else run.objective


def proved_bounds(goal: str, value: int | None, finished: bool) -> tuple[int | None, int | None]:
    """What a run claims about the optimum or the count: at least this, at most that."""
    if finished:
        return value, value
    return (None, value) if goal == "minimize" else (value, None)


def contradiction(instance: Instance, run: Run) -> str | None:
    """How the run disagrees with the suite's answer, or with itself."""
    answer = instance.answer
    if run.status == Status.UNSATISFIABLE and answer.satisfiable:
        return "UNSATISFIABLE, but the suite has a solution"
    if run.status == Status.UNBOUNDED and (answer.least, answer.most) != (None, None):
        return "UNBOUNDED, but the suite has a bound"
    if run.solutions and answer.satisfiable is False:
        return "a solution, but the suite says UNSAT"
    if run.status.has_solution() and not run.solutions:
        return f"{run.status} without a solution"
    if repeats := len(run.solutions) - len(set(map(repr, run.solutions))):
        return f"{repeats} of {len(run.solutions)} solutions are repeats"
    finished = run.status in _CONCLUSIVE[instance.goal]
    least, most = proved_bounds(instance.goal, value_of(instance, run), finished)
    what = "count" if instance.goal == "count" else "objective"
    if least is not None and answer.most is not None and least > answer.most:
        return f"{what} {least}, but the suite has at most {answer.most}"
    if most is not None and answer.least is not None and most < answer.least:
        return f"{what} {most}, but the suite has at least {answer.least}"
    return None


def _refusal(instance: Instance, run: Run, checker: GecodeChecker) -> str | None:
    for solution in _sample(run.solutions):
        if objection := checker.objection(instance.files, solution, run.objective):
            return objection
    return None


def _sample(solutions: Sequence[Solution]) -> Sequence[Solution]:
    if len(solutions) <= _SAMPLE_SIZE:
        return solutions
    # In sorted order, solvers that agree on the set draw the same sample, and it is checked once.
    return random.Random(0).sample(sorted(solutions, key=repr), _SAMPLE_SIZE)
