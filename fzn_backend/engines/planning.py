"""Decide whether merging pays, and whether there is a relaxation to guide the search."""

from typing import NamedTuple

from fzn_backend.merging import merge, with_choices
from fzn_backend.options import Options
from fzn_backend.problem import Diagram, Problem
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
    structure = (_over_choices(problem) or _merged(problem)) if options.merge else None
    if structure is None:
        return Structure(problem, relax(problem) if options.relaxation else None)
    return structure if options.relaxation else structure._replace(relaxation=None)


def _merged(problem: Problem) -> Structure | None:
    merged = merge(problem)
    if not merged.diagrams:
        return None
    relaxation = relax(merged.problem, merged.implied)
    if relaxation is None and merged.growth > _MOST_UNLINKED_GROWTH:
        return None
    return Structure(merged.problem, relaxation, merged.rules, merged.diagrams)


def _over_choices(problem: Problem) -> Structure | None:
    """Choices that run across the rows, as a demand for one does, leave diagrams outside them."""
    chosen = with_choices(problem)
    structure = chosen and _merged(chosen)
    if structure is None or structure.relaxation is None:
        return None
    rows = sum(len(group.rows) for group in structure.relaxation.groups)
    diagrams = sum(type(rule) is Diagram for rule in structure.problem.constraints)
    return structure if rows == diagrams else None
