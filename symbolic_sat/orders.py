"""Which variable to eliminate next. The caller eliminates each before it asks for another.

The paper tries every variable before it accepts growth. Here the trials of a step are capped, since
on pigeonhole formulas trying them all takes many times as long, for diagrams of the same size.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice, zip_longest

from encoders import Cnf
from symbolic_sat import _kernel
from symbolic_sat.trials import CLAUSES, NODES, Trials

# The paper tries every variable before it accepts growth, and spends nearly all its time so. Here
# that holds only on a small diagram: a step tries this many nodes' worth, and at least so many.
_NODES_PER_STEP = 20_000
_LEAST_TRIALS = 12


class _Candidates:
    """The variables that are left, with the likeliest first.

    A constraint that is partly eliminated is best finished, so three lists take turns: the last
    variable's neighbours in the clauses of one sign, those of the other, and all by number.
    """

    def __init__(self, cnf: Cnf, state: _kernel.Elimination) -> None:
        self._occurs = state.occurs
        self._left = range(1, cnf.variable_count + 1)
        self._clauses_of: defaultdict[int, list[list[int]]] = defaultdict(list)
        for clause in sorted(cnf.clauses, key=len):
            for literal in clause:
                self._clauses_of[literal].append(clause)
        self._last = 0  # its sign is that whose list gave it, and goes first again
        self._literals: dict[int, int] = {}  # what has been offered in this step

    def __iter__(self) -> Iterator[int]:
        while not self._occurs(self._left[0]):
            self._left = self._left[1:]
        sign = -1 if self._last < 0 else 1
        by_number = (sign * variable for variable in filter(self._occurs, self._left))
        lists = (self._neighbours(self._last), self._neighbours(-self._last), by_number)
        self._literals = {}
        for literal in filter(None, chain.from_iterable(zip_longest(*lists))):
            if abs(literal) not in self._literals:
                self._literals[abs(literal)] = literal
                yield abs(literal)

    def take(self, variable: int) -> None:
        self._last = self._literals[variable]

    def _neighbours(self, literal: int) -> Iterator[int]:
        variables = map(abs, chain.from_iterable(self._clauses_of[literal]))
        return (each if literal > 0 else -each for each in filter(self._occurs, variables))


def _original(cnf: Cnf, trials: Trials) -> Iterator[int]:
    return filter(trials.state.occurs, range(1, cnf.variable_count + 1))


def _least_growth(cnf: Cnf, trials: Trials, measure: int) -> Iterator[int]:
    """The first candidate that causes no growth, or else the one that causes the least."""
    candidates = _Candidates(cnf, trials.state)
    while True:
        before = trials.state.size()
        shortlist = islice(candidates, max(_LEAST_TRIALS, _NODES_PER_STEP // before[NODES]))
        results = []
        for variable, after in trials.sizes_without(shortlist):
            results.append((after[measure], variable))
            if after[measure] <= before[measure]:
                break
        _, best = min(results)
        candidates.take(best)
        yield best


ORDERS: dict[str, Callable[[Cnf, Trials], Iterator[int]]] = {
    "original": _original,
    "nodes": partial(_least_growth, measure=NODES),
    "clauses": partial(_least_growth, measure=CLAUSES),
}
