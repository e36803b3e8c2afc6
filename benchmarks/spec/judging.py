"""Deciding whether mddsat's reply to one test is right."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory

from minizinc import Status

from benchmarks.checking import CannotCheck, GecodeChecker
from benchmarks.spec.cases import Case
from benchmarks.spec.matching import decoded, same_solutions, solution_matches
from benchmarks.stream import Reply
from benchmarks.timing import Solution

_FLOAT_VARIABLE = re.compile(r"^var (float|-?\d+\.\d|\{[^}]*\d\.\d)", re.MULTILINE)
_FLOAT_IN_SOURCE = re.compile(r"\bfloat\b|\d\.\d")
_CHECKED_SOLUTIONS = 10


class Outcome(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    CRASH = "crash"
    UNCHECKED = "unchecked"
    TIMED_OUT = "timed out"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    reason: str = ""


def judge_reply(case: Case, reply: Reply, gecode: GecodeChecker) -> Finding:
    if reply.status == Status.ERROR:
        excuse = _excuse(case, reply.error, gecode)
        return Finding(Outcome.SKIPPED, excuse) if excuse else Finding(Outcome.CRASH, reply.error)
    try:
        if not _finished(case, reply):
            refusal = _refusal(case, reply, gecode)
            return Finding(Outcome.WRONG, refusal) if refusal else Finding(Outcome.TIMED_OUT)
        if _is_listed(case, reply):
            return Finding(Outcome.RIGHT, "as the test lists")
        objection = _disagreement(case, reply, gecode)
    except CannotCheck as cause:
        return Finding(Outcome.UNCHECKED, str(cause))
    if objection:
        return Finding(Outcome.WRONG, objection)
    return Finding(Outcome.RIGHT, "confirmed by Gecode")


def _excuse(case: Case, error: str, gecode: GecodeChecker) -> str | None:
    """Why mddsat need not solve this model, going by what the standard library makes of it."""
    with TemporaryDirectory() as folder:
        flatzinc = Path(folder, "model.fzn")
        outputs = ["--fzn", str(flatzinc), "--ozn", str(flatzinc.with_suffix(".ozn"))]
        if gecode.solve(["--compile", *outputs, *case.arguments]).status == Status.ERROR:
            return "does not compile with the standard library"
        if flatzinc.exists() and _FLOAT_VARIABLE.search(flatzinc.read_text()):
            return "float variables"
    # mddsat refuses a float variable when it is declared, before the compiler can remove it.
    sources = (path.read_text() for path in case.arguments if isinstance(path, Path))
    if "float variable" in error and any(map(_FLOAT_IN_SOURCE.search, sources)):
        return "float variables"
    return None


def _finished(case: Case, reply: Reply) -> bool:
    if reply.status == Status.SATISFIED:
        return not case.all_solutions and reply.objective is None
    return reply.status != Status.UNKNOWN


def _is_listed(case: Case, reply: Reply) -> bool:
    found = [*map(decoded, reply.solutions)]
    for expected in case.expected:
        if expected.status not in (None, str(reply.status)):
            continue
        if expected.solutions is None or not found:
            # A bare status vouches for no solution, and so settles only a reply without any.
            if not found and expected.status is not None:
                return True
        elif _lists_all(case, reply):
            if same_solutions(expected.solutions, found):
                return True
        elif expected.solutions and solution_matches(expected.solutions[-1], found[-1]):
            return True
    return False


def _lists_all(case: Case, reply: Reply) -> bool:
    return case.all_solutions and reply.objective is None


def _disagreement(case: Case, reply: Reply, gecode: GecodeChecker) -> str | None:
    """What is wrong with a reply that the test does not list, if anything."""
    statuses = {expected.status or "a solution" for expected in case.expected}
    if not reply.solutions or statuses == {"UNSATISFIABLE"}:
        return f"{reply.status}, but the test expects {' or '.join(sorted(statuses))}"
    if reply.objective is not None:
        optima = _optima(case, gecode)
        if reply.objective not in optima:
            return f"optimum {reply.objective}, not {optima[0]}"
    elif case.all_solutions:
        # A few tests list more than their model allows, so Gecode's own set has the last word.
        theirs = _solved(gecode, case, Status.ALL_SOLUTIONS, "-a").solutions
        if _assignments(theirs) == _assignments(reply.solutions):
            return None
        return f"{len(reply.solutions)} solutions, not those listed nor Gecode's {len(theirs)}"
    return _refusal(case, reply, gecode)


def _assignments(solutions: Sequence[Solution]) -> list[str]:
    return sorted(repr({**solution, "_output": None}) for solution in solutions)


def _optima(case: Case, gecode: GecodeChecker) -> list[object]:
    last = [expected.solutions[-1] for expected in case.expected if expected.solutions]
    listed = [solution["objective"] for solution in last if "objective" in solution]
    return listed or [_solved(gecode, case, Status.OPTIMAL_SOLUTION).objective]


def _solved(gecode: GecodeChecker, case: Case, status: Status, *flags: str) -> Reply:
    reply = gecode.solve([*flags, *case.arguments])
    if reply.status != status:
        raise CannotCheck(f"Gecode ends with {reply.status} {reply.error}".strip())
    return reply


def _refusal(case: Case, reply: Reply, gecode: GecodeChecker) -> str | None:
    for solution in reply.solutions[-_CHECKED_SOLUTIONS:]:
        if objection := gecode.objection(case.arguments, solution, solution.get("_objective")):
            _require_a_fair_check(case, gecode)
            return objection
    return None


def _require_a_fair_check(case: Case, gecode: GecodeChecker) -> None:
    """A model that asks whether its variables are fixed changes when they are given as data."""
    own = gecode.solve(case.arguments)
    if own.solutions and gecode.objection(case.arguments, own.solutions[-1], own.objective):
        raise CannotCheck("given as data, Gecode's own solution is refused too")
