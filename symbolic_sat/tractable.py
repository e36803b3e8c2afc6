"""The classes of formulas that are decided in polynomial time."""

from symbolic_sat import _kernel
from symbolic_sat.answer import Answer, Report
from symbolic_sat.numbering import Renumbered


def solve(dense: Renumbered, report: Report) -> tuple[str, Answer] | None:
    """The first class that the formula is in, with the answer."""
    formula = _kernel.Formula(dense.cnf.variable_count, dense.cnf.clauses)
    decision = formula.decide_tractable()
    if decision is None:
        mixed = formula.is_mixed_horn()
        report("class: mixed Horn, which is NP-complete" if mixed else "class: none")
        return None
    report(f"class: {decision.class_name}")
    renamed = " ".join(map(str, dense.restore(decision.renaming)))
    return decision.class_name, Answer(decision.model, (f"renaming: {renamed}",) if renamed else ())
