"""From a network to its graph: lower it, load it into the engine, and run the kernel.

The search follows cn2mddg: decide a variable, propagate, drop universal constraints, split what is
left into independent components, and compile each once.

- A cache key has the component's domains, and the remainders of the constraints that have lost a
  variable. So all prefixes that lead an automaton to one state share an entry.
- `betweenness` takes the most central variable of the component's primal graph. Ties go by
  dom/wdeg, which decides alone while most branches fail. A component that one long sum or diagram
  spans is decided in the order of declaration.
- cn2mddg calls a solver at every node. Here a decision asks the engine only after many failures in
  a row, and less often where that does not pay.
- Hidden variables are decided last, and only until one solution is found. Many of them between the
  output variables can therefore keep a network from splitting.
- A variable with over 1,024 values is decided after the others, by halving.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from cp_solver.bounds.magnitudes import open_variables
from cp_solver.constraints import NO_ORIGIN, Diagram
from cp_solver.engine.loading import LoadedProblem
from cp_solver.errors import InputError, OutOfRange
from cp_solver.problem import Problem, decomposed
from decision_diagrams import ValueSet
from fzn_backend.lowering import lower
from fzn_backend.lowering.overflow import range_error
from fzn_backend.model import Model
from knowledge_compiler._kernel import Compilation
from knowledge_compiler.graph import Graph, Label, nodes_from
from knowledge_compiler.network import SATISFY, Network
from knowledge_compiler.projection import without_views
from knowledge_compiler.rules import KINDS, add_rules
from knowledge_compiler.variables import Variable
from propagator import Engine, Status
from propagator.exploration import explorer_of

Poll = Callable[[int, float], object]
"""Is told the number of nodes and the share done, many times a second. It may raise."""

_SLICE_SECONDS = 0.1


class Settings(NamedTuple):
    by_betweenness: bool = True
    caches: bool = True
    drops_universal: bool = True
    # The failures in a row that a decision bears before it asks whether a branch has a solution.
    patience: int = 100


def compile_network(
    network: Network, settings: Settings, poll: Poll
) -> tuple[list[Variable], Graph]:
    """The variables, each with a bounded domain, and their graph. Raises `InputError`."""
    model = network.model._replace(goal=SATISFY)
    problem = lower(model)
    _require_bounds(model, problem)
    problem, shown = without_views(
        _without_annotations(decomposed(problem, KINDS)), network.indices
    )
    try:
        graph = _search(problem, shown, settings, poll)
    except OutOfRange as overflow:
        raise range_error(overflow, model) from overflow
    variables = [
        variable._replace(domain=problem.domains[x])
        if model.variables[index].domain is None
        else variable
        for variable, index, x in zip(network.variables, network.indices, shown, strict=True)
    ]
    return variables, graph


def _require_bounds(model: Model, problem: Problem) -> None:
    for variable in open_variables(problem):
        for index, reading in enumerate(problem.readings.variables):
            if reading == variable:
                declared = model.variables[index]
                subject = f"`{declared.name}`" if declared.name else "an intermediate value"
                cause = f"{subject} has no bounds below 2^62; counting needs finite domains."
                raise InputError(declared.line, cause)
        origin = next(c.origin for c in problem.constraints if variable in c.scope())
        raise range_error(OutOfRange(origin), model)


def _search(problem: Problem, shown: Sequence[int], settings: Settings, poll: Poll) -> Graph:
    loaded = LoadedProblem(problem, Engine())
    try:
        variables = [loaded.variables[x] for x in range(len(problem.domains))]
    except OverflowError as error:
        raise OutOfRange(NO_ORIGIN) from error
    compilation = Compilation(explorer_of(loaded.engine, variables), settings.drops_universal)
    add_rules(problem, compilation)
    oracle = _Oracle(problem, poll)
    labels, words = compilation.run(
        shown,
        settings.by_betweenness,
        settings.caches,
        settings.patience,
        oracle.refutes,
        oracle.poll,
    )
    places = {variable: place for place, variable in enumerate(shown)}
    return Graph(
        [Label(places[variable], ValueSet.from_ranges(ranges)) for variable, ranges in labels],
        nodes_from(memoryview(words).cast("I")),
    )


def _without_annotations(problem: Problem) -> Problem:
    """Literals for the nodes of a diagram serve learning, of which the compiler does little."""
    constraints = [
        c._replace(strategy=None) if type(c) is Diagram else c for c in problem.constraints
    ]
    return problem._replace(constraints=constraints)


class _Oracle:
    """Refutes by clause learning the branches on which plain search would thrash.

    It has an engine of its own, loaded on first use: clauses that are learnt and forgotten would
    make the domains of the compiler's engine depend on more than the decisions.
    """

    def __init__(self, problem: Problem, poll: Poll) -> None:
        self._problem = problem
        self._poll = poll
        self._progress = (0, 0.0)
        self._literal = cache(self._new_literal)

    def poll(self, nodes: int, done: float) -> None:
        self._progress = (nodes, done)
        self._poll(nodes, done)

    def refutes(self, decisions: Sequence[tuple[int, int, int]], conflicts: int | None) -> bool:
        assumptions = [self._literal(*decision) for decision in decisions]
        engine = self._loaded.engine
        before = engine.statistics().conflicts
        left = conflicts
        while engine.solve(assumptions, seconds=_SLICE_SECONDS, conflicts=left) is Status.STOPPED:
            self._poll(*self._progress)
            if conflicts is not None:
                left = conflicts - (engine.statistics().conflicts - before)
                if left <= 0:
                    break
        return engine.status is Status.EXHAUSTED

    @cached_property
    def _loaded(self) -> LoadedProblem:
        return LoadedProblem(self._problem, Engine())

    def _new_literal(self, variable: int, low: int, high: int) -> int:
        loaded = self._loaded
        return loaded.engine.member(loaded.variables[variable], ValueSet.interval(low, high))
