"""Many rules over parts of one sequence, as one diagram. For the solver's use only."""

from collections.abc import Iterable
from typing import NamedTuple

from decision_diagrams import _kernel
from decision_diagrams.mdd import Mdd
from decision_diagrams.value_set import ValueSet

Alphabet = tuple[tuple[int, ...], ...]
"""The values of each layer, in increasing order."""

Reading = tuple[int, tuple[int, ...]]
"""A layer, and the symbol that a rule sees for each of its values."""


class Rule(NamedTuple):
    """The symbols spell a word of a deterministic diagram, or add up to one of a set of totals.

    The readings are in order of layer. A layer may be read several times, or not at all.
    """

    readings: tuple[Reading, ...]
    language: Mdd | ValueSet


def conjoin(alphabet: Alphabet, rules: Iterable[Rule], max_edges: int) -> Mdd:
    """The words that satisfy all the rules, at the sum of their costs.

    Raises `DiagramTooLarge` past `max_edges` edges before reduction, or four times its share of
    those in one layer.
    """
    pairs = tuple(
        (readings, language._native if isinstance(language, Mdd) else language.ranges)
        for readings, language in rules
    )
    return Mdd(_kernel.conjoin(alphabet, pairs, max_edges))


def restrict_edges(mdd: Mdd, kept: list[bool]) -> Mdd:
    """The paths that use only marked edges, which are counted in the order of `Mdd.layers`."""
    return Mdd(_kernel.restrict_edges(mdd._native, kept))
