"""Search by exact cover, with the engine checking each cover against the other constraints."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import count

from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.few_paths import Covers
from fzn_backend.model import Model
from fzn_backend.problem import TRUE, Problem
from propagator import Status

# The cover search learns nothing and sees no other constraint, so it can be the wrong tool. It
# gives up after this much waste for each solution so far, and once more.
_PATIENCE = 2000
_WASTE_OF_A_PAUSE = 2


def identifies_solutions(model: Model, problem: Problem, cells: Sequence[int]) -> bool:
    """Whether solutions differ on the output variables exactly if they differ on the cells."""
    variables, literals = problem.readings
    shown = [index for output in model.outputs for index in output.variables]
    plain = {variables[index] for index in shown} - {0}
    tested = {problem.atoms[abs(x)].variable for index in shown if abs(x := literals[index]) > TRUE}
    others = (plain | tested).difference(cells)
    return plain.issuperset(cells) and all(problem.domains[x].size == 1 for x in others)


def _spelt(literals: Sequence[dict[int, int]], values: Sequence[int]) -> list[int]:
    return list(map(dict.__getitem__, literals, values))


class Covering:
    def __init__(self, covers: Covers, rest: LoadedProblem) -> None:
        self._covers = covers
        self._rest = rest
        self._found: list[Sequence[int]] = []
        self.best: int | None = None
        self.is_exhausted = False

    def solutions(self, candidates: Iterable[Sequence[int] | None]) -> Iterator[None]:
        """Pause at each solution that the engine holds. It may give up early.

        The candidates are what iterating over the covers gives, in any order. With an objective,
        each solution is better than the last.
        """
        engine, objective = self._rest.engine, self._rest.objective
        literals = self._literals(self._rest)
        credit = _PATIENCE
        for values in candidates:
            if values is None:
                credit -= _WASTE_OF_A_PAUSE
            elif engine.solve(cover := _spelt(literals, values)) is Status.SATISFIED:
                credit += _PATIENCE
                if objective is None:
                    self._found.append(values)
                    yield
                else:
                    credit -= yield from self._improve(cover, objective, credit)
            elif not engine.core():  # no cover at all would do
                break
            else:
                credit -= 1
            if credit < 0:
                return
        self.is_exhausted = True

    def _improve(
        self, cover: Sequence[int], objective: int, most: int
    ) -> Generator[None, None, int]:
        """Pause at ever better solutions with this cover, and count them. Stops past `most`."""
        engine = self._rest.engine
        for found in count(1):
            self.best = engine.value(objective)
            yield
            self._rest.demand_better_than(self.best)
            if found > most or engine.solve(cover) is not Status.SATISFIED:
                break
        return found

    def forbid_found(self, whole: LoadedProblem) -> None:
        """Keep an engine that takes over from finding the same solutions, or worse ones."""
        engine, literals = whole.engine, self._literals(whole)
        for values in self._found:
            engine.add_clause([-x for x in _spelt(literals, values)])
        if self.best is not None:
            whole.demand_better_than(self.best)

    def listed(self) -> list[tuple[Sequence[int], Sequence[Sequence[int]]]]:
        """The solutions so far. If there are any, `identifies_solutions` must hold."""
        if not self._found:
            return []
        index_of = {x: index for index, x in enumerate(self._rest.problem.readings.variables)}
        return [([index_of[cell] for cell in self._covers.cells], self._found)]

    def _literals(self, loaded: LoadedProblem) -> list[dict[int, int]]:
        equals, domains = loaded.engine.equals, loaded.problem.domains
        return [
            {value: equals(loaded.variables[cell], value) for value in domains[cell]}
            for cell in self._covers.cells
        ]

    def statistics(self) -> dict[str, int]:
        return {"coverPaths": self._covers.paths, "coverNodes": self._covers.nodes}
