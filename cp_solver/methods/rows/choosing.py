"""Whether a problem has rows, and which methods a worker then runs over them."""

import math
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from functools import cache
from typing import TYPE_CHECKING

from cp_solver.methods.method import Method
from cp_solver.methods.worker import Worker
from cp_solver.rows.assignments import PutOff
from cp_solver.rows.discovery import Found, Likeness, find_rows

if TYPE_CHECKING:
    from cp_solver.rows.structure import Structure


Later = Callable[[int, Callable[[], Iterable[Method]]], None]
"""Asks for methods after so much work in all."""


def row_methods(worker: Worker, later: Later | None = None) -> Iterator[Method]:
    """Given `later`, compiling may be put off until it is a small share of the run."""
    if not (worker.options.merge or worker.options.relaxation):
        return

    @cache
    def fall_back() -> None:
        if later is not None:
            later(worker.parameters.linear_head_start, lambda: _linear_methods(worker))

    allowance = math.inf if later is None else worker.parameters.restating_work
    yield from _look(worker, later, fall_back, allowance)


def _look(
    worker: Worker, later: Later | None, fall_back: Callable[[], None], restating_work: float
) -> Iterator[Method]:
    """Calls `fall_back` whenever rows are not to be had soon."""
    parameters, problem = worker.parameters, worker.problem
    found = worker.board.common(("rows", restating_work), lambda: _found(worker, restating_work))
    if not isinstance(found, Found) or found.likeness is Likeness.DOUBTFUL:
        fall_back()
    if isinstance(found, int):
        assert later is not None
        later(found, lambda: _look(worker, later, fall_back, math.inf))
        return
    if found is None or (worker.job.is_listing and found.likeness is Likeness.DOUBTFUL):
        return

    def attempt(allowance: int | None) -> Iterator[Method]:
        key = "structure", allowance
        structure = worker.board.common(key, lambda: _structure(worker, found, allowance))
        if isinstance(structure, _Outcome):
            fall_back()
        if structure is _Outcome.UNFINISHED:
            assert later is not None
            assert allowance is not None
            larger = parameters.compiling_growth * allowance
            wait = parameters.compiling_growth * (1 if found.is_neat else parameters.untidy_wait)
            later(wait * larger, lambda: attempt(larger))
        elif structure is not _Outcome.NONE:
            yield from _methods(worker, structure, found.likeness)

    first = parameters.compiling_work // (1 if found.is_neat else parameters.untidy_wait)
    first += parameters.compiling_work_per_term * (len(problem.constraints) + len(problem.atoms))
    if later is None or (found.likeness is Likeness.PLAIN and found.is_neat):
        yield from attempt(None)
    elif found.likeness in (Likeness.PLAIN, Likeness.EVIDENT):
        yield from attempt(first)
    else:
        starts = parameters.doubtful_head_start
        if found.likeness is Likeness.LIKELY:
            starts = parameters.likely_head_start * (1 if found.is_neat else parameters.untidy_wait)
        # On a large problem even the first try is long, so untidy rows wait in proportion.
        wait = 0 if found.is_neat else parameters.untidy_wait * first
        later(max(starts * parameters.head_start, wait), lambda: attempt(first))


def _linear_methods(worker: Worker) -> Iterator[Method]:
    """Branch and bound on the linear program of a problem without rows."""
    options, parameters = worker.options, worker.parameters
    if worker.problem.objective is None or not options.relaxation or worker.emphasis == "solutions":
        return
    from cp_solver.rows.cells import cells_of

    def compiled() -> "Structure | _Outcome":
        found = cells_of(worker.problem, parameters)
        return _structure(worker, found, parameters.compiling_work) if found else _Outcome.NONE

    if not isinstance(structure := worker.board.common("cells", compiled), _Outcome):
        yield from _methods(worker, structure, Likeness.CELLS)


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
        worker.raise_bound(math.inf)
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
    elif likeness in (Likeness.EVIDENT, Likeness.LIKELY) and structure.left_out:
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


def _found(worker: Worker, allowance: float = math.inf) -> Found | int | None:
    """A number is the work that finding them would take."""
    try:
        found = find_rows(worker.problem, worker.options, allowance)
    except PutOff as need:
        return int(need.args[0])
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
