"""Lagrangian local search over the rows. `kernel/local_search/local_search.h` describes it."""

from collections.abc import Iterator

from cp_solver.methods.rows.shared import RowMethod, RowSearch, new_local_search


class LocalSearch(RowMethod):
    """It starts anew when the LP's duals or narrower diagrams arrive, and after a rejection."""

    def __init__(self, rows: RowSearch, weight: float) -> None:
        super().__init__(rows, weight)
        # Where many rows are alike, or nothing has a cost, the LP is quick without its help.
        groups = rows.notes.whole.row_groups
        has_objective = rows.worker.problem.objective is not None
        rows.is_warming = has_objective and 2 * len(set(groups)) > len(groups)

    def search(self) -> Iterator[int]:
        rows, notes = self.rows, self.notes
        # Scalars without a cost slow the search, and are often redundant. So it starts without
        # them, until the engine rejects a proposal.
        is_lenient = True
        while True:
            relaxation, had_lp = notes.narrowed, notes.has_solved_lp
            seed, duals = rows.rng.getrandbits(64), notes.duals if had_lp else ()
            search = new_local_search(
                relaxation, self.parameters, seed, duals, is_lenient=is_lenient
            )
            is_rejected = False
            while not is_rejected and notes.narrowed is relaxation:
                if notes.has_solved_lp != had_lp and not rows.lacks_solution:
                    break
                before = search.work
                objective = search.run(rows.least, rows.hoped, self.parameters.turn)
                if search.is_stuck or search.rounds >= self.parameters.warming_rounds:
                    rows.is_warming = False
                if search.is_stuck:
                    return
                if objective is not None:
                    rows.offer_soon(search.roster(), objective, self)
                    is_rejected = rows.hoped >= objective
                if not notes.has_solved_lp:
                    notes.duals = search.duals()
                yield search.work - before
            rows.is_warming = False
            is_lenient = is_lenient and not is_rejected
