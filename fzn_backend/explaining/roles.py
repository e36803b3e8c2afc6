"""Which constraints are requests and which are demands, by their form alone.

A request speaks of one variable, or bans a few values within one row. A demand asks for at least so
many across the rows. All others are rules, which give way only if nothing else helps.
"""

from collections.abc import Collection, Iterator, Mapping
from math import prod

from fzn_backend.explaining.loosening import Way, truth_of
from fzn_backend.explaining.measures import Measures
from fzn_backend.explaining.statements import Statements
from fzn_backend.explaining.trials import Rows
from fzn_backend.model import Model

Ways = Mapping[int, Way]
"""By the index of a constraint."""


class Roles:
    """Only a `separable` constraint may be false outright, as nothing else was derived from it."""

    def __init__(self, statements: Statements, rows: Rows, separable: Collection[int]) -> None:
        self._statements = statements
        self._separable = separable
        self.measures = Measures(statements)
        rows = rows if len(rows) > 1 else list(_rows_by_shape(statements.model))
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
                if source.is_aid and index in separable:
                    self.aids[index] = Way.FREELY
                else:
                    self._classify(index)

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
        elif truth_of(model.constraints[index], model) and is_across and self._wants_one(index):
            self.demands[index] = self.limits[index] = self.all[index] = Way.WHOLLY
        elif may_be_false:
            self.all[index] = Way.WHOLLY

    def _scope(self, index: int) -> set[int]:
        """A variable that holds a total stands for what is added up."""
        derived, scope = self.measures.derived, self._statements.inputs([index])
        totals = scope & derived.keys()
        return scope.union(self._statements.inputs(derived[x] for x in totals)) - totals

    def _wants_one(self, index: int) -> bool:
        """Whether it is like `exists`. A clause on two inequalities only keeps two things apart."""
        model, definitions = self._statements.model, self._statements.definitions
        predicate, arguments, _, _ = model.constraints[index]
        if predicate == "array_bool_or":
            truth = truth_of(model.constraints[index], model)
            is_positive = truth is not None and truth[2]
        else:
            is_positive = predicate == "bool_clause" and not arguments[1]
        if not is_positive:
            return False
        forms = {
            model.constraints[definitions[x]].predicate if x in definitions else ""
            for x in arguments[0]
        }
        is_pair = len(arguments[0]) == 2
        return forms <= {"", "int_eq_reif", "set_in_reif"} or (
            forms == {"int_ne_reif"} and not is_pair
        )


def _rows_by_shape(model: Model) -> Iterator[tuple[int, ...]]:
    """Where the solver finds no rows, the first index of the largest table is taken for them."""
    tables = [x for x in model.outputs if x.dimensions and len(x.dimensions) > 1 and x.variables]
    if tables:
        _, variables, _, dimensions, _ = max(tables, key=lambda table: len(table.variables))
        width = prod(high - low + 1 for low, high in (dimensions or ())[1:])
        yield from (variables[start : start + width] for start in range(0, len(variables), width))
