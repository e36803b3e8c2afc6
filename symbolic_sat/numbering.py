"""Dense variable numbers, so that memory follows the clauses and not the header."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from encoders import Cnf


class Renumbered(NamedTuple):
    cnf: Cnf
    originals: Sequence[int]
    """The old number of each variable, at its new number. The order is kept."""
    dropped: int
    """How many variables were left out, being in no clause."""

    def restore(self, literals: Sequence[int]) -> list[int]:
        return [self.originals[each] if each > 0 else -self.originals[-each] for each in literals]


def renumber(cnf: Cnf) -> Renumbered:
    # With a clause for every two variables, memory already follows the clauses.
    if cnf.variable_count <= 2 * len(cnf.clauses):
        return Renumbered(cnf, range(cnf.variable_count + 1), 0)
    originals = [0, *sorted(set(map(abs, chain.from_iterable(cnf.clauses))))]
    numbers = {sign * old: sign * new for new, old in enumerate(originals) for sign in (1, -1)}
    clauses = [[numbers[literal] for literal in clause] for clause in cnf.clauses]
    count = len(originals) - 1
    return Renumbered(Cnf(count, clauses), originals, cnf.variable_count - count)
