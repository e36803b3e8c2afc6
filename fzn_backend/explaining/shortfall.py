"""The relaxation's proof in the model's terms: limits that are missed, when they are added up."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cp_solver.constraints import Linear
from cp_solver.problem import Problem
from cp_solver.rows.formulation import Formulation
from decision_diagrams import ValueSet

_Weights = dict[int, dict[int, int]]
"""For each variable in a sum, what each of its values adds."""


class Proof(NamedTuple):
    """The exact Lagrangian bound without costs. A positive total leaves no solution."""

    multipliers: Sequence[int]  # by link
    total: int
    shortest: Sequence[int]  # by group


class Count(NamedTuple):
    """How many of the variables take one of the values."""

    variables: Sequence[int]
    values: ValueSet


class Limit(NamedTuple):
    """A sum must be at least `amount` if this is a demand, and otherwise at most that."""

    constraints: tuple[int, ...]  # that it came from
    is_demand: bool
    amount: int
    times: int  # that it counts in the proof
    counted: Count | None  # the sum, if it is of that kind


class Shortfall(NamedTuple):
    """Whatever the rows do, the limits together are missed by at least `excess`."""

    limits: Sequence[Limit]
    excess: int
    shares: Sequence[int]  # for each row, the least by which it loads the limits


def read_shortfall(
    problem: Problem,
    formulation: Formulation,
    proof: Proof,
    constraints: Sequence[int],
    variables: Mapping[int, int],
) -> Shortfall:
    """`constraints` and `variables` give the model's own for an origin and a problem's variable."""
    sums: defaultdict[int, list[Linear]] = defaultdict(list)
    for constraint in problem.constraints:
        if type(constraint) is Linear:
            sums[constraint.origin].append(constraint)
    limits, added, weights_of = [], Counter[int](), _weights(formulation, proof.multipliers)
    for link, multiplier in enumerate(proof.multipliers):
        if not multiplier:
            continue
        points, _, origins = formulation.links[link]
        # With this sign the link is a ceiling, and a negative ceiling is a demand.
        sign, limit = (1, points[-1][0]) if multiplier > 0 else (-1, points[0][0])
        weights = weights_of[link]
        stated = (_offsets(problem, own, weights) for origin in origins for own in sums[origin])
        for cell, offset in next(filter(None, stated), {}).items():
            weights[cell] = {value: weight + offset for value, weight in weights[cell].items()}
            added[cell] += multiplier * offset
            limit += offset
        is_demand = sign * limit < 0
        has_scalars = any(link in dict(scalar.entries) for scalar in formulation.scalars)
        count = None if has_scalars else _count(weights, -sign if is_demand else sign, variables)
        own = tuple(constraints[i] for i in origins if i >= 0)
        limits.append(Limit(own, is_demand, abs(limit), abs(multiplier), count))
    shares = [
        length + sum(added[cell] for cell in row)
        for group, length in zip(formulation.groups, proof.shortest, strict=True)
        for row in group.rows
    ]
    return Shortfall(limits, proof.total, shares)


def _weights(formulation: Formulation, multipliers: Sequence[int]) -> Mapping[int, _Weights]:
    """For each link that has a multiplier."""
    weights: defaultdict[int, _Weights] = defaultdict(dict)
    for group in formulation.groups:
        for link, layer, added in group.entries:
            for row in group.rows if multipliers[link] else ():
                known = weights[link].setdefault(row[layer], {})
                for value, weight in zip(group.values[layer], added, strict=True):
                    known[value] = known.get(value, 0) + weight
    return weights


def _offsets(problem: Problem, linear: Linear, weights: _Weights) -> dict[int, int]:
    """The constant that turns each variable's weights into those of this sum or of its negation.

    A link may count the nurses who are off, where the model counts those at work. Adding a constant
    to a link and to its limit leaves a proof as it is. The result is empty if the sums differ more.
    """
    stated = {cell: dict.fromkeys(own, 0) for cell, own in weights.items()}
    indicators = problem.indicators
    flags = [(weight, indicators[x]) for weight, x in linear.terms if x in indicators]
    for weight, literal in (*linear.literal_terms, *flags):
        cell, members = problem.atoms[abs(literal)]
        for value in stated.get(cell, ()):
            stated[cell][value] += weight * ((value in members) == (literal > 0))
    for weight, cell in linear.terms:
        for value in stated.get(cell, ()):
            stated[cell][value] += weight * value
    for sign in (1, -1):
        gaps = {
            cell: {sign * stated[cell][value] - weight for value, weight in own.items()}
            for cell, own in weights.items()
        }
        if all(len(own) == 1 for own in gaps.values()):
            return {cell: own.pop() for cell, own in gaps.items()}
    return {}


def _count(weights: _Weights, weight: int, variables: Mapping[int, int]) -> Count | None:
    """The sum as a count, if each of its terms has this weight and asks for the same values."""
    cells, counted, uncounted = [], set[int](), set[int]()
    for cell, added in weights.items():
        if not set(added.values()) <= {0, weight}:
            return None
        if weight in added.values():
            cells.append(cell)
            for value, own in added.items():
                (counted if own else uncounted).add(value)
    if not cells or counted & uncounted or not variables.keys() >= set(cells):
        return None
    return Count([variables[cell] for cell in cells], ValueSet(counted))
