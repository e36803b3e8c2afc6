"""Tell a loaded engine how the model wants to be searched."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from decision_diagrams import MAX_VALUE
from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.model import Goal, Output
from propagator import ValueChoice, VariableChoice


def steer(loaded: LoadedProblem, goal: Goal, hints: Mapping[int, int], free_search: bool) -> None:
    """The hints are values for variables of the problem, and a warm start goes before them."""
    engine = loaded.engine
    for variable, value in hints.items():
        engine.suggest(loaded.variables[variable], value)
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
    if free_search:
        engine.set_free_search()


def shown_indices(outputs: Sequence[Output]) -> Iterator[int]:
    return (index for output in outputs for index in output.variables)


def shown_variables(loaded: LoadedProblem, outputs: Sequence[Output]) -> list[int]:
    """The engine's variables on which the solutions of a list must differ."""
    return list(dict.fromkeys(loaded.of_model(shown_indices(outputs))))
