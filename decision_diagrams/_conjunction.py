"""Many rules over some variables, as one diagram over a part of them. For the solver's use only.

Variables are numbered from 0. `kernel/factors/elimination.h` describes the method.
"""

from collections.abc import Container, Sequence
from typing import NamedTuple

from decision_diagrams import _kernel
from decision_diagrams._kernel import DiagramTooLarge
from decision_diagrams._kernel import OutOfSteps as OutOfSteps
from decision_diagrams._kernel import arrange as arrange
from decision_diagrams.mdd import Mdd

Symbols = tuple[int, ...]
"""A number for each value of a variable. The kernel reads a tuple object once, so share them."""

Run = tuple[tuple[int, ...], ...]
"""Variables that share a layer, whose values are 0, 1 and so on. For each variable, the place of
its value at each of those. A variable that has a layer to itself has one empty tuple."""

CONSTANT = -1
"""Stands for a variable where a rule reads a constant, which has one symbol."""


class Rule(NamedTuple):
    """Each variable gives the symbol of its value. What the symbols must do depends on `language`.

    - A tuple has the ends of ranges, in pairs, and the symbols add up to a total in one of them.
    - They spell a word of a diagram, which costs `weight` times its cheapest path.
    - With None, the symbols of the one variable are what its values cost.
    """

    variables: Sequence[int]
    symbols: Sequence[Symbols]
    language: "tuple[int, ...] | _kernel.Mdd | None"
    weight: int = 0


class Conjunction(NamedTuple):
    """The cost of a word is that of its path and of its values' prices."""

    mdd: Mdd  # deterministic
    variables: Sequence[int]  # in order, and each a layer unless there are runs
    prices: Sequence[Symbols]  # by variable; empty where all are 0
    runs: Sequence[Run] = ()  # by layer, if they were fused


class Conjoiner:
    """It remembers its work, and gives one `Mdd` object for all that come out alike."""

    def __init__(self, allowance: int | None = None) -> None:
        """Past so many steps in all, any method raises `OutOfSteps`, and the object is spent."""
        self._kernel = _kernel.Conjoiner(2**62 if allowance is None else allowance)
        self.spend = self._kernel.spend
        """Counts steps of the caller's own."""
        self._known: dict[object, tuple[Mdd, Sequence[Run]] | None] = {}
        self._runs: dict[Run, Run] = {}

    def conjoin(
        self,
        values: Sequence[Symbols],
        rules: list[Rule],
        order: Sequence[int],
        kept: Container[int],
        most_steps: int,
        major: Container[int] | None = None,
        product_steps: int | None = None,
    ) -> Conjunction:
        """The allowed values of the kept variables, each at its least cost over the others.

        `values` are by variable, in increasing order, and `order` has all that the rules read.
        With `major`, layers are fused (`kernel/factors/fusion.h`), and other variables are minor.
        Raises `DiagramTooLarge` after about so many edges before reduction, and `OverflowError`.
        `product_steps` is a lower limit for the final product alone.
        """
        ranks = [0] * len(values)
        for rank, variable in enumerate(order):
            ranks[variable] = rank
        sizes = [len(values[variable]) for variable in order]
        is_hidden = [variable not in kept for variable in order]
        signature, prices = self._kernel.prepare(ranks, sizes, is_hidden, rules, most_steps)
        layers = [variable for variable in order if variable in kept]
        alphabet = tuple([values[variable] for variable in layers])
        is_minor = None if major is None else tuple([x not in major for x in layers])
        most_steps = product_steps or most_steps
        key = signature, alphabet, most_steps, is_minor
        if key not in self._known:
            try:
                mdd, runs = self._kernel.finish(alphabet, most_steps, is_minor)
            except DiagramTooLarge:
                self._known[key] = None
            else:
                frozen = [tuple(map(tuple, run)) for run in runs]
                self._known[key] = Mdd(mdd), list(map(self._runs.setdefault, frozen, frozen))
        if (known := self._known[key]) is None:
            raise DiagramTooLarge("the diagram outgrows its budget")
        return Conjunction(known[0], layers, [tuple(prices[ranks[x]]) for x in layers], known[1])
