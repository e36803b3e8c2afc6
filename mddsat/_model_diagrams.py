"""The diagram constraints of a model, under the names that its author gave the variables."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, filterfalse
from pathlib import Path
from typing import NamedTuple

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
from fzn_backend.explaining.sources import Source, read_sources
from fzn_backend.lowering import lower
from fzn_backend.minizinc_files import plain_name
from fzn_backend.model import Constraint
from fzn_backend.model_files import file_error
from fzn_backend.signatures import base_name
from knowledge_compiler.minizinc import read_with_all_names
from knowledge_compiler.network import Network
from knowledge_compiler.reading import is_minizinc, read
from mddsat._alike_rows import with_shared_diagrams
from mddsat._layer_names import LayerNames

# A picture is wanted also where merging would not pay in a search.
_EAGER = Parameters(
    most_cut=1, lone_row_length=0, unrolled_edges=400_000, all_unrolled_edges=8_000_000
)


class _Drawn(NamedTuple):
    diagram: Diagram
    origins: Sequence[int] = ()  # of the rules within it, if it is merged


def diagram_uses(
    paths: Sequence[Path], is_chosen: Callable[[Sequence[Use]], Iterable[bool]], *, merged: bool
) -> list[Use]:
    """Those that are chosen. Raises `FileError`, also if there is no diagram."""
    try:
        network, rules = _network(paths)
        problem = lower(network.model)
    except InputError as error:
        raise file_error(paths, error) from None
    stated = [_Drawn(rule) for rule in problem.constraints if type(rule) is Diagram]
    drawn = [
        each
        for each in (_merged_diagrams(problem, stated) if merged else stated)
        if any(problem.domains[variable].size > 1 for variable in each.diagram.variables)
    ]
    if not drawn:
        raise FileError(paths[0], 0, _why_none(problem))
    names, written = LayerNames(network, problem), network.model.constraints
    sources = [None if origins else written[diagram.origin] for diagram, origins in drawn]
    uses = [
        Use(
            diagram.mdd,
            names.layers(diagram.variables),
            _kind(source, problem) if source else "merged rules",
            tuple(dict.fromkeys(filter(None, (rules[at] for at in origins or [diagram.origin])))),
        )
        for (diagram, origins), source in zip(drawn, sources, strict=True)
    ]
    chosen = list(is_chosen(uses))
    uses, sources = list(compress(uses, chosen)), list(compress(sources, chosen))
    return with_shared_diagrams(uses, sources, network.model)


def _merged_diagrams(problem: Problem, stated: list[_Drawn]) -> list[_Drawn]:
    """One for each row that has several rules, and the problem's own outside those rows."""
    found = find_rows(problem, Options(parameters=_EAGER))
    if found is None:
        return stated
    found.finder.objective = Sum()  # or the edges would carry some of its terms, but not all
    structure = structure_of(found, _EAGER, needs_links=False)
    if isinstance(structure, str):
        return stated
    row_of, under = found.row_of, found.finder.under
    origins: dict[int, list[int]] = defaultdict(list)
    for row, constraint in zip(found.owners, found.finder.problem.constraints, strict=True):
        origins[row].append(constraint.origin)
    merged = {
        row: _Drawn(diagram, sorted(origins[row]))
        for diagram in structure.diagrams(len(problem.domains))
        if len(origins[row := row_of[diagram.variables[0]]]) > 1
    }

    def is_merged(each: _Drawn) -> bool:
        rows = {row_of[under[x]] for x in each.diagram.variables if under[x]}
        return len(rows) == 1 and rows <= merged.keys()

    return [*(merged[row] for row in sorted(merged)), *filterfalse(is_merged, stated)]


def _network(paths: Sequence[Path]) -> tuple[Network, list[str]]:
    """And for each constraint the name or the place of its rule, where that is known."""

    def ignore(_warning: str) -> None:
        """The readers warn of what bears on a count, and not on a picture."""

    if is_minizinc(paths):
        with tempfile.TemporaryDirectory() as folder:
            flatzinc = Path(folder, "model.fzn")
            network = read_with_all_names(paths, [plain_name(path) for path in paths], flatzinc)
            return network, list(map(_rule, read_sources(str(flatzinc), network.model).constraints))
    source = read(paths, None, ignore)
    if not isinstance(source, Network):
        raise FileError(paths[0], 0, "this is compiled already; draw the model that it came from.")
    pairs = zip(
        read_sources(str(paths[0]), source.model).constraints, source.model.constraints, strict=True
    )
    return source, [_rule(known) or f"line {constraint.line}" for known, constraint in pairs]


def _rule(source: Source) -> str:
    if names := source.labels or source.names:
        return ", ".join(names)
    return f"{os.path.basename(source.span.file)}:{source.span.start[0]}" if source.span else ""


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
