"""The Challenge's rule for sharing a point between two solvers, and claims that conflict."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    """How one run ended. A solution of a satisfaction model counts as a proof."""

    solved: bool = False  # whether it has a solution
    proved: bool = False  # that the solution is optimal, or that there is none
    cost: int | None = None  # the objective, negated if it is maximised
    seconds: float = 0.0
    error: str = ""
    megabytes: float | None = None  # the solver's peak, without the compiler's


def points(own: Outcome, other: Outcome) -> float:
    """A proof beats a solution, and a better solution a worse. Two proofs share by their times."""
    if own.proved and other.proved:
        total = own.seconds + other.seconds
        return other.seconds / total if total else 0.5
    if not (own.proved or own.solved):
        return 0.0
    ranks = [(run.proved, run.solved, -(run.cost or 0)) for run in (own, other)]
    return 0.5 if ranks[0] == ranks[1] else float(ranks[0] > ranks[1])


def refutes(finder: Outcome, prover: Outcome) -> bool:
    """Whether one has a solution that the other has proved not to exist."""
    if not (finder.solved and prover.proved):
        return False
    return not prover.solved or (finder.cost or 0) < (prover.cost or 0)
