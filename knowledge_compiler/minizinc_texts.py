"""Whether an output item prints two solutions alike, found by printing them."""

import subprocess
from itertools import islice
from pathlib import Path

from cp_solver.bounds.magnitudes import open_variables
from cp_solver.directions import Branching, Directions
from cp_solver.errors import OutOfRange
from cp_solver.options import Options
from cp_solver.solver import Solver
from fzn_backend.lowering import lower
from fzn_backend.output import SolutionFormat
from knowledge_compiler.minizinc_cells import LISTING_MARK
from knowledge_compiler.network import SATISFY, Network

# MiniZinc prints about this many values in a second.
_MOST_VALUES = 100_000
_ALL = Options(all_solutions=True)


def prints_alike(network: Network, ozn: Path) -> bool | None:
    """None if no two do among the solutions that there is time to print, but there are more.

    The network's model and `ozn` were flattened together, with the extra file of `listing`.
    """
    outputs = network.model.outputs
    most = max(2, _MOST_VALUES // (10 + sum(len(output.variables) for output in outputs)))
    problem = lower(network.model._replace(goal=SATISFY))
    if open_variables(problem):  # the compiler refuses these
        return None
    # A list varies its last variables most, so one that is cut short is made again in reverse.
    text, found = SolutionFormat(outputs).text, {}
    for order in (tuple(network.indices), tuple(reversed(network.indices))):
        directions = Directions(order, [Branching(order, "input_order", "indomain_min")])
        try:
            solver = Solver(problem._replace(directions=directions), _ALL, lambda *_: (0, ""))
            for values in islice(solver.solutions(), most):
                found[tuple(values[index] for index in network.indices)] = text(values)
        except OutOfRange:
            return None
        if solver.complete:
            break
    listed = list(found.values())
    texts = _texts(listed, ozn)
    if len(texts) != len(listed):  # MiniZinc has failed
        return None
    if len(set(texts)) < len(texts):
        return True
    return False if solver.complete else None


def _texts(solutions: list[str], ozn: Path) -> list[tuple[str, str]]:
    """What the model's own output items print for each, before and after the listing."""
    separator = f"{LISTING_MARK} separator"
    printed = subprocess.run(
        ["minizinc", "--ozn-file", str(ozn), "--non-unique", "--soln-sep", separator],
        input="".join(solutions),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    ).stdout
    pieces = (text.split(LISTING_MARK) for text in printed.split(f"{separator}\n")[:-1])
    return [(parts[0], parts[2]) for parts in pieces if len(parts) == 3]
