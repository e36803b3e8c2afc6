"""One choice and then all remaining values: from the compiled graph, and from CP-SAT."""

import random
import statistics
import time
from collections.abc import Mapping

from ortools.sat.python import cp_model

from benchmarks.compiler_data import Answer
from benchmarks.errors import BenchmarkError
from benchmarks.markdown import table
from knowledge_compiler import compile_files
from knowledge_compiler.network import Network
from knowledge_compiler.reading import read
from knowledge_compiler.variables import Value

_CHOICES = 50


def compare(answer: Answer, limit: float) -> str:
    """CP-SAT answers for the first of the choices, until it has used up the limit."""
    mddg = compile_files(answer.path, warn=lambda _: None)
    rng = random.Random(0)
    open_values = {x: list(c) for x, c in mddg.remaining_values().items() if len(c) > 1}
    choices = [(x, rng.choice(open_values[x])) for x in rng.choices(list(open_values), k=_CHOICES)]
    times = []
    for name, value in choices:
        start = time.perf_counter()
        mddg.given({name: value}).remaining_values()
        times.append(time.perf_counter() - start)
    remaining = mddg.given(dict(choices[:1])).remaining_values()
    seconds, asked, total = _ask_cp_sat(answer, *choices[0], remaining, limit)
    bound = "" if asked == total else "> "
    rows = [
        [f"mddsat, median of {_CHOICES} choices", f"{statistics.median(times):.3f}"],
        ["mddsat, slowest of them", f"{max(times):.3f}"],
        [f"CP-SAT, {asked} of {total} values after the first choice", f"{seconds:.1f}"],
        ["Ratio of CP-SAT to the slowest", f"{bound}{seconds / max(times):,.0f}"],
    ]
    return table([answer.name, "s"], rows)


def _ask_cp_sat(
    answer: Answer,
    name: str,
    choice: Value,
    remaining: Mapping[str, Mapping[Value, int]],
    limit: float,
) -> tuple[float, int, int]:
    """The time of the solver's calls, their number, and the number of values. All are checked."""
    network = read([answer.path], None, lambda _: None)
    if not isinstance(network, Network):
        raise BenchmarkError(f"{answer.name}: this is compiled already")
    model, variables = _tables(network)
    model.add(variables[name] == int(choice))
    questions = [(v.name, value) for v in network.variables for value in v.domain if v.name != name]
    random.Random(0).shuffle(questions)
    seconds, asked = 0.0, 0
    for subject, value in questions:
        question = model.clone()
        question.add(question.get_int_var_from_proto_index(variables[subject].index) == value)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        start = time.perf_counter()
        is_possible = solver.solve(question) == cp_model.OPTIMAL
        seconds, asked = seconds + time.perf_counter() - start, asked + 1
        if is_possible != (value in remaining[subject]):
            raise BenchmarkError(f"{answer.name}: CP-SAT disagrees on {subject} = {value}")
        if seconds >= limit:
            break
    return seconds, asked, len(questions)


def _tables(network: Network) -> tuple[cp_model.CpModel, dict[str, cp_model.IntVar]]:
    model = cp_model.CpModel()
    variables = {
        index: model.new_int_var_from_domain(cp_model.Domain.from_values(list(v.domain)), v.name)
        for index, v in zip(network.indices, network.variables, strict=True)
    }
    for constraint in network.model.constraints:
        if constraint.predicate != "mddsat_table_int":
            raise BenchmarkError(
                f"line {constraint.line}: this figure takes only tables of supports"
            )
        scope, cells = constraint.arguments
        rows = [cells[start : start + len(scope)] for start in range(0, len(cells), len(scope))]
        model.add_allowed_assignments([variables[index] for index in scope], rows)
    return model, {variable.name: variable for variable in variables.values()}
