"""The engines of a team: how each is loaded, and what it has in common with the others."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.engines.native_steering import steer
from fzn_backend.model import Goal, Output
from fzn_backend.options import Options
from fzn_backend.problem import Problem
from propagator import Engine
from propagator.sharing import Exchange, share


class Job(NamedTuple):
    """All that another engine needs. The problem is the planned one, so all have its variables."""

    problem: Problem
    goal: Goal
    outputs: Sequence[Output]
    hints: Mapping[int, int]
    options: Options

    def load(self, engine: Engine) -> LoadedProblem:
        loaded = LoadedProblem(self.problem, engine, self.options)
        steer(loaded, self.goal, self.hints, self.options.free_search)
        return loaded


class Solution(NamedTuple):
    values: Sequence[int]  # of the model's variables
    objective: int | None  # the problem's, which is minimised


class Member:
    """An engine that shares nogoods over the problem's variables, and nothing over its own."""

    def __init__(self, loaded: LoadedProblem, exchange: Exchange) -> None:
        self.loaded = loaded
        self.engine = loaded.engine
        self._read = loaded.reader()
        problem, literals = loaded.problem, loaded.variables.literals
        self._integers = [
            variable
            for variable, domain in enumerate(problem.domains)
            if variable and variable not in literals and domain.min != domain.max
        ]
        self._booleans = sorted(literals.keys() - problem.indicators.keys())
        share(
            self.engine,
            exchange,
            list(map(loaded.variables.__getitem__, self._integers)),
            list(map(literals.__getitem__, self._booleans)),
            loaded.objective,
        )

    def variables(self) -> list[int]:
        """The engine's variables for all that the problem leaves open."""
        return list(map(self.loaded.variables.__getitem__, self._integers + self._booleans))

    def solution(self) -> Solution:
        """The engine's latest."""
        objective = self.loaded.objective
        return Solution(self._read(), objective and self.engine.value(objective))
