"""Decide whether merging pays, and whether there is a relaxation to guide the search."""

from typing import NamedTuple

from fzn_backend.merging import merge
from fzn_backend.options import Options
from fzn_backend.problem import Problem
from fzn_backend.relaxation.formulation import Relaxation, relax

# Merged rows are what the relaxation needs. For the engine alone, a larger diagram propagates more
# slowly than it gains: on the Challenge models, conflicts came up to twice as slowly.
_MOST_UNLINKED_GROWTH = 2


class Structure(NamedTuple):
    """A problem with the same solutions as the given one."""

    problem: Problem
    relaxation: Relaxation | None = None
    merged_rules: int = 0
    merged_diagrams: int = 0


def find_structure(problem: Problem, options: Options) -> Structure:
    if options.merge and (merged := merge(problem)).diagrams:
        relaxation = relax(merged.problem, merged.implied)
        if relaxation is not None or merged.growth <= _MOST_UNLINKED_GROWTH:
            used = relaxation if options.relaxation else None
            return Structure(merged.problem, used, merged.rules, merged.diagrams)
    return Structure(problem, relax(problem) if options.relaxation else None)
