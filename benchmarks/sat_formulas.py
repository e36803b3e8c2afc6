"""Families of formulas for measuring and testing `mddsat sat`."""

import random
from itertools import combinations, product
from math import prod

from encoders import Cnf


def pigeonhole(holes: int, pigeons: int | None = None, *, by_hole: bool = False) -> Cnf:
    """By default with one pigeon too many, and numbered pigeon by pigeon, as in SATLIB's files."""
    pigeons = holes + 1 if pigeons is None else pigeons
    rows = [range(pigeon * holes + 1, (pigeon + 1) * holes + 1) for pigeon in range(pigeons)]
    if by_hole:
        rows = [range(pigeon + 1, pigeons * holes + 1, pigeons) for pigeon in range(pigeons)]
    apart = [[-a, -b] for hole in zip(*rows, strict=True) for a, b in combinations(hole, 2)]
    return Cnf(pigeons * holes, apart + [list(row) for row in rows])


def shuffled(cnf: Cnf, seed: int) -> Cnf:
    """The same formula with its variables renumbered at random."""
    count = cnf.variable_count
    new = [0, *random.Random(seed).sample(range(1, count + 1), count)]
    clauses = [[new[each] if each > 0 else -new[-each] for each in old] for old in cnf.clauses]
    return Cnf(count, clauses)


def random_cnf(variables: int, clauses: int, width: int, seed: int) -> Cnf:
    rng = random.Random(seed)
    pool = range(1, variables + 1)
    rows = (rng.sample(pool, width) for _ in range(clauses))
    return Cnf(variables, [[each if rng.random() < 0.5 else -each for each in row] for row in rows])


def implication_chain(clauses: int) -> Cnf:
    """2-SAT: the first variable is true, and each implies the next."""
    return Cnf(clauses, [[1], *([-each, each + 1] for each in range(1, clauses))])


def horn_chain(clauses: int) -> Cnf:
    """Horn: the first two variables are true, and each two in a row imply the next."""
    steps = ([-each, -each - 1, each + 2] for each in range(1, clauses - 1))
    return Cnf(clauses, [[1], [2], *steps])


def parity_clauses(variables: list[int], odd: bool) -> list[list[int]]:
    """The clauses which say that an odd, or an even, number of the variables are true."""
    return [
        [sign * variable for sign, variable in zip(signs, variables, strict=True)]
        for signs in product((1, -1), repeat=len(variables))
        if (prod(signs) > 0) == odd
    ]
