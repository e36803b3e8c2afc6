"""Which methods there are, and when each is first considered. None is imported before then."""

from collections import defaultdict
from collections.abc import Iterator

from cp_solver.constraints import Diagram
from cp_solver.methods.method import Method
from cp_solver.methods.scheduler import Scheduler
from cp_solver.methods.worker import Worker
from cp_solver.problem import Problem

# Where the cover search applies, rows seldom do, so they are looked for only after a long while.
_DELAY_AFTER_COVERS = 10


def schedule(worker: Worker) -> Scheduler:
    """The worker's scheduler. Unless a cover search goes first, this loads the engine."""
    scheduler, parameters = Scheduler(worker), worker.parameters
    delay = parameters.head_start
    delay += parameters.head_start_per_constraint * len(worker.problem.constraints)
    if (covers := _cover_search(worker)) is not None:
        scheduler.add(covers)
        scheduler.add_later(parameters.cover_head_start, lambda: [_engine_search(worker)])
        delay += _DELAY_AFTER_COVERS * parameters.cover_head_start
    else:
        worker.loaded  # noqa: B018 (a problem that cannot be loaded is refused before the search)
        scheduler.add(_engine_search(worker))
    if worker.options.strategy == "auto" and worker.emphasis != "engine":
        scheduler.add_later(delay, lambda: _further_methods(worker, scheduler))
    return scheduler


def _cover_search(worker: Worker) -> Method | None:
    if worker.options.strategy != "auto" or Diagram not in map(type, worker.problem.constraints):
        return None
    from cp_solver.methods.cover_search import CoverSearch, covers_for

    if covers_for(worker) is None:
        return None
    if worker.job.is_listing:
        worker.board.common("rivals", worker.board.expect_rivals)
    return CoverSearch(worker)


def _engine_search(worker: Worker) -> Method:
    if worker.job.is_listing:
        from cp_solver.methods.listing import Listing

        return Listing(worker)
    from cp_solver.methods.clause_learning import ClauseLearning

    return ClauseLearning(worker)


def _further_methods(worker: Worker, scheduler: Scheduler) -> Iterator[Method]:
    """A new method is one more line here. Each says for itself whether it applies."""
    if not _is_grid(worker.problem):
        from cp_solver.methods.rows.choosing import row_methods

        yield from row_methods(worker, scheduler.add_later)
    if worker.problem.objective is not None:
        scheduler.add_later(worker.parameters.optimising_head_start, lambda: _optimisers(worker))


def _is_grid(problem: Problem) -> bool:
    """Whether it is only diagrams that cross, two at a variable and no two of them twice.

    Then the search has nothing to merge, and no sum to relax. Drawing and explaining still want its
    rows, so `find_rows` does not make this test.
    """
    if problem.objective is not None or any(type(c) is not Diagram for c in problem.constraints):
        return False
    lines: defaultdict[int, list[int]] = defaultdict(list)
    for line, diagram in enumerate(problem.constraints):
        for variable in diagram.scope():
            lines[variable].append(line)
    crossings = [
        tuple(own) for x, own in lines.items() if len(own) > 1 and problem.domains[x].size > 1
    ]
    return all(len(own) == 2 for own in crossings) and len(set(crossings)) == len(crossings)


def _optimisers(worker: Worker) -> Iterator[Method]:
    from cp_solver.methods.cores import CoreSearch
    from cp_solver.methods.neighbourhoods.search import NeighbourhoodSearch

    yield NeighbourhoodSearch(worker)
    yield CoreSearch(worker)
