"""Rules between the cells of different rows, as links, against enumeration."""

import random
from itertools import product

from cp_solver.parameters import Parameters
from cp_solver.rows.costs import cost_at
from cp_solver.rows.finding import NO_ROW, Finder
from cp_solver.rows.linking import Linker
from cp_solver.rows.parts import Parts
from fzn_backend.lowering import lower
from fzn_backend.parser import parse

TESTS = {"eq": int.__eq__, "ne": int.__ne__, "le": int.__le__}


def test_the_links_of_a_rule_on_three_rows_allow_and_cost_just_what_it_does():
    forbidden = priced = 0
    for seed in range(40):
        rng = random.Random(seed)
        first, second = rng.choices(list(TESTS), k=2)
        idle, weight = rng.randrange(3), rng.choice([2, 4])
        problem = lower(
            parse(f"""
            var 0..2: x :: output_var; var 0..2: y :: output_var; var 0..2: z :: output_var;
            var bool: a; var bool: b; var bool: c; var 0..1: n; var 0..4: cost;
            constraint int_{first}_reif(x, y, a); constraint int_{second}_reif(x, z, b);
            constraint int_eq_reif(x, {idle}, c); constraint bool_clause([a, b, c], []);
            constraint bool2int(b, n); constraint int_lin_eq([{weight}, -1], [n, cost], 0);
            solve minimize cost;""")
        )
        cells = [x for x, own in enumerate(problem.domains) if own.ranges == ((0, 2),)]
        row_of = [cells.index(x) if x in cells else NO_ROW for x in range(len(problem.domains))]
        parts = Parts(Finder(problem), row_of, [NO_ROW] * len(problem.constraints), Parameters())
        links = Linker(parts).links
        assert not parts.left_out, seed
        assert not parts.shared_objective, seed
        for x, y, z in product(range(3), repeat=3):
            values, cost = dict(zip(cells, (x, y, z), strict=True)), parts.shared_objective.constant
            for link in links:
                atoms = [(parts.problem.atoms[k], w) for k, w in link.total.literals.items()]
                total = sum(w for (cell, members), w in atoms if values[cell] in members)
                holds = link.points[0][0] <= total <= link.points[-1][0]
                cost += cost_at(link.points, total) if holds else float("inf")
            is_allowed = TESTS[first](x, y) or TESTS[second](x, z) or x == idle
            assert cost == (weight * TESTS[second](x, z) if is_allowed else float("inf")), seed
            forbidden, priced = forbidden + (not is_allowed), priced + (cost == 4)
    assert min(forbidden, priced) > 50
