"""Davis-Putnam elimination on a ZDD: section 5 of Revisiting Decision Diagrams for SAT.

The operations are a C++ kernel, because OxiDD has no subsumption or distribution, and recursing
over its ZBDDs in Python is far slower.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from encoders import Cnf
from symbolic_sat import _kernel
from symbolic_sat.answer import Answer, Report
from symbolic_sat.orders import ORDERS
from symbolic_sat.trials import CLAUSES, NODES, Trials

NO_CLAUSES, EMPTY_CLAUSE = 0, 1


def solve(cnf: Cnf, report: Report, *, order: str, threads: int = 1) -> Answer:
    formula = _kernel.Formula(cnf.variable_count, cnf.clauses)
    with ThreadPoolExecutor(threads) as pool:
        # The original order makes no trials, so it has nothing for a second thread to do.
        trials = Trials(formula, 1 if order == "original" else threads, pool)
        state = trials.state
        report(describe_compression(state.input_nodes, formula.literal_count))
        variables = ORDERS[order](cnf, trials)
        steps, peak = 0, state.size()[NODES]
        while (answer := _answer(state)) is None:
            trials.eliminate(next(variables))
            steps += 1
            peak = max(peak, state.size()[NODES])
    return answer._replace(facts=(f"eliminated variables: {steps}", f"most ZDD nodes: {peak}"))


def preprocess(cnf: Cnf, report: Report) -> tuple[list[list[int]], Answer | None]:
    """The clauses left when every elimination would cause growth, and the answer if that decides.

    A diagram may shrink while its clauses multiply, and those are what is written. So neither the
    nodes nor the clauses may grow.
    """
    formula = _kernel.Formula(cnf.variable_count, cnf.clauses)
    state = _kernel.Elimination(formula)
    report(describe_compression(state.input_nodes, formula.literal_count))
    steps, before = 0, -1
    while steps > before:
        before = steps
        for variable in filter(state.occurs, range(1, cnf.variable_count + 1)):
            nodes, clauses = state.size_without(variable)
            if nodes <= state.size()[NODES] and clauses <= state.size()[CLAUSES]:
                state.eliminate(variable)
                steps += 1
    report(f"eliminated variables: {steps}")
    return list(_clauses(state)), _answer(state)


def describe_compression(nodes: int, literals: int) -> str:
    ratio = f"{nodes / literals:.3g}" if literals else "none"
    return f"compression ratio: {ratio} ({nodes} ZDD nodes for {literals} literals)"


def _answer(state: _kernel.Elimination) -> Answer | None:
    if state.root == NO_CLAUSES:
        return Answer(state.model())
    return Answer(None) if state.root == EMPTY_CLAUSE else None


def _clauses(state: _kernel.Elimination) -> Iterator[list[int]]:
    nodes = {node: parts for node, *parts in state.nodes()}
    path: list[int] = []
    pending = [(state.root, 0)]
    while pending:
        node, depth = pending.pop()
        del path[depth:]
        if node == EMPTY_CLAUSE:
            yield path.copy()
        elif node != NO_CLAUSES:
            literal, having, lacking = nodes[node]
            path.append(literal)
            pending += (lacking, depth), (having, depth + 1)
