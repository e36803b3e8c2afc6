"""Branch and price over the rows: the LP's bound, dives for solutions, and a tree for the proof."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence

from cp_solver.methods.rows.diving import dive
from cp_solver.methods.rows.generation import Generation, Pauses, Settled
from cp_solver.methods.rows.shared import RowMethod
from cp_solver.methods.rows.tree import Tree

# Narrower diagrams make the local search start anew, so they must have shrunk to this share.
_WORTH_NARROWING = 0.7


class BranchAndPrice(RowMethod):
    can_prove = True

    def applies(self) -> bool:
        return self.notes.whole.links <= self.parameters.most_lp_links

    def search(self) -> Iterator[int]:
        yield from self.wait_for_warmth()
        rows = self.rows
        generation = Generation(self.notes.whole, self.parameters, rows.rng.getrandbits(64))
        self._generation, self._counts = generation, Counter[str]()
        self._spent = 0
        self.board.reporters.append(lambda: self._counts + Counter(lpSolves=generation.solves))
        for _ in self._search():
            work = generation.work()
            self._spent += work
            yield work

    def _search(self) -> Pauses[None]:
        rows, generation, master = self.rows, self._generation, self._generation.master
        least = rows.least
        root = yield from self._root()
        # Without rows, the program is often no better than the engine's own bound.
        closed = (root.bound - least) / max(1, rows.most + 1 - least)
        is_weak = self.board.best is not None and closed < self.parameters.least_closed_gap
        if not root.is_solved or (is_weak and rows.is_speculative):
            return
        duals = master.centre
        tree = Tree(generation, rows, rows.rng, proves=True)
        narrowed_for, diving, start = None, 0, self._spent
        while True:
            if rows.most != narrowed_for:
                narrowed_for = rows.most
                self._narrow(duals)
                yield
            before = self._spent
            wants_dive = diving <= self.parameters.diving_share * (before - start)
            if tree.has_work:
                self._counts["branchNodes"] += 1
                dives = tree.dives
                yield from tree.step(dives=wants_dive)
                wants_dive = tree.dives > dives
                self._counts["dives"] += wants_dive
                rows.raise_bound(tree.bound)
            else:  # what is left is the engine's to close, but a dive may still find a solution
                self._counts["dives"] += 1
                self.own_weight *= 0.9
                master.confine([])
                master.centre = duals
                yield from dive(generation, rows, rows.rng)
            diving += (self._spent - before) * wants_dive
            yield

    def _root(self) -> Generator[None, None, Settled]:
        """The local search's multipliers give a bound too, long before a large LP is solved."""
        rows, notes, generation = self.rows, self.notes, self._generation
        master = generation.master
        master.centre = notes.duals
        if notes.latest is not None:
            generation.add_roster(notes.latest[1])
        settling = generation.settle(rows.least, rows.most, proves=True)
        while True:
            try:
                next(settling)
            except StopIteration as end:
                root: Settled = end.value
                break
            rows.raise_bound(generation.bound)
            yield
        rows.raise_bound(root.bound)
        if root.is_solved:
            notes.duals, notes.has_solved_lp = master.centre, True
            formulation = notes.structure.formulation
            value = formulation.offset + formulation.divisor * root.value
            self.worker.log(
                "relaxation", f"the LP's value is {value:.2f} after {generation.solves} solves"
            )
        yield
        return root

    def _narrow(self, duals: Sequence[float]) -> None:
        """Remove the edges that no wanted solution can take, by the root's reduced costs."""
        master, notes = self._generation.master, self.notes
        master.confine([])
        master.centre = duals
        narrower = master.narrowed(self.rows.most, self.parameters.pricing[1])
        if narrower is None:
            self.rows.raise_bound(self.rows.most + 1)
            return
        master.adopt(narrower)
        if notes.structure.formulation.scalars:
            ranges = master.scalar_ranges(self.rows.most, self.parameters.pricing[1])
            self.rows.confine_scalars(ranges)
        if 0 < narrower.edges <= _WORTH_NARROWING * notes.narrowed.edges:
            self.worker.log(
                "relaxation", f"reduced costs leave {narrower.edges} of {notes.whole.edges} edges"
            )
            notes.narrowed = narrower
