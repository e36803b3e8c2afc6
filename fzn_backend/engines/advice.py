"""Warnings about the search annotations that an engine has no means to follow."""

from collections.abc import Iterable, Iterator, Sequence

from cp_solver.directions import Branching, Priority
from cp_solver.options import Options
from fzn_backend.model import Model
from run_control.streams import write_message


def parts_of(branchings: Iterable[Branching | Priority]) -> Iterator[Branching | Priority]:
    """Each branching, followed by those within it."""
    for branching in branchings:
        yield branching
        if isinstance(branching, Priority):
            for search in branching.searches:
                yield from parts_of(search)


def warn_of_ignored(model: Model, options: Options, followed: Sequence[str] = ()) -> None:
    """One warning for each other name. Free search allows an engine to ignore them all."""
    if options.free_search:
        return
    names = [_name(model, part) for part in parts_of(model.goal.branchings)]
    if model.goal.restarts is not None:
        names.append(f"restart_{model.goal.restarts.sequence}")
    if model.goal.relaxations:
        names.append("relax_and_reconstruct")
    for name in dict.fromkeys(names):
        if name not in followed:
            write_message(f"warning: `--engine {options.engine}` ignores `{name}`.")


def _name(model: Model, part: Branching | Priority) -> str:
    if isinstance(part, Priority):
        return "priority_search"
    is_boolean = any(model.variables[index].is_boolean for index in part.variables)
    return "bool_search" if is_boolean else "int_search"
