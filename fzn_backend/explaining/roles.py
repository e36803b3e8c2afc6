"""Which constraints are requests and which are demands, by their form alone.

A request speaks of one variable, or bans a few values within one row. A demand asks for at least so
many across the rows. All others are rules, which give way only if nothing else helps.
"""

from collections.abc import Collection, Mapping

from fzn_backend.explaining.loosening import Way, truth_of
from fzn_backend.explaining.measures import Measures
from fzn_backend.explaining.statements import Statements
from fzn_backend.explaining.tables import rows_by_shape
from fzn_backend.explaining.trials import Rows

Ways = Mapping[int, Way]
"""By the index of a constraint."""


class Roles:
    """Only a `separable` constraint may be false outright, as nothing else was derived from it.

    None means FlatZinc from a compiler. Only its limits across rows give way, for want of better.
    """

    def __init__(
        self,
        statements: Statements,
        measures: Measures,
        rows: Rows,
        separable: Collection[int] | None,
    ) -> None:
        self._statements = statements
        self._separable = separable or ()
        self._trusts_limits = separable is None
        self.measures = measures
        self._minimums: dict[int, Way] = {}
        rows = next((x for x in (rows_by_shape(statements, measures), rows) if len(x) > 1), ())
        self._row_of = {x: number for number, row in enumerate(rows) for x in row}
        self.aids: dict[int, Way] = {}
        """Redundant and symmetry-breaking constraints, which need not hold once others do not."""
        self.constant: dict[int, Way] = {}
        """Those without variables. If one is false, nothing else can give way in its stead."""
        self.requests: dict[int, Way] = {}
        self.demands: dict[int, Way] = {}
        self.limits: dict[int, Way] = {}
        """The demands, and the upper limits across rows."""
        self.equations = set(self.measures.derived.values())
        """Those that give totals their values. To break one would only hide a breach."""
        self.all: dict[int, Way] = {}
        for constraints, source in statements.all:
            for index in constraints:
                if source.is_aid and index in self._separable:
                    self.aids[index] = Way.FREELY
                else:
                    self._classify(index)
        if not self.demands:  # then the rows may well have been taken the wrong way round
            self.demands = self._minimums
            self.limits |= dict.fromkeys(self._minimums, Way.EITHER_SIDE)

    def _classify(self, index: int) -> None:
        model, measures = self._statements.model, self.measures.of(index)
        is_separable = index in self._separable
        may_be_false = is_separable and truth_of(model.constraints[index], model) is not None
        scope = self._scope(index)
        rows = {self._row_of[x] for x in scope if x in self._row_of}
        is_across = len(rows) > 1 or (not rows and len(scope) > 1)
        is_plain = bool(measures) and all(measure.is_plain for measure in measures)
        is_ban = is_plain and not is_across and all(x.high == x.least for x in measures)
        is_demand = is_across and is_plain and any(x.is_demand for x in measures)
        if not (is_separable or self._trusts_limits):
            return
        if index in self.equations:
            if may_be_false:
                self.all[index] = Way.WHOLLY
        elif may_be_false and not scope:
            self.constant[index] = self.all[index] = Way.WHOLLY
        elif may_be_false and (is_ban or len(scope) == 1):
            self.requests[index] = self.all[index] = Way.WHOLLY
        elif is_plain and is_across:
            self.limits[index] = self.all[index] = Way.EITHER_SIDE
            if is_demand:
                self.demands[index] = Way.SHORT
        elif measures and is_separable:
            self.all[index] = Way.EITHER_SIDE
            if any(x.is_demand and (x.low, x.high) != (1, 1) for x in measures):
                self._minimums[index] = Way.SHORT
        elif is_across and self.measures.wants_one(index):
            self.demands[index] = self.limits[index] = self.all[index] = Way.WHOLLY
        elif may_be_false:
            self.all[index] = Way.WHOLLY

    def _scope(self, index: int) -> set[int]:
        """A variable that holds a total stands for what is added up."""
        derived, scope = self.measures.derived, self._statements.inputs([index])
        totals = scope & derived.keys()
        return scope.union(self._statements.inputs(derived[x] for x in totals)) - totals
