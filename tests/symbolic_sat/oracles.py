"""Small random formulas, and their meaning by enumeration."""

import random
from itertools import product

from encoders import Cnf


def random_formula(rng: random.Random, most_variables=8, widths=(1, 2, 2, 3, 3, 3, 3, 3, 4, 5)):
    """With repeated literals, tautologies, unused variables and now and then an empty clause."""
    count = rng.randint(1, most_variables)
    clauses = [
        [rng.choice((1, -1)) * rng.randint(1, count) for _ in range(rng.choice(widths))]
        for _ in range(rng.randint(0, 4 * count))
    ]
    if rng.random() < 0.02:
        clauses.append([])
    return Cnf(count, clauses)


def assignments(count):
    """Each as the set of its true literals."""
    return map(frozenset, product(*((each, -each) for each in range(1, count + 1))))


def models(cnf):
    """Each as the set of its true variables."""
    return {
        frozenset(literal for literal in true if literal > 0)
        for true in assignments(cnf.variable_count)
        if not any(map(true.isdisjoint, cnf.clauses))
    }


def is_right(model, all_models):
    return not all_models if model is None else frozenset(model) in all_models


def plain_set(clauses):
    """Without tautologies."""
    return {frozenset(each) for each in clauses if not any(-literal in each for literal in each)}


def ignore(line):
    """Stands in for a report."""
