"""Constraints on how often values occur."""

from collections.abc import Sequence

from cp_solver.atoms import FALSE, TRUE, Relation, Terms, values_satisfying
from cp_solver.constraints import AllDifferent
from decision_diagrams import ValueSet
from fzn_backend.lowering.context import Context
from fzn_backend.lowering.linear import difference, weighted_sum

_BY_BOUNDS = frozenset({"bounds", "bounds_propagation"})
_BY_DOMAIN = frozenset({"domain", "domain_propagation"})


def all_different(context: Context, indices: Sequence[int]) -> None:
    if len(indices) > 1:
        bounds, domain = (not x.isdisjoint(context.annotations) for x in (_BY_BOUNDS, _BY_DOMAIN))
        context.constraints.append(
            AllDifferent(context.word(indices), bounds, context.origin, matching=domain)
        )


def count(
    relation: Relation, context: Context, indices: Sequence[int], value: int, number: int
) -> None:
    if (constant := context.constants[value]) is not None:
        _compare_count(context, _occurrences(context, indices, constant), relation, number)
        return
    matches = [context.new_literal() for _ in indices]
    for match, index in zip(matches, indices, strict=True):
        difference("==", 0, context, match, -match, index, value)
    _compare_count(context, matches, relation, number)


def cardinality(
    context: Context, indices: Sequence[int], cover: Sequence[int], numbers: Sequence[int]
) -> None:
    for value, number in zip(cover, numbers, strict=True):
        _compare_count(context, _occurrences(context, indices, value), "==", number)
    # The total is implied, but clause learning would need exponentially many steps to find it.
    if len(set(cover)) == len(cover):
        least, most = _covered(context, indices, cover)
        ones = [1] * len(numbers)
        weighted_sum(">=", context, TRUE, FALSE, ones, numbers, least)
        weighted_sum("<=", context, TRUE, FALSE, ones, numbers, most)


def bounded_cardinality(
    context: Context,
    indices: Sequence[int],
    cover: Sequence[int],
    lows: Sequence[int],
    highs: Sequence[int],
) -> None:
    for value, low, high in zip(cover, lows, highs, strict=True):
        terms, certain = _tally(_occurrences(context, indices, value))
        if low > certain:
            context.add_linear((), ">=", low - certain, terms)
        if high < certain + len(terms):
            context.add_linear((), "<=", high - certain, terms)
    if len(set(cover)) == len(cover):
        least, most = _covered(context, indices, cover)
        if sum(lows) > most or sum(highs) < least:
            context.add_clause(())


def _occurrences(context: Context, indices: Sequence[int], value: int) -> list[int]:
    return context.each_within(indices, values_satisfying(1, "==", value))


def _covered(context: Context, indices: Sequence[int], cover: Sequence[int]) -> tuple[int, int]:
    """How many of the variables must, and how many can, take a value of the cover."""
    literals = context.each_within(indices, ValueSet(cover))
    return literals.count(TRUE), len(literals) - literals.count(FALSE)


def _tally(literals: Sequence[int]) -> tuple[Terms, int]:
    """Terms for the undecided literals, and the number of true ones."""
    return [(1, literal) for literal in literals if abs(literal) != TRUE], literals.count(TRUE)


def _compare_count(
    context: Context, literals: Sequence[int], relation: Relation, number: int
) -> None:
    counted, certain = _tally(literals)
    terms, literal_terms, offset = context.split_sum((-1,), (number,))
    context.add_linear(terms, relation, -offset - certain, [*counted, *literal_terms])
