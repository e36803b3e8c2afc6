"""Rosters with a variable for each task, against enumeration. Some slots are interchangeable."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, product

import pytest

from cp_solver.rows.assignments import by_value
from cp_solver.rows.finding import Finder
from fzn_backend.lowering import lower
from fzn_backend.parser import parse
from tests.fzn_backend.native_runs import flatzinc, run

PEOPLE, DAYS, SLOTS = range(1, 4), range(4), range(2)
TASKS = list(product(DAYS, SLOTS))
APART = ["all_different", "!=", "<", "<= and !=", "sums", "not at all"]
ODDITIES = [None, "price", "succession", "match"]


class Rota:
    """Two people are on duty each day. An oddity tells the two slots of some days apart."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.apart, self.oddity = APART[seed % 6], ODDITIES[seed // 6 % 4]
        prices = {(d, p): rng.randint(0, 9) for d in DAYS for p in PEOPLE}
        self.price = {(d, k, p): prices[d, p] for d, k in TASKS for p in PEOPLE}
        if self.oddity == "price":
            self.price[1, 1, rng.choice(PEOPLE)] -= 7
        self.tired = rng.choice(PEOPLE), rng.choice(DAYS[:-1])  # works not both this day and next
        self.tired_slots = list(product(SLOTS[:1] if self.oddity == "succession" else SLOTS, SLOTS))
        self.gap = rng.choice([1, 2])  # between any two loads

    def cost(self, who):
        """None if a rule is broken."""
        is_apart = {"<": int.__lt__, "<= and !=": int.__lt__, "not at all": lambda *_: True}
        person, day = self.tired
        loads = [list(who.values()).count(p) for p in PEOPLE]
        if (
            not all(is_apart.get(self.apart, int.__ne__)(who[d, 0], who[d, 1]) for d in DAYS)
            or any(who[day, k] == person == who[day + 1, j] for k, j in self.tired_slots)
            or max(loads) - min(loads) > self.gap
        ):
            return None
        repeats = sum(who[d, 0] == who[e, 0] for d, e in pairwise(DAYS)) * (self.oddity == "match")
        return 4 * repeats + sum(self.price[*task, p] for task, p in who.items())

    @property
    def text(self):
        on = {(d, k, p): f"on{d}_{k}_{p}" for d, k in TASKS for p in PEOPLE}
        flags = [*on.values(), *(f"again{d}" for d in DAYS)]
        items = {f"x{d}_{k}": "1..3" for d, k in TASKS} | {f"load{p}": "0..8" for p in PEOPLE}
        items |= dict.fromkeys([*flags, *(f"same{d}" for d in DAYS)], "bool")
        items |= {f"n{flag}": "0..1" for flag in flags} | {"objective": "-99..999"}
        rules = [f"int_eq_reif(x{d}_{k},{p},{x})" for (d, k, p), x in on.items()]
        rules += [f"bool2int({x},n{x})" for x in on.values()]
        for d in DAYS:
            pair = f"x{d}_0,x{d}_1"
            rules += {
                "all_different": [f"mddsat_all_different([{pair}])"],
                "!=": [f"int_ne({pair})"],
                "<": [f"int_lt({pair})"],
                "<= and !=": [f"int_le({pair})", f"int_ne({pair})"],
                "sums": [f"int_lin_le([1,1],[n{on[d, 0, p]},n{on[d, 1, p]}],1)" for p in PEOPLE],
            }.get(self.apart, [])
        person, day = self.tired
        for k, j in self.tired_slots:
            rules.append(f"bool_clause([],[{on[day, k, person]},{on[day + 1, j, person]}])")
        for p in PEOPLE:
            own = ",".join(f"n{on[*task, p]}" for task in TASKS)
            rules.append(f"int_lin_eq({[1] * len(TASKS) + [-1]},[{own},load{p}],0)")
        for p, q in combinations(PEOPLE, 2):
            rules += [f"int_lin_le({w},[load{p},load{q}],{self.gap})" for w in ([1, -1], [-1, 1])]
        terms = {f"n{x}": self.price[key] for key, x in on.items()} | {"objective": -1}
        for d, e in pairwise(DAYS) if self.oddity == "match" else ():
            rules += [f"int_eq_reif(x{d}_0,x{e}_0,same{d})", f"bool_clause([again{d}],[same{d}])"]
            rules.append(f"bool2int(again{d},nagain{d})")
            terms[f"nagain{d}"] = 4
        rules.append(f"int_lin_eq({list(terms.values())},[{','.join(terms)}],0)")
        return flatzinc(items, rules, "minimize objective")


@cache
def optimum(seed):
    rota, words = Rota(seed), product(PEOPLE, repeat=len(TASKS))
    costs = (rota.cost(dict(zip(TASKS, word, strict=True))) for word in words)
    return min(cost for cost in costs if cost is not None)


@pytest.mark.usefixtures("alone")
def test_branch_and_price_never_cuts_off_the_optimum(monkeypatch):
    monkeypatch.setattr(Finder, "best", lambda _: None)  # so that the rows are the people
    proved = 0
    for seed in (0, 3, 5, 7, 8, 14, 16, 18, 19):
        outcome = run(Rota(seed).text)
        if outcome.complete:
            assert min(outcome.values("objective")) == (optimum(seed),), seed
            proved += 1
    assert proved >= 7


@pytest.mark.parametrize("seed", range(18))
def test_slots_are_merged_just_where_nothing_tells_them_apart(seed):
    rota = Rota(seed)
    _, _, sources = by_value(Finder(lower(parse(rota.text))), 1, math.inf)
    sizes = Counter(len(tasks) for tasks, _ in sources.values())
    alike = len(DAYS) * len(PEOPLE) - (rota.oddity is not None)  # of one person on one day
    assert sizes[2] == (0 if rota.apart == "not at all" else alike)
