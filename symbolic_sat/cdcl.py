"""Clause learning, by PySAT's CaDiCaL 1.9.5."""

from encoders import Cnf
from symbolic_sat.answer import Answer


def solve(cnf: Cnf) -> Answer:
    from pysat.solvers import Cadical195

    solver = Cadical195()
    solver.append_formula(cnf.clauses)
    if not solver.solve():
        return Answer(None)
    return Answer([literal for literal in solver.get_model() if literal > 0])
