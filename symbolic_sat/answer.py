"""What a method finds out about a formula."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

Report = Callable[[str], None]
"""Takes a line for the user at once, so that it is seen even if no answer follows."""


class Answer(NamedTuple):
    model: list[int] | None
    """The true variables of a model, or None if the formula is unsatisfiable."""
    facts: tuple[str, ...] = ()
    """Further lines for the user."""


class WrongModelError(Exception):
    """A method's model does not satisfy the formula."""


def check_model(clauses: Iterable[list[int]], true_variables: Iterable[int]) -> None:
    true = set(true_variables)
    for number, clause in enumerate(clauses, 1):
        for literal in clause:
            if (literal in true) if literal > 0 else (-literal not in true):
                break
        else:
            raise WrongModelError(f"the model that was found falsifies clause {number}")
