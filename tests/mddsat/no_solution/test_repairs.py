"""What to give up, through MiniZinc and against brute force."""

from collections import Counter
from itertools import count

import pytest

from cp_solver.options import Options
from fzn_backend.explaining import Explanation
from mddsat._solve.no_solution.compiling import compile_marked
from tests.mddsat.no_solution.wards import Ward


def impossible_ward(seed):
    """With the losses of each roster."""
    wards = map(Ward, count(1000 * seed))
    pairs = ((ward, {roster: ward.losses(roster) for roster in ward.rosters()}) for ward in wards)
    return next((ward, losses) for ward, losses in pairs if all(losses.values()))


@pytest.mark.parametrize("seed", range(3))
def test_a_repair_obeys_all_else_and_gives_up_the_least(seed, tmp_path):
    ward, losses = impossible_ward(seed)
    (tmp_path / "m.mzn").write_text(ward.text)
    model, _, path, _, background = compile_marked([tmp_path / "m.mzn"], [], tmp_path)
    explanation = Explanation(model, str(path), Options(), 0, background=background)
    lines = [source.span.start[0] if source.span else 0 for _, source in explanation.statements.all]

    def least(allows):
        costs = (sum(own.values()) for own in losses.values() if all(map(allows, own)))
        return min(costs, default=None)

    def check(repair):
        cells = [repair.values[x] for x in model.outputs[0].variables]
        roster = tuple(tuple(cells[start : start + 3]) for start in (0, 3, 6))
        reported = Counter()
        for index, _, amount in repair.breaches:
            reported[lines[explanation.statements.owners([index])[0]]] += abs(amount)
        assert reported == {line: amount for (line, _), amount in losses[roster].items()}, ward.text
        assert repair.bound == repair.cost
        return roster

    explanation.find()
    blamed = {lines[statement] for statement in explanation.blamed()}
    assert least(lambda loss: loss[0] not in blamed) is None

    explanation.repair(wants_values=True)
    first, *_ = repairs = explanation.repairs()
    for repair in repairs:
        kinds = {kind for _, kind in losses[check(repair)]}
        assert repair.cost == least(lambda loss, kinds=kinds: loss[1] in kinds), ward.text
        assert all(kind in explanation.concessions.summary(repair) for kind in kinds)
    if (refusals := least(lambda loss: loss[1] == "refuse")) is not None:
        rivals = [x for x, own in losses.items() if [k for _, k in own] == ["refuse"] * refusals]
        assert check(first) in rivals
        assert ward.objective(check(first)) == min(map(ward.objective, rivals))

    named = {*list(ward.requests)[::2], *list(ward.demands)[1:]}
    explanation.repair([number for number, line in enumerate(lines) if line in named])
    cost = least(lambda loss: loss[0] in named)
    assert [repair.cost for repair in explanation.repairs()] == [cost] * (cost is not None)
    assert all(line in named for x in explanation.repairs() for line, _ in losses[check(x)])
    assert ("even without all" in explanation.lines(None)[-1]) == (cost is None)
