"""A model in which some constraints may give way, and whose objective is how far they do."""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from cp_solver.atoms import BOOLEAN, ONE
from decision_diagrams import ValueSet
from fzn_backend.explaining.definitions import CONNECTIVES
from fzn_backend.explaining.measures import Measure, Measures
from fzn_backend.model import Constraint, Goal, Model, Variable
from fzn_backend.signatures import SIGNATURES


class Way(Enum):
    """How a constraint may give way, and what that costs."""

    SHORT = auto()  # its demands may be missed, at 1 for each unit
    EITHER_SIDE = auto()  # its upper limits too
    WHOLLY = auto()  # it may be false, at 1
    FREELY = auto()  # it is left out


class Breach(NamedTuple):
    constraint: int
    measure: Measure | None  # that is missed; without one, the constraint is just false
    amount: int  # below 0 if the total falls short


def truth_of(constraint: Constraint, model: Model) -> tuple[str, tuple[Any, ...], bool] | None:
    """A reified predicate, its arguments but the last, and the truth value that is asked of it."""
    predicate, arguments, _, _ = constraint
    if predicate.endswith("_reif") or predicate in CONNECTIVES:
        if len(arguments) < len(SIGNATURES[predicate]):
            return predicate, arguments, True
        name, domain, _, _ = model.variables[arguments[-1]]
        return None if name else (predicate, arguments[:-1], domain == ONE)
    return (predicate + "_reif", arguments, True) if predicate + "_reif" in SIGNATURES else None


class Loosened:
    """Its variables begin with those of the given model. `ways` is by the index of a constraint."""

    def __init__(self, model: Model, measures: Measures, ways: Mapping[int, Way]) -> None:
        self._given = model
        self._variables = list(model.variables)
        self._constraints = [x for index, x in enumerate(model.constraints) if index not in ways]
        self._measured: list[tuple[int, Measure]] = []
        self._truths: list[tuple[int, int, bool]] = []  # constraint, variable and wanted value
        self._slacks: list[int] = []
        for index, way in ways.items():
            if way is Way.WHOLLY:
                self._reify(index)
            elif way is not Way.FREELY:
                for measure in measures.of(index):
                    self._measured.append((index, measure))
                    self._widen(measure, way)
        self._cost = self._integer(0, sum(map(self._largest, self._slacks)))
        weights = (*[1] * len(self._slacks), -1)
        self._post("int_lin_eq", weights, (*self._slacks, self._cost), 0)

    def least(self) -> Model:
        goal = Goal("minimize", self._cost, (), None, (), 0)
        return Model(self._variables, self._constraints, self._given.outputs, goal)

    def within(self, cost: int, deepest: int, goal: Goal) -> Model:
        """For another goal, with no greater cost, and no limit missed by more than `deepest`."""
        variables = list(self._variables)
        for x, most in [(self._cost, cost), *((slack, deepest) for slack in self._slacks)]:
            domain = ValueSet.interval(0, min(most, self._largest(x)))
            variables[x] = variables[x]._replace(domain=domain)
        return self._given._replace(variables=variables, constraints=self._constraints, goal=goal)

    def breaches(self, values: Sequence[int]) -> list[Breach]:
        """They are worked out from the totals, since a slack may be larger than it need be."""
        return sorted(self._breaches(values), key=lambda breach: breach.constraint)

    def _breaches(self, values: Sequence[int]) -> Iterator[Breach]:
        for index, truth, wanted in self._truths:
            if values[truth] != wanted:
                yield Breach(index, None, 1)
        for index, measure in self._measured:
            total = measure.total(values)
            if total < measure.low:
                yield Breach(index, measure, total - measure.low)
            if total > measure.high:
                yield Breach(index, measure, total - measure.high)

    def _reify(self, index: int) -> None:
        found = truth_of(self._given.constraints[index], self._given)
        assert found is not None
        predicate, arguments, wanted = found
        truth = failure = self._new(BOOLEAN, is_boolean=True)
        self._post(predicate, *arguments, truth)
        if wanted:
            failure = self._new(BOOLEAN, is_boolean=True)
            self._post("bool_not", truth, failure)
        self._post("bool2int", failure, self._slack(1))
        self._truths.append((index, truth, wanted))

    def _widen(self, measure: Measure, way: Way) -> None:
        terms, counted, low, high, least, most = measure
        if counted is not None:
            total, value = self._integer(least, most), self._integer(counted, counted)
            self._post("mddsat_count_eq", tuple(x for _, x in terms), value, total)
            terms = [(1, total)]
        may_be_short = way is Way.EITHER_SIDE or measure.is_demand
        short = max(0, low - least) * may_be_short
        over = max(0, most - high) * (way is Way.EITHER_SIDE)
        terms = [*terms, *((sign, self._slack(n)) for sign, n in ((1, short), (-1, over)) if n)]
        # One constraint for both limits makes one link between the rows.
        if low <= least:
            self._post("int_lin_le", *zip(*terms, strict=True), high)
        elif high >= most:
            self._post(
                "int_lin_le", *zip(*[(-weight, x) for weight, x in terms], strict=True), -low
            )
        elif low == high:
            self._post("int_lin_eq", *zip(*terms, strict=True), low)
        else:
            self._post("int_lin_eq", *zip(*terms, (-1, self._integer(low, high)), strict=True), 0)

    def _slack(self, most: int) -> int:
        self._slacks.append(self._integer(0, most))
        return self._slacks[-1]

    def _largest(self, variable: int) -> int:
        domain = self._variables[variable].domain
        assert domain is not None
        return domain.max

    def _integer(self, low: int, high: int) -> int:
        return self._new(ValueSet.interval(low, high), is_boolean=False)

    def _new(self, domain: ValueSet, *, is_boolean: bool) -> int:
        self._variables.append(Variable("slack" * (domain.size > 1), domain, is_boolean, 0))
        return len(self._variables) - 1

    def _post(self, predicate: str, *arguments: object) -> None:
        self._constraints.append(Constraint(predicate, arguments, (), 0))
