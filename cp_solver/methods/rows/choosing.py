"""Whether a problem has rows, and which methods a worker then runs over them."""

from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import TYPE_CHECKING

from cp_solver.methods.method import Method
from cp_solver.methods.worker import Worker
from cp_solver.rows.discovery import Found, Likeness, find_rows

if TYPE_CHECKING:
    from cp_solver.rows.structure import Structure


Later = Callable[[int, Callable[[], Iterable[Method]]], None]
"""Asks for methods after so much work in all."""


def row_methods(worker: Worker, later: Later | None = None) -> Iterator[Method]:
    """Given `later`, compiling may be put off until it is a small share of the run."""
    options, parameters, problem = worker.options, worker.parameters, worker.problem
    if not (options.merge or options.relaxation):
        return
    found = worker.board.common("rows", lambda: _found(worker))
    in_use: list[Structure] = []
    if later is not None:
        later(parameters.linear_head_start, lambda: () if in_use else _linear_methods(worker))
    if found is None or (worker.job.is_listing and found.likeness is Likeness.DOUBTFUL):
        return

    def attempt(allowance: int | None) -> Iterator[Method]:
        key = "structure", allowance
        structure = worker.board.common(key, lambda: _structure(worker, found, allowance))
        if structure is _Outcome.UNFINISHED:
            assert later is not None
            assert allowance is not None
            larger = parameters.compiling_growth * allowance
            wait = parameters.compiling_growth * (1 if found.is_neat else parameters.untidy_wait)
            later(wait * larger, lambda: attempt(larger))
        elif structure is not _Outcome.NONE:
            in_use.append(structure)
            yield from _methods(worker, structure, found.likeness)

    first = parameters.compiling_work
    first += parameters.compiling_work_per_term * (len(problem.constraints) + len(problem.atoms))
    if not found.is_neat:
        first //= parameters.untidy_wait
    if later is None or (found.likeness is Likeness.PLAIN and found.is_neat):
        yield from attempt(None)
    elif found.likeness is Likeness.PLAIN:
        yield from attempt(first)
    elif found.likeness is Likeness.LIKELY:
        wait = parameters.likely_head_start * (1 if found.is_neat else parameters.untidy_wait)
        later(wait * parameters.head_start, lambda: attempt(first))
    else:
        later(parameters.doubtful_head_start * parameters.head_start, lambda: attempt(first))


def _linear_methods(worker: Worker) -> Iterator[Method]:
    """Branch and bound on the linear program of a problem without rows."""
    options, parameters = worker.options, worker.parameters
    if worker.problem.objective is None or not options.relaxation or worker.emphasis == "solutions":
        return
    from cp_solver.rows.cells import cells_of

    if (found := cells_of(worker.problem, parameters)) is not None:
        structure = _structure(worker, found, parameters.compiling_work)
        if not isinstance(structure, _Outcome):
            yield from _methods(worker, structure, found.likeness)


class _Outcome(Enum):
    NONE = auto()
    UNFINISHED = auto()


def _serves_engine(worker: Worker) -> bool:
    """For a list, the relaxation helps only with the first solution."""
    return worker.job.is_listing or not worker.options.relaxation


def _methods(worker: Worker, structure: "Structure", likeness: Likeness) -> Iterator[Method]:
    options, board, parameters = worker.options, worker.board, worker.parameters
    if structure.formulation.is_refuted:
        worker.log("rows", "the rules of a row, or of a link, allow nothing")
        worker.raise_bound(float("inf"))
        return
    if _serves_engine(worker) or not structure.is_linked:
        _strengthen_engine(worker, structure)
    is_late = worker.job.is_listing and board.best is not None
    if not options.relaxation or not structure.is_linked or is_late:
        return
    from cp_solver.methods.rows.shared import Notes, RowSearch

    try:
        rows = RowSearch(worker, board.common(("notes", likeness), lambda: Notes(structure)))
    except OverflowError:
        worker.log("rows", "their numbers are too large for the relaxation")
        return
    if likeness is Likeness.DOUBTFUL:
        rows.trust = parameters.doubtful_trust
    elif likeness is Likeness.LIKELY and structure.left_out:
        rows.trust = parameters.doubtful_trust**0.5
    elif likeness is Likeness.CELLS:
        rows.trust, rows.is_speculative = parameters.doubtful_trust**0.5, True
    if worker.emphasis != "bounds" and not rows.is_speculative:
        from cp_solver.methods.rows.local_search import LocalSearch
        from cp_solver.methods.rows.neighbourhoods import Neighbourhoods

        yield LocalSearch(rows, parameters.local_search_weight)
        yield Neighbourhoods(rows, parameters.neighbourhood_weight)
    if worker.emphasis != "solutions":
        from cp_solver.methods.rows.branch_and_price import BranchAndPrice

        yield BranchAndPrice(rows, parameters.branch_and_price_weight)


def _found(worker: Worker) -> Found | None:
    found = find_rows(worker.problem, worker.options)
    if found is None:
        worker.log("rows", "none found")
    elif found.likeness is Likeness.DOUBTFUL:
        worker.log("rows", f"{max(found.row_of) + 1} found, which do not look like a roster's")
    return found


def _structure(worker: Worker, found: Found, allowance: int | None) -> "Structure | _Outcome":
    from cp_solver.rows.structure import structure_of
    from decision_diagrams._conjunction import OutOfSteps

    options, count = worker.options, max(found.row_of) + 1
    try:
        structure = structure_of(
            found,
            options.parameters,
            needs_links=not _serves_engine(worker) and found.likeness is not Likeness.PLAIN,
            fuses=not _serves_engine(worker),
            allowance=allowance,
        )
    except OutOfSteps:
        worker.log("rows", f"{count} found, but compiling them takes long and is put off")
        return _Outcome.UNFINISHED
    if isinstance(structure, str):
        worker.log("rows", f"{count} found, but {structure}")
        return _Outcome.NONE
    for line in structure.report(worker.board.name_origins) if options.verbose else ():
        worker.log("rows", line)
    rows = sum(len(group.rows) for group in structure.formulation.groups)
    if structure.merged_rules > rows and found.likeness is not Likeness.CELLS:
        counts = {"mergedRules": structure.merged_rules, "mergedDiagrams": rows}
        worker.board.reporters.append(lambda: counts)
    return structure


def _strengthen_engine(worker: Worker, structure: "Structure") -> None:
    """A merged diagram propagates as strongly as all its rules together."""
    rows = sum(len(group.rows) for group in structure.formulation.groups)
    if structure.merged_rules <= rows:
        return
    loaded = worker.loaded
    for diagram in structure.diagrams(len(worker.problem.domains)):
        loaded.engine.add_mdd(diagram.mdd, loaded.word(diagram.variables))
