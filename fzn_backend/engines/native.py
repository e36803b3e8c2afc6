"""Search with the native lazy-clause-generation engine."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from fzn_backend.engines.lowered import LoweredSearch, Solutions
from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.engines.native_steering import shown_indices, shown_variables, steer
from fzn_backend.model import Model
from fzn_backend.options import Options
from fzn_backend.problem import Diagram, Problem
from fzn_backend.streams import write_message
from propagator import Engine, Status

if TYPE_CHECKING:
    from fzn_backend.few_paths import Covers
    from fzn_backend.relaxation.formulation import Relaxation

Listed = tuple[Sequence[int], Sequence[Sequence[int]]]
"""Variables of the model that tell solutions apart, and their values in some that were yielded."""


class NativeSearch(LoweredSearch):
    """Chooses among the cover search, the relaxation and the engine alone, on one thread."""

    def __init__(self, model: Model, options: Options) -> None:
        self._loaded: LoadedProblem | None = None
        self._hints: Mapping[int, int] = {}
        self._reporters: list[Callable[[], Mapping[str, int]]] = []
        super().__init__(model, options)

    def _start(self) -> Solutions:
        if self._options.verbose:
            from fzn_backend.engines.native_statistics import plan_lines

            for line in plan_lines(self._problem):
                self._log("plan", line)
        return super()._start()

    def search(self, problem: Problem, hints: Mapping[int, int]) -> Solutions:
        self._hints = hints
        covers = self._find_covers(problem)
        if covers is None:
            return self._run(*self._plan(problem))
        self._log("few paths", f"{covers.paths} paths cover {len(covers.cells)} variables")
        return self._cover(covers, self._prepare(covers.rest), problem)

    def is_satisfiable(self, problem: Problem) -> bool:
        return self._load(problem).engine.solve() is not Status.EXHAUSTED

    # Choosing and loading. Each kind of structure is imported only where it may be present.

    def _find_covers(self, problem: Problem) -> "Covers | None":
        if self._options.strategy != "auto" or Diagram not in map(type, problem.constraints):
            return None
        from fzn_backend.few_paths import find_covers

        covers = find_covers(problem)
        if covers is None or problem.objective is not None or not self._options.wants_several:
            return covers
        from fzn_backend.engines.covering import identifies_solutions

        return covers if identifies_solutions(self._model, problem, covers.cells) else None

    def _plan(self, problem: Problem) -> tuple[LoadedProblem, "Relaxation | None"]:
        if self._options.strategy != "auto" or not problem.constraints:
            return self._prepare(problem), None
        from fzn_backend.engines.planning import find_structure

        problem, relaxation, rules, diagrams = find_structure(problem, self._options)
        if diagrams:
            self._log("merge", f"{rules} rules become {diagrams} diagrams")
            self._reporters.append(lambda: {"mergedRules": rules, "mergedDiagrams": diagrams})
        return self._prepare(problem), relaxation

    def _prepare(self, problem: Problem) -> LoadedProblem:
        loaded = self._load(problem)
        steer(loaded, self._model.goal, self._hints, self._options.free_search)
        return loaded

    def _load(self, problem: Problem) -> LoadedProblem:
        loaded = LoadedProblem(problem, Engine(seed=self._options.seed), self._options)
        if self._options.verbose:
            for line in loaded.plan.lines():
                self._log("strategy", line)
        if self._loaded is not None:
            from fzn_backend.engines.native_statistics import engine_counters

            self._retired.update(engine_counters(self._loaded.engine))
        self._loaded = loaded
        return loaded

    def _log(self, topic: str, text: str) -> None:
        if self._options.verbose:
            write_message(f"% {topic}: {text}")

    # Searching

    def _cover(self, covers: "Covers", rest: LoadedProblem, problem: Problem) -> Solutions:
        from fzn_backend.engines.covering import Covering

        covering, read = Covering(covers, rest), rest.reader()
        self._reporters.append(covering.statistics)
        for _ in covering.solutions(self._candidates(covers, problem)):
            self.found += 1
            self.best = covering.best
            yield read()
            if problem.objective is None and not self._options.wants_several:
                return False
        if covering.is_exhausted:
            return True
        self._log("few paths", "the cover search gives up; the engine takes over")
        whole, relaxation = self._plan(problem)
        covering.forbid_found(whole)
        return (yield from self._run(whole, relaxation, covering.listed()))

    def _candidates(self, covers: "Covers", problem: Problem) -> Iterable[Sequence[int] | None]:
        """What iterating over the problem's covers gives, in any order."""
        return covers

    def _run(
        self, loaded: LoadedProblem, relaxation: "Relaxation | None", listed: Sequence[Listed] = ()
    ) -> Solutions:
        if loaded.objective is None and self._options.wants_several:
            return self._list(loaded, relaxation, listed)
        return self._solve(loaded, relaxation)

    def _guided(self, loaded: LoadedProblem, relaxation: "Relaxation | None") -> Iterable[None]:
        if relaxation is None:
            return ()
        from fzn_backend.engines.guided import Guided

        guided = Guided(loaded, relaxation, self._options.seed, partial(self._log, "relaxation"))
        self._reporters.append(guided.statistics)
        return guided.solutions()

    def _solve(self, loaded: LoadedProblem, relaxation: "Relaxation | None") -> Solutions:
        """One solution, or ever better ones."""
        engine, objective, read = loaded.engine, loaded.objective, loaded.reader()
        for _ in self._guided(loaded, relaxation):
            self.found += 1
            if objective is None:
                yield read()
                return False
            self.best = engine.value(objective)
            yield read()
            loaded.demand_better_than(self.best)
        if objective is not None:
            for self.best in engine.minimize(objective):
                self.found += 1
                yield read()
        elif engine.solve() is Status.SATISFIED:
            self.found += 1
            yield read()
        return engine.status is Status.EXHAUSTED

    def _list(
        self, loaded: LoadedProblem, relaxation: "Relaxation | None", listed: Sequence[Listed]
    ) -> Solutions:
        """The relaxation gives the first solution or proves that there is none."""
        engine, read = loaded.engine, loaded.reader()
        shown = shown_variables(loaded, self._model.outputs)
        for _ in self._guided(loaded, relaxation):
            self.found += 1
            yield (values := read())
            engine.add_clause([-x for x in map(engine.equals, shown, engine.values(shown))])
            indices = list(shown_indices(self._model.outputs))
            listed = [*listed, (indices, [[values[index] for index in indices]])]
            break
        for values in self._enumerate(loaded, shown, listed):
            self.found += 1
            yield values
        return True

    def _enumerate(
        self, loaded: LoadedProblem, shown: Sequence[int], listed: Sequence[Listed]
    ) -> Iterator[Sequence[int]]:
        """All solutions but the listed ones, which this engine has been forbidden."""
        read = loaded.reader()
        return (read() for _ in loaded.engine.solutions(shown))

    # Reporting

    def statistics(self) -> Mapping[str, int | float | str]:
        from fzn_backend.engines import native_statistics

        statistics: dict[str, int | float | str] = dict(self._retired)
        if self._loaded is not None:
            for name, count in native_statistics.engine_counters(self._loaded.engine).items():
                statistics[name] = self._retired[name] + count
            statistics.update(native_statistics.engine_sizes(self._loaded))
        sign = -1 if self._model.goal.sense == "maximize" else 1
        for name, value in (("objective", self.best), ("objectiveBound", self._objective_bound())):
            if value is not None:
                statistics[name] = sign * value
        for report in self._reporters:
            statistics.update(report())
        return {**statistics, **native_statistics.diagram_sizes(self._problem)}

    def _objective_bound(self) -> int | None:
        if self.complete:
            return self.best
        # A bound from within an assumed range would be made up.
        if self._is_open or self._loaded is None or self._loaded.objective is None:
            return None
        bound = self._lower_bound(self._loaded.engine, self._loaded.objective)
        return bound if self.best is None else min(bound, self.best)

    def _lower_bound(self, engine: Engine, objective: int) -> int:
        """What no solution is below, unless it has been yielded."""
        return engine.lower_bound(objective)
