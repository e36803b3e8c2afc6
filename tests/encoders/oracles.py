"""Models and unit propagation by their definitions, sharing no code with the checker."""

import itertools

from pysat.solvers import Glucose4


def solver_for(clauses):
    solver = Glucose4()
    for clause in clauses:
        solver.add_clause(clause)
    return solver


def assignments(count):
    return [set(signs) for signs in itertools.product(*((-v, v) for v in range(1, count + 1)))]


def projections(clauses, count):
    """The models, cut down to the first `count` variables."""
    found = set()
    with solver_for(clauses) as solver:
        while solver.solve():
            true = set(solver.get_model())
            model = frozenset(v if v in true else -v for v in range(1, count + 1))
            found.add(model)
            solver.add_clause([-literal for literal in model])
    return found


def models_where(holds, count):
    return {frozenset(model) for model in assignments(count) if holds(model)}


def propagated(clauses, assignment):
    """The literals that unit propagation finds, or None for a conflict."""
    true = set(assignment)
    while True:
        size = len(true)
        for clause in clauses:
            left = {literal for literal in clause if -literal not in true}
            if not left:
                return None
            if len(left) == 1:
                true |= left
        if len(true) == size:
            return true


def propagation_misses(clauses, assignment, literal=None):
    """Whether the assignment implies the literal, or a conflict, and propagation finds neither."""
    found = propagated(clauses, assignment)
    if found is None or literal in found:
        return False
    with solver_for(clauses) as solver:
        return not solver.solve([*assignment, *([] if literal is None else [-literal])])


def measured(encoded, top):
    return encoded.variable_count - top, len(encoded.clauses), sum(map(len, encoded.clauses))


def is_within(size, bound):
    return all(ours <= theirs for ours, theirs in zip(size, bound, strict=True))
