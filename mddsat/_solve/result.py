"""What a run has found."""

from collections.abc import Sequence
from typing import NamedTuple

from fzn_backend.progress import objective_facts
from mddsat._solve.values import Assignment


class Point(NamedTuple):
    """The state of the search, so many seconds after the solver started."""

    seconds: float
    objective: float | None = None
    bound: float | None = None

    def facts(self) -> list[str]:
        return objective_facts(self.objective, self.bound)


class Result(NamedTuple):
    title: str
    assignments: list[Assignment]
    history: list[Point]
    is_complete: bool
    earlier: Sequence[list[Assignment]] = ()  # solutions, if several were asked for
    concession: str = ""  # if there is no solution: what this one gives up, as a status
    report: Sequence[str] = ()  # and why

    @property
    def status(self) -> str:
        if self.concession:
            return self.concession
        last = self.history[-1]
        if last.objective is None:
            if self.is_complete and self.earlier:
                return f"Solved: all {len(self.earlier) + 1:,} solutions"
            return f"Solved: {len(self.earlier) + 1:,} solutions" if self.earlier else "Solved"
        if self.is_complete:
            return f"Optimal: objective {last.objective}, gap 0.0%"
        return f"Best found, not proved optimal: {', '.join(last.facts())}"
