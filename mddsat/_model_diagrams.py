"""The diagram constraints of a model, under the names that its author gave the variables."""

from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse
from pathlib import Path

from cp_solver.atoms import FALSE, TRUE
from cp_solver.constraints import Clause, Diagram
from cp_solver.errors import InputError
from cp_solver.options import Options
from cp_solver.parameters import Parameters
from cp_solver.problem import Problem
from cp_solver.rows.discovery import find_rows
from cp_solver.rows.structure import structure_of
from cp_solver.rows.sums import Sum
from decision_diagrams.drawing.figures import Use
from decision_diagrams.text_files import FileError
from fzn_backend.lowering import lower
from fzn_backend.minizinc_files import plain_name
from fzn_backend.model import Constraint
from fzn_backend.model_files import file_error
from fzn_backend.signatures import base_name
from knowledge_compiler.minizinc import read_with_all_names
from knowledge_compiler.network import Network
from knowledge_compiler.reading import is_minizinc, read
from mddsat._layer_names import LayerNames

# A picture is wanted also where merging would not pay in a search.
_EAGER = Parameters(
    most_cut=1, lone_row_length=0, unrolled_edges=400_000, all_unrolled_edges=8_000_000
)


def diagram_uses(paths: Sequence[Path], *, merged: bool) -> list[Use]:
    """Raises `FileError`, also if there is no diagram."""
    try:
        network = _network(paths)
        problem = lower(network.model)
    except InputError as error:
        raise file_error(paths, error) from None
    own = {id(constraint) for constraint in problem.constraints}
    constraints = _merged_diagrams(problem) if merged else problem.constraints
    diagrams = [
        constraint
        for constraint in constraints
        if type(constraint) is Diagram
        and any(problem.domains[variable].size > 1 for variable in constraint.variables)
    ]
    if not diagrams:
        raise FileError(paths[0], 0, _why_none(problem))
    names, written = LayerNames(network, problem), network.model.constraints
    return [
        Use(
            diagram.mdd,
            names.layers(diagram.variables),
            _kind(written[diagram.origin], problem) if id(diagram) in own else "merged rules",
        )
        for diagram in diagrams
    ]


def _merged_diagrams(problem: Problem) -> list[Diagram]:
    """One for each row that has several rules, and the problem's own outside those rows."""
    stated = [rule for rule in problem.constraints if type(rule) is Diagram]
    found = find_rows(problem, Options(parameters=_EAGER))
    if found is None:
        return stated
    found.finder.objective = Sum()  # or the edges would carry some of its terms, but not all
    structure = structure_of(found, _EAGER, needs_links=False)
    if isinstance(structure, str):
        return stated
    row_of, under, rules = found.row_of, found.finder.under, Counter(found.owners)
    merged = {
        row: diagram
        for diagram in structure.diagrams(len(problem.domains))
        if rules[row := row_of[diagram.variables[0]]] > 1
    }

    def is_merged(diagram: Diagram) -> bool:
        rows = {row_of[under[x]] for x in diagram.variables if under[x]}
        return len(rows) == 1 and rows <= merged.keys()

    return [*(merged[row] for row in sorted(merged)), *filterfalse(is_merged, stated)]


def _network(paths: Sequence[Path]) -> Network:
    def ignore(_warning: str) -> None:
        """The readers warn of what bears on a count, and not on a picture."""

    if is_minizinc(paths):
        return read_with_all_names(paths, [plain_name(path) for path in paths])
    source = read(paths, None, ignore)
    if not isinstance(source, Network):
        raise FileError(paths[0], 0, "this is compiled already; draw the model that it came from.")
    return source


def _why_none(problem: Problem) -> str:
    if any(type(rule) is Clause and not rule.literals for rule in problem.constraints):
        return "the model fails before any search, so no diagram is left to draw."
    return "there is no diagram to draw; they come from regular, table, mdd and sliding_sum."


def _kind(constraint: Constraint, problem: Problem) -> str:
    base = base_name(constraint.predicate)
    name = base.removeprefix("mddsat_").removesuffix("_int").removesuffix("_bool")
    if base == constraint.predicate:
        return name
    truth = problem.readings.literals[constraint.arguments[-1]]
    return {TRUE: name, FALSE: f"negated {name}"}.get(truth, f"reified {name}")
