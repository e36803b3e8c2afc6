"""The classes of formulas that are decided in polynomial time."""

from typing import NamedTuple

from symbolic_sat import _kernel
from symbolic_sat.answer import Answer, Report
from symbolic_sat.numbering import Renumbered

MIXED_HORN = "mixed Horn"


class Classified(NamedTuple):
    name: str = "none"
    answer: Answer | None = None  # None: the formula is in no tractable class


def solve(dense: Renumbered, report: Report) -> Classified:
    """The first class that the formula is in."""
    formula = _kernel.Formula(dense.cnf.variable_count, dense.cnf.clauses)
    if (decision := formula.decide_tractable()) is not None:
        report(f"class: {decision.class_name}")
        renamed = " ".join(map(str, dense.restore(decision.renaming)))
        facts = (f"renaming: {renamed}",) if renamed else ()
        return Classified(decision.class_name, Answer(decision.model, facts))
    if formula.is_mixed_horn():
        report(f"class: {MIXED_HORN}, which is NP-complete")
        return Classified(MIXED_HORN)
    report("class: none")
    return Classified()
