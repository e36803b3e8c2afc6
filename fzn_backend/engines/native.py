"""Search with the native lazy-clause-generation engine."""

import gc
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from decision_diagrams import MAX_VALUE
from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.lowering import lower
from fzn_backend.lowering.magnitudes import open_variables
from fzn_backend.lowering.overflow import OutOfRange
from fzn_backend.model import Model
from fzn_backend.options import Options
from fzn_backend.problem import Diagram, Problem
from fzn_backend.streams import write_message
from propagator import Engine, Status, ValueChoice, VariableChoice

if TYPE_CHECKING:
    from fzn_backend.engines.covering import Covering
    from fzn_backend.relaxation.formulation import Relaxation

_Solutions = Generator[Sequence[int], None, bool]  # returns whether the search was exhaustive

# The engine's counters that add up over searches, under MiniZinc's names.
_COUNTERS = {
    "nodes": "decisions",
    "failures": "conflicts",
    "restarts": "restarts",
    "propagations": "propagations",
    "nogoods": "nogoods",
    "backjumps": "backjumps",
}


class NativeSearch:
    """Lowers a model and searches it. It is a `Search`, and a `BoundedSearch` for widening."""

    def __init__(self, model: Model, options: Options) -> None:
        self.complete = False
        self.found = 0
        self.best: int | None = None
        self._model = model
        self._options = options
        self._loaded: LoadedProblem | None = None
        self._retired: Counter[str] = Counter()
        self._reporters: list[Callable[[], Mapping[str, int]]] = []
        # Lowering makes many records and no cycles, so collecting would only cost time.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            self._problem = problem = lower(model)
            self._is_open = bool(open_variables(problem))
            if options.verbose:
                self._print_plan()
            self._solutions = self._widen() if self._is_open else self.search(problem, {})
        except OutOfRange as overflow:
            raise overflow.as_input_error(model) from overflow
        finally:
            if was_collecting:
                gc.enable()

    def solutions(self) -> Iterator[Sequence[int]]:
        try:
            self.complete = yield from self._solutions
        except OutOfRange as overflow:
            raise overflow.as_input_error(self._model) from overflow

    def _widen(self) -> _Solutions:
        from fzn_backend.engines.widening import search_widening  # rare, and slow to import

        return search_widening(self._model, self._problem, self)

    def search(self, problem: Problem, hints: Mapping[int, int]) -> _Solutions:
        """Load the problem now, and search it when the result is iterated."""
        # Each kind of structure is imported only where it may be present: start-up counts.
        if self._options.strategy == "auto" and problem.objective is None and _diagrams(problem):
            from fzn_backend.engines.covering import Covering, identifies_solutions
            from fzn_backend.few_paths import find_covers

            covers = find_covers(problem)
            if covers is not None and (
                not self._options.wants_several
                or identifies_solutions(self._model, problem, covers.cells)
            ):
                self._log("few paths", f"{covers.paths} paths cover {len(covers.cells)} variables")
                rest = self._prepare(covers.rest, hints)
                return self._cover(Covering(covers, rest), rest, problem, hints)
        return self._run(*self._plan(problem, hints))

    def _plan(
        self, problem: Problem, hints: Mapping[int, int]
    ) -> tuple[LoadedProblem, "Relaxation | None"]:
        if self._options.strategy != "auto" or not problem.constraints:
            return self._prepare(problem, hints), None
        from fzn_backend.engines.planning import find_structure

        problem, relaxation, rules, diagrams = find_structure(problem, self._options)
        if diagrams:
            self._log("merge", f"{rules} rules become {diagrams} diagrams")
            self._reporters.append(lambda: {"mergedRules": rules, "mergedDiagrams": diagrams})
        return self._prepare(problem, hints), relaxation

    def _prepare(self, problem: Problem, hints: Mapping[int, int]) -> LoadedProblem:
        loaded = self._load(problem)
        for variable, value in hints.items():
            loaded.engine.suggest(loaded.variables[variable], value)
        self._steer(loaded)
        return loaded

    def _log(self, topic: str, text: str) -> None:
        if self._options.verbose:
            write_message(f"% {topic}: {text}")

    def is_satisfiable(self, problem: Problem) -> bool:
        return self._load(problem).engine.solve() is not Status.EXHAUSTED

    def _load(self, problem: Problem) -> LoadedProblem:
        loaded = LoadedProblem(problem, Engine(seed=self._options.seed), self._options)
        if self._options.verbose:
            for line in loaded.plan.lines():
                write_message(f"% strategy: {line}")
        self._retired, self._loaded = self._counters(), loaded
        return loaded

    def _steer(self, loaded: LoadedProblem) -> None:
        engine, goal = loaded.engine, self._model.goal
        for indices, variable_choice, value_choice in goal.branchings:
            engine.add_branching(
                loaded.of_model(indices),
                cast(VariableChoice, variable_choice),
                cast(ValueChoice, value_choice),
            )
        if goal.restarts is not None:
            engine.set_restarts(*goal.restarts)
        for index, value in goal.warm_start:
            if abs(value) <= MAX_VALUE:
                for variable in loaded.of_model((index,)):
                    engine.suggest(variable, value)
        if self._options.free_search:
            engine.set_free_search()

    def _cover(
        self, covering: "Covering", rest: LoadedProblem, problem: Problem, hints: Mapping[int, int]
    ) -> _Solutions:
        self._reporters.append(covering.statistics)
        read = rest.reader()
        for _ in covering.solutions():
            self.found += 1
            yield read()
            if not self._options.wants_several:
                return False
        if covering.is_exhausted:
            return True
        self._log("few paths", "the cover search gives up; the engine takes over")
        whole, relaxation = self._plan(problem, hints)
        covering.forbid_found(whole)
        return (yield from self._run(whole, relaxation))

    def _guided(self, loaded: LoadedProblem, relaxation: "Relaxation") -> Iterator[None]:
        from fzn_backend.engines.guided import Guided

        guided = Guided(loaded, relaxation, self._options.seed, partial(self._log, "relaxation"))
        self._reporters.append(guided.statistics)
        return guided.solutions()

    def _shown(self, loaded: LoadedProblem) -> list[int]:
        shown = (index for output in self._model.outputs for index in output.variables)
        return list(dict.fromkeys(loaded.of_model(shown)))

    def _run(self, loaded: LoadedProblem, relaxation: "Relaxation | None") -> _Solutions:
        engine, read = loaded.engine, loaded.reader()
        shown = self._shown(loaded) if self._options.wants_several else []
        for _ in self._guided(loaded, relaxation) if relaxation else ():
            self.found += 1
            self.best = loaded.objective and engine.value(loaded.objective)
            yield read()
            if loaded.objective is not None and self.best is not None:
                engine.add_clause([engine.at_most(loaded.objective, self.best - 1)])
            elif self._options.wants_several:
                engine.add_clause([-x for x in map(engine.equals, shown, engine.values(shown))])
                break
            else:
                return False
        if loaded.objective is not None:
            for self.best in engine.minimize(loaded.objective):
                self.found += 1
                yield read()
        elif self._options.wants_several:
            for _ in engine.solutions(shown):
                self.found += 1
                yield read()
        elif engine.solve() is Status.SATISFIED:
            self.found += 1
            yield read()
        return engine.status is Status.EXHAUSTED

    def statistics(self) -> Mapping[str, int | float | str]:
        statistics: dict[str, int | float | str] = dict(self._counters())
        if self._loaded is not None:
            sizes = self._loaded.engine.statistics()
            statistics.update(
                variables=sizes.booleans + sizes.integers,
                intVariables=sizes.integers,
                boolVariables=sizes.booleans,
                propagators=sizes.propagators,
                clauses=sizes.clauses,
                peakDepth=sizes.peak_depth,
                **self._loaded.strategy_statistics(),
            )
        sign = -1 if self._model.goal.sense == "maximize" else 1
        for name, value in (("objective", self.best), ("objectiveBound", self._lower_bound())):
            if value is not None:
                statistics[name] = sign * value
        for report in self._reporters:
            statistics.update(report())
        return {**statistics, **_diagram_sizes(self._problem)}

    def _counters(self) -> Counter[str]:
        counters = self._retired.copy()
        if self._loaded is not None:
            latest = self._loaded.engine.statistics()
            counters.update({name: getattr(latest, field) for name, field in _COUNTERS.items()})
        return counters

    def _lower_bound(self) -> int | None:
        if self.complete:
            return self.best
        # A bound from within an assumed range would be made up.
        if self._is_open or self._loaded is None or self._loaded.objective is None:
            return None
        bound = self._loaded.engine.lower_bound(self._loaded.objective)
        return bound if self.best is None else min(bound, self.best)

    def _print_plan(self) -> None:
        problem = self._problem
        kinds = Counter(type(constraint).__name__ for constraint in problem.constraints)
        listed = ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()) or "none"
        write_message(
            f"% plan: {len(problem.domains) - 1} variables ({len(open_variables(problem))} without"
            f" bounds), {len(problem.atoms) - 2} atoms; constraints: {listed}"
        )
        if "Diagram" in kinds:
            write_message(
                "% plan: {diagramConstraints} constraints over {diagrams} diagrams with"
                " {diagramNodes} nodes and {diagramEdges} edges".format_map(_diagram_sizes(problem))
            )


def _diagrams(problem: Problem) -> list[Diagram]:
    return [constraint for constraint in problem.constraints if type(constraint) is Diagram]


def _diagram_sizes(problem: Problem) -> dict[str, int]:
    uses = [constraint.mdd for constraint in _diagrams(problem)]
    distinct = {id(mdd): mdd for mdd in uses}.values()
    return {
        "diagramConstraints": len(uses),
        "diagrams": len(distinct),
        "diagramNodes": sum(mdd.node_count for mdd in distinct),
        "diagramEdges": sum(mdd.edge_count for mdd in distinct),
    }
