"""The objective as a weighted sum, found by substituting the sums that define its variables."""

from collections import Counter, defaultdict
from typing import NamedTuple

from cp_solver.atoms import TRUE, Terms
from cp_solver.constraints import Linear
from cp_solver.problem import Problem


class Sum(NamedTuple):
    """In every solution, the objective is at least this. Weights may have either sign."""

    terms: Terms
    literal_terms: Terms
    constant: int


def objective_sum(problem: Problem) -> Sum:
    assert problem.objective is not None
    mentions: defaultdict[int, list[tuple[int, Linear]]] = defaultdict(list)
    for linear in problem.constraints:
        if type(linear) is Linear and linear.condition == TRUE and linear.relation != "!=":
            for weight, variable in linear.terms:
                if abs(weight) == 1:
                    mentions[variable].append((weight, linear))

    whole = abs(problem.objective)
    weights = Counter({whole: problem.objective // whole})
    literal_weights: Counter[int] = Counter()
    constant, pending, seen, used = 0, [whole], {whole}, set[int]()
    for variable in pending:  # which grows
        # Subtracting the constraint so many times takes the variable out of the sum.
        multiples = [(own * weights[variable], linear) for own, linear in mentions[variable]]
        definitions = [
            (factor, linear)
            for factor, linear in multiples
            if factor and id(linear) not in used
            if (
                _bounds(linear, factor) if variable == whole else _splits(problem, linear, variable)
            )
        ]
        if not definitions:
            continue
        factor, linear = max(definitions, key=lambda pair: _preference(pair[1]))
        used.add(id(linear))
        constant += factor * linear.constant
        for weight, literal in linear.literal_terms:
            literal_weights[literal] -= factor * weight
        for weight, other in linear.terms:
            weights[other] -= factor * weight
            if other not in seen:
                seen.add(other)
                pending.append(other)
    return Sum(_terms(weights), _terms(literal_weights), constant)


def _bounds(linear: Linear, factor: int) -> bool:
    """Whether it gives the objective from below. A short inequality is one of many, as in a max."""
    is_from_below = linear.relation == (">=" if factor > 0 else "<=")
    return linear.relation == "==" or (is_from_below and _length(linear) > 2)


def _splits(problem: Problem, linear: Linear, variable: int) -> bool:
    """Whether the variable is the equation's total, as far as the sizes of the domains tell."""
    reaches = {x: problem.domains[x].max - problem.domains[x].min for _, x in linear.terms}
    return linear.relation == "==" and reaches[variable] >= max(2, *reaches.values())


def _preference(linear: Linear) -> tuple[bool, int]:
    return linear.relation == "==", _length(linear)


def _length(linear: Linear) -> int:
    return len(linear.terms) + len(linear.literal_terms)


def _terms(weights: Counter[int]) -> Terms:
    return [(weight, operand) for operand, weight in weights.items() if weight]
