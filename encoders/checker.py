"""Deciding the strength of a small formula, with a SAT solver in place of 3^n assignments."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from encoders.cnf import Clause, Numbering
from encoders.one_of import linear_at_most_one
from encoders.strength import Strength


class Counterexample(NamedTuple):
    """A witness that a formula lacks a property.

    For CORRECT, `assignment` sets all inputs, and the formula and the constraint disagree on it.
    Otherwise it implies the literal `missed`, or a contradiction if that is None, and propagation
    finds neither that nor a conflict. No literal can then be left out of it.

    >>> find_counterexample([[1, 2], [1, -2]], Strength.PROPAGATION_COMPLETE).missed
    1
    """

    lacks: Strength
    assignment: list[int]
    missed: int | None = None


def find_counterexample(
    clauses: Iterable[Iterable[int]],
    strength: Strength,
    *,
    inputs: Iterable[int] | None = None,
    models: Iterable[Collection[int]] | None = None,
) -> Counterexample | None:
    """A witness against the property or one that it implies, or None if the clauses have it.

    `inputs` are the constraint's variables, by default all that occur. `models` are all of its
    solutions, each as its true literals, of which the negative ones may be left out. Without them
    the clauses are taken to be correct, so CORRECT cannot be asked. The answer is exact, and takes
    up to a SAT call for each model of the clauses.

    >>> from encoders import exactly_one
    >>> ladder = exactly_one([1, 2, 3, 4], "ladder", top=4).clauses
    >>> one_each = [[1], [2], [3], [4]]
    >>> find_counterexample(ladder, Strength.DOMAIN_CONSISTENT, inputs=range(1, 5), models=one_each)
    >>> find_counterexample(ladder, Strength.PROPAGATION_COMPLETE) is None
    False
    """
    listed = [list(dict.fromkeys(clause)) for clause in clauses]
    occurring = sorted({abs(literal) for clause in listed for literal in clause})
    own = occurring if inputs is None else sorted(set(map(abs, inputs)))
    if 0 in occurring or 0 in own:
        raise ValueError("0 is not a literal")
    if models is None and strength is Strength.CORRECT:
        raise ValueError("correctness can only be checked against `models`")
    if models is not None and (wrong := _disagreement(listed, own, models)) is not None:
        return Counterexample(Strength.CORRECT, wrong)
    # An input that occurs in no clause takes no part in an implication.
    constrained = sorted(set(own).intersection(occurring))
    for needed, scope, with_probe in (
        (Strength.CONSISTENT, constrained, False),
        (Strength.DOMAIN_CONSISTENT, constrained, True),
        (Strength.UNIT_REFUTATION_COMPLETE, occurring, False),
        (Strength.PROPAGATION_COMPLETE, occurring, True),
    ):
        if strength.implies(needed):
            gap = _Fixpoints(listed, scope, with_probe=with_probe).without_model()
            if gap is not None:
                return Counterexample(needed, *gap)
    return None


def _solver(clauses: Iterable[Clause]) -> Any:
    from pysat.solvers import Minisat22

    solver = Minisat22()
    for clause in clauses:
        solver.add_clause(clause)
    return solver


def _restricted(true: Collection[int], variables: Iterable[int]) -> list[int]:
    return [variable if variable in true else -variable for variable in variables]


def _disagreement(
    clauses: list[Clause], inputs: list[int], models: Iterable[Collection[int]]
) -> list[int] | None:
    wanted = [_restricted(model, inputs) for model in models]
    with _solver(clauses) as solver:
        for assignment in wanted:
            if not solver.solve(assignment):
                return assignment
        for assignment in wanted:
            solver.add_clause([-literal for literal in assignment])
        return _restricted(set(solver.get_model()), inputs) if solver.solve() else None


class _Fixpoints:
    """The partial assignments at which propagation stops without a conflict, as a SAT problem.

    A formula is refutation complete on a scope just if each of them, cut down to that scope, has a
    model. It is propagation complete if that stays so with a probe: one more literal of the scope,
    which is not false yet.
    """

    def __init__(self, clauses: list[Clause], scope: Sequence[int], *, with_probe: bool) -> None:
        self._clauses = clauses
        self._scope = scope
        self._numbering = numbering = Numbering(0)
        variables = sorted({abs(literal) for clause in clauses for literal in clause})
        self._is_set = {sign * v: numbering.one() for v in variables for sign in (1, -1)}
        probed = scope if with_probe else ()
        self._is_probe = {sign * v: numbering.one() for v in probed for sign in (1, -1)}

    def without_model(self) -> tuple[list[int], int | None] | None:
        """Each model that is found rules out all the fixpoints that it extends."""
        with _solver(self._conditions()) as fixpoints, _solver(self._clauses) as formula:
            while fixpoints.solve():
                true = set(fixpoints.get_model())
                signed = (literal for v in self._scope for literal in (v, -v))
                assignment = [literal for literal in signed if self._is_set[literal] in true]
                probe = [literal for literal, chosen in self._is_probe.items() if chosen in true]
                if not formula.solve(assignment + probe):
                    return _minimal(formula, assignment, probe), -probe[0] if probe else None
                model = _restricted(set(formula.get_model()), self._scope)
                fixpoints.add_clause(self._contradicts(model))
        return None

    def _conditions(self) -> Iterator[Clause]:
        is_set = self._is_set
        for literal in is_set:
            yield [-is_set[literal], -is_set[-literal]]
        for clause in self._clauses:
            if not clause:
                yield []
            for unit in clause:
                yield [is_set[unit], *(-is_set[-other] for other in clause if other != unit)]
        for literal, chosen in self._is_probe.items():
            yield [-chosen, -is_set[-literal]]
        yield from linear_at_most_one(list(self._is_probe.values()), self._numbering)

    def _contradicts(self, model: list[int]) -> Clause:
        probes = [self._is_probe[-literal] for literal in model] if self._is_probe else []
        return [self._is_set[-literal] for literal in model] + probes


def _minimal(formula: Any, assignment: list[int], probe: list[int]) -> list[int]:
    """Propagation finds no more from fewer literals, so any subset with no model will do."""
    kept = assignment
    for literal in reversed(assignment):
        fewer = [other for other in kept if other != literal]
        if not formula.solve(fewer + probe):
            kept = fewer
    return kept
