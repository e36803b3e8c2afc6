"""Large neighbourhood search over the rows (Shaw 1998).

Part of the best roster is freed, and that smaller relaxation is searched by branch and price: a few
whole rows, a window of time in all rows, or something between. Each kind of neighbourhood grows
while it is searched to the end within its work, and shrinks when it is not.
"""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence

from cp_solver import _kernel
from cp_solver.methods.board import Solution
from cp_solver.methods.rows.checking import Roster
from cp_solver.methods.rows.generation import Generation
from cp_solver.methods.rows.shared import WAITING_WORK, RowMethod
from cp_solver.methods.rows.tree import Tree
from decision_diagrams import MAX_VALUE

_FIRST_CELLS = 300
_GROWTH = 1.1


class _Kind:
    """`aspect` is 0 for whole rows, and 1 for windows over all rows."""

    def __init__(self, aspect: float, size: float) -> None:
        self.aspect = aspect
        self.size = size  # the share of the roster that is freed
        self.gain = 0.0
        self.work = 1.0


class _Best:
    """A `Goal` that keeps the best roster of a neighbourhood."""

    def __init__(self, least: int, most: int) -> None:
        self.least = least
        self.most = most
        self.roster: Roster | None = None

    def offer(
        self, roster: Roster, objective: int, is_sure: bool, scalars: Sequence[int] = ()
    ) -> None:
        if objective <= self.most and is_sure:
            self.roster, self.most = roster, objective - 1


class Neighbourhoods(RowMethod):
    def applies(self) -> bool:
        return self.worker.problem.objective is not None

    def search(self) -> Iterator[int]:
        yield from self.wait_for_warmth()
        rows, notes = self.rows, self.notes
        self._source = _kernel.Neighbourhoods(notes.whole)
        self._counts = Counter[str]()
        self.board.reporters.append(self._counts.copy)
        cells = sum(len(g.rows) * g.mdd.arity for g in notes.structure.formulation.groups)
        kinds = [
            _Kind(aspect, min(0.5, _FIRST_CELLS / cells)) for aspect in self.parameters.aspects
        ]
        followed: object = None
        roster: Roster | None = None
        while True:
            if (best := rows.held or self.board.best) is not followed and best is not None:
                followed = best
                roster = self._roster_of(best) if type(best) is Solution else rows.held
            if roster is None:
                yield WAITING_WORK
                continue
            self.worker.has_row_neighbourhoods = not notes.structure.left_out
            kind = min(kinds, key=lambda own: own.work / (1 + own.gain))
            before = rows.hoped
            found = yield from self._try(kind, roster)
            if found is not None:
                roster, followed = found, rows.held or self.board.best
            for own in kinds:
                own.gain *= 0.98
            kind.gain += 1 if rows.hoped < before else 0

    def _roster_of(self, solution: Solution) -> Roster | None:
        if (latest := self.notes.latest) is not None and latest[0] is solution:
            return latest[1]
        known = self.rows.checker.known_choices(solution.values)
        self.worker.chores += sum(map(len, known))
        effort, groups = self.parameters.pricing[1], self.notes.whole.row_groups
        words = [self._source.completed(*pair, effort) for pair in zip(groups, known, strict=True)]
        roster = [word for word in words if word is not None]
        return roster if len(roster) == len(words) else None

    def _choose(self, kind: _Kind, roster: Roster) -> _kernel.Neighbourhood:
        rng, count = self.rows.rng, len(roster)
        wanted = count * kind.size ** (1 - kind.aspect)
        chosen = rng.sample(range(count), min(count, max(2, int(wanted + rng.random()))))
        length = min(1.0, kind.size * count / len(chosen))
        start = min(max(rng.uniform(-length / 2, 1 - length / 2), 0), 1 - length)
        return self._source.window(roster, chosen, start, start + length)

    def _try(self, kind: _Kind, roster: Roster) -> Generator[int, None, Roster | None]:
        rows, parameters, before = self.rows, self.parameters, self._source.work
        self._counts["neighbourhoods"] += 1
        try:
            neighbourhood = self._choose(kind, roster)
        except ValueError:  # the solution was completed in a way that breaks a link
            yield WAITING_WORK
            return None
        spent = self._source.work - before + sum(map(len, roster)) // 10
        yield spent
        relaxation = neighbourhood.relaxation
        # A roster that is only as good moves the search on.
        goal = _Best(max(rows.least, -MAX_VALUE), rows.hoped + parameters.sideways)
        is_done = True
        if relaxation.row_groups:
            generation = Generation(relaxation, parameters, rows.rng.getrandbits(64))
            if duals := self.notes.duals:
                generation.master.centre = [duals[link] for link in neighbourhood.links]
            generation.add_roster(neighbourhood.centre)
            tree = Tree(generation, goal, rows.rng, proves=False)
            budget = parameters.neighbourhood_work
            while tree.has_work and spent < budget:
                for _ in tree.step(dives=not tree.dives):
                    spent += (work := generation.work())
                    yield work
                    if spent > 3 * budget:
                        break
            is_done = not tree.has_work and spent < budget
        kind.work += spent
        kind.size = min(1.0, kind.size * _GROWTH if is_done else kind.size / _GROWTH)
        if goal.roster is None:
            return None
        found = neighbourhood.lifted(goal.roster)
        rows.offer_soon(found, goal.most + 1, self)
        yield 0
        return found if rows.hoped == goal.most else None
