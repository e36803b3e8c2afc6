"""The search for a small set of statements that has no solution.

Effort is counted in conflicts and never by the clock, so that a seed always gives the same set.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from cp_solver.options import Options
from fzn_backend.explaining.cores import find_core
from fzn_backend.explaining.deletion import shrink
from fzn_backend.explaining.entries import Entry, Grouping
from fzn_backend.explaining.measures import Measures
from fzn_backend.explaining.multipliers import MOST_LISTED_LINKS, Thinning
from fzn_backend.explaining.notation import Notation
from fzn_backend.explaining.shortfall import Shortfall
from fzn_backend.explaining.statements import Statements
from fzn_backend.explaining.tables import rows_by_shape
from fzn_backend.explaining.trials import Rows, Trial, Verdict

# A trial gets this many conflicts, and twice those of the whole model's refutation.
_LEAST_EFFORT = 2000
_EFFORT_GROWTH = 10  # for each new round over the entries that are undecided
_EFFORTS_IN_ALL = 100  # unless a time limit ends the search
# A core that is found within so many conflicts, and is so small, spares compiling all the rows.
_GLANCE, _SMALL_CORE = 20, 8
_WORTH_ANOTHER_CORE = 0.8


class Conflict(NamedTuple):
    """Entries that are proved to have no solution together."""

    entries: Sequence[Entry]
    shortfall: Shortfall | None  # if there is one, it follows from these entries alone


class ConflictSearch:
    """It hands each smaller conflict to `publish`, so that it may be stopped at any time."""

    def __init__(
        self,
        statements: Statements,
        measures: Measures,
        options: Options,
        refutation_conflicts: int,
        publish: Callable[[Conflict], None],
    ) -> None:
        self._statements = statements
        self._measures = measures
        self._seed = options.seed
        self._effort = _LEAST_EFFORT + 2 * refutation_conflicts
        self._conflicts_left = math.inf if options.time_limit_ms else _EFFORTS_IN_ALL * self._effort
        self._wants_more_effort = True
        self._publish = publish
        self._stage: Callable[[], None] | None = None
        self.rows: Rows = ()
        """Those of the whole model, once they are known."""
        self._without: dict[Entry, Verdict] = {}  # what the others are, for an entry that stays
        self._conflict = Conflict([(x,) for x in range(len(statements.all))], None)

    def run(self, notation: Notation) -> None:
        """After a stop, another call goes on from the last conflict."""
        self._publish(self._conflict)
        if self._stage is None:
            self._begin(notation)
        assert self._stage is not None
        self._stage()

    def verdicts(self) -> list[Verdict]:
        """For each entry of the last conflict, what the others are without it."""
        return [self._without.get(entry, Verdict.UNDECIDED) for entry in self._conflict.entries]

    def _begin(self, notation: Notation) -> None:
        """The sums alone often fall short, and are much quicker to try than all the rules."""
        statements, sums = self._statements, set(self._measures.sums)
        # A compiler leaves a fixed cell out of its row's sums, so what fixes it must come along.
        everything = range(len(statements.all))
        chosen = [x for x in everything if x in sums or _fixes_a_test(statements, x)]
        shortfall = None
        if len(chosen) < len(statements.all) and (
            rows := rows_by_shape(statements, self._measures)
        ):
            self.rows = rows
            trial = self._trial([tuple(chosen)])
            shortfall = trial.shortfall(Thinning.BY_BOUND)
        if shortfall is None:
            chosen = list(everything)
            core = find_core(statements, chosen, _GLANCE, self._seed)
            if len(core) <= _SMALL_CORE:
                chosen = list(core)
                self._adopt([(statement,) for statement in core], None)
            arrays = [output.variables for output in statements.model.outputs]
            trial = Trial(statements.part(chosen, arrays), (), self._seed)
            self.rows = trial.rows()
            shortfall = trial.shortfall(Thinning.BY_BOUND)
        if shortfall is None:
            self._stage = self._shrink_by_search
            return
        grouping = Grouping(statements, notation, self.rows)
        self._adopt(grouping.by_rule(chosen), shortfall)
        if len(shortfall.limits) > MOST_LISTED_LINKS:
            self._stage = partial(self._shrink_by_rules, grouping)
        else:
            self._adopt(self._conflict.entries, trial.shortfall(Thinning.BY_LP) or shortfall)
            self._stage = partial(self._shrink_by_counting, grouping)

    def _adopt(self, entries: Iterable[Entry], shortfall: Shortfall | None) -> None:
        self._conflict = Conflict(sorted(entries), shortfall)
        self._publish(self._conflict)

    def _trial(self, entries: Iterable[Entry]) -> Trial:
        part = self._statements.part(chain.from_iterable(entries), self.rows)
        return Trial(part, self.rows, self._seed)

    def _shrink_by_rules(self, grouping: Grouping) -> None:
        """Many demands fall short together, so a rule stays or goes with all its instances.

        Those that are dearest to try go first. Among those that stay, a few demands may suffice.
        """
        sums = set(self._measures.sums)
        entries = sorted(self._conflict.entries, key=lambda entry: entry[0] not in sums)
        shrink(entries, partial(self._falls_short, thinning=Thinning.NONE))
        thin = self._trial(self._conflict.entries).shortfall(Thinning.BY_LP)
        if thin is not None and len(thin.limits) <= MOST_LISTED_LINKS:
            self._adopt(self._conflict.entries, thin)
            self._stage = partial(self._shrink_by_counting, grouping)
            self._stage()
            return
        cited = self._cited()
        kept = [
            tuple(x for x in entry if x in cited or grouping.rows_touched(x) < 2)
            for entry in self._conflict.entries
        ]
        if kept != self._conflict.entries and all(kept):
            verdicts = [self._without.get(entry) for entry in self._conflict.entries]
            if self._falls_short(kept, (), Thinning.NONE):
                pairs = zip(kept, verdicts, strict=True)
                self._without |= {x: own for x, own in pairs if own is Verdict.SATISFIED}

    def _cited(self) -> set[int]:
        """The statements that the limits of the shortfall come from."""
        limits = self._conflict.shortfall.limits if self._conflict.shortfall else ()
        return {x for limit in limits for x in self._statements.owners(limit.constraints)}

    def _shrink_by_counting(self, grouping: Grouping) -> None:
        """An entry goes only if a shortfall remains, since that says more than a bare list."""
        shortfall = self._conflict.shortfall
        assert shortfall is not None
        self._adopt(
            grouping.by_form(sorted(chain.from_iterable(self._conflict.entries))), shortfall
        )
        cited = self._cited()
        entries = self._conflict.entries
        likely = [x for x in entries if not cited.isdisjoint(x) or grouping.rows_touched(x[0]) < 2]
        if len(likely) < len(entries):
            self._falls_short(likely, ())
        shrink(sorted(self._conflict.entries, key=cited.isdisjoint), self._falls_short)
        self._adopt(grouping.by_place(self._conflict.entries), self._conflict.shortfall)
        shrink(sorted(self._conflict.entries, key=cited.isdisjoint), self._falls_short)

    def _falls_short(
        self, rest: Sequence[Entry], dropped: Sequence[Entry], thinning: Thinning = Thinning.BY_LP
    ) -> bool:
        if any(entry in self._without for entry in dropped):
            return False
        trial = self._trial(rest)
        if (shortfall := trial.shortfall(thinning)) is not None:
            self._adopt(rest, shortfall)
            return True
        if len(dropped) == 1:
            self._without[dropped[0]] = trial.decide(_LEAST_EFFORT)
        return False

    def _shrink_by_search(self) -> None:
        size = math.inf
        while len(self._conflict.entries) < _WORTH_ANOTHER_CORE * size:
            chosen = [statement for (statement,) in self._conflict.entries]
            size = len(chosen)
            core = find_core(self._statements, chosen, self._effort, self._seed)
            self._adopt([(statement,) for statement in core], None)
        self._wants_more_effort = True
        while self._wants_more_effort and self._conflicts_left > 0:
            self._wants_more_effort = False
            shrink(self._conflict.entries, self._is_refuted)
            self._effort *= _EFFORT_GROWTH

    def _is_refuted(self, rest: Sequence[Entry], dropped: Sequence[Entry]) -> bool:
        if self._conflicts_left <= 0 or any(entry in self._without for entry in dropped):
            return False
        trial = self._trial(rest)
        verdict = trial.decide(int(min(self._effort, self._conflicts_left)))
        self._conflicts_left -= trial.conflicts
        if verdict is Verdict.REFUTED:
            self._adopt(rest, None)
        elif verdict is Verdict.SATISFIED and len(dropped) == 1:
            self._without[dropped[0]] = verdict
        elif len(dropped) == 1 and trial.conflicts >= self._effort:
            self._wants_more_effort = True
        return verdict is Verdict.REFUTED


def _fixes_a_test(statements: Statements, statement: int) -> bool:
    """Whether it is a comparison of one variable, whose truth the compiler has fixed."""
    first = statements.model.constraints[statements.all[statement].constraints[0]]
    return first.predicate.endswith("_reif") and len(statements.scope([statement])) == 1
