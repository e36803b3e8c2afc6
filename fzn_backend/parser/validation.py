"""What a predicate demands of its arguments beyond their types."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from cp_solver.errors import InputError
from decision_diagrams import ValueSet
from fzn_backend.model import Constraint
from fzn_backend.signatures import SIGNATURES, Kind, base_name

Ints = Sequence[int]
Sets = Sequence[ValueSet]


class _MisfitError(Exception):
    """The arguments do not fit together. The text says how."""


def _same_length(reference: str, length: int, **arrays: Sequence[object]) -> None:
    for name, array in arrays.items():
        if len(array) != length:
            raise _MisfitError(f"there are {length} {reference} but {len(array)} {name}")


def _within(name: str, values: Ints, low: int, high: int) -> None:
    for value in (min(values), max(values)) if values else ():
        if not low <= value <= high:
            raise _MisfitError(f"{name} is {value}, but must be in {low}..{high}")


def _extremes(*sets: ValueSet) -> Ints:
    return [bound for values in sets if values for bound in (values.min, values.max)]


def _linear(coefficients: Ints, variables: Ints, *_: object) -> None:
    if len(coefficients) != len(variables):
        _same_length("variables", len(variables), coefficients=coefficients)


def _extremum(_result: int, variables: Ints) -> None:
    if not variables:
        raise _MisfitError("the array must not be empty")


def _cardinality(_variables: Ints, cover: Ints, counts: Ints) -> None:
    _same_length("covered values", len(cover), counts=counts)


def _cardinality_bounds(_variables: Ints, cover: Ints, low: Ints, up: Ints) -> None:
    _same_length("covered values", len(cover), **{"lower bounds": low, "upper bounds": up})


def _tasks(starts: Ints, *others: object) -> None:
    for array in others:
        if isinstance(array, tuple):
            _same_length("starts", len(starts), **{"entries in another array": array})


def _sliding_sum(_low: int, _up: int, window: int, *_: object) -> None:
    if window < 0:
        raise _MisfitError(f"the window is {window}, but must not be negative")


def _table(word: Ints, rows: Ints, *_: object) -> None:
    if not word:
        raise _MisfitError("a table needs at least one column")
    if len(rows) % len(word):
        raise _MisfitError(f"{len(rows)} entries do not make whole rows of {len(word)}")


def _automaton(states: int, symbols: int, cells: int, start: int, accepting: ValueSet) -> None:
    if states < 1 or symbols < 1:
        raise _MisfitError("an automaton needs at least one state and one symbol")
    if cells != states * symbols:
        raise _MisfitError(
            f"{states} states and {symbols} symbols need {states * symbols} transitions, "
            f"but there are {cells}"
        )
    _within("the start state", [start], 1, states)
    _within("an accepting state", _extremes(accepting), 1, states)


def _regular(
    _word: Ints,
    states: int,
    first: int,
    last: int,
    moves: Ints,
    start: int,
    final: ValueSet,
    *_: int,
) -> None:
    _automaton(states, last - first + 1, len(moves), start, final)
    _within("the target of a transition", moves, 0, states)


def _regular_nfa(
    _word: Ints,
    states: int,
    first: int,
    last: int,
    moves: Sets,
    start: int,
    final: ValueSet,
    *_: int,
) -> None:
    _automaton(states, last - first + 1, len(moves), start, final)
    _within("the target of a transition", _extremes(*moves), 1, states)


def _cost_regular(
    word: Ints,
    states: int,
    symbols: int,
    moves: Ints,
    start: int,
    final: ValueSet,
    costs: Ints,
    *_: int,
) -> None:
    _regular(word, states, 1, symbols, moves, start, final)
    _same_length("transitions", len(moves), costs=costs)


def _diagram(word: Ints, levels: Ints, sources: Ints, labels: Sets, targets: Ints, *_: int) -> None:
    _same_length("edges", len(sources), labels=labels, targets=targets)
    if not levels or levels[0] != 1:
        raise _MisfitError("node 1, the root, must be on level 1")
    _within("the source of an edge", sources, 1, len(levels))
    _within("the target of an edge", targets, 0, len(levels))
    level_of = [len(word) + 1, *levels]
    for edge, (source, target) in enumerate(zip(sources, targets, strict=True), 1):
        if not 1 <= level_of[source] <= len(word):
            raise _MisfitError(
                f"edge {edge} leaves level {level_of[source]}, which has no variable"
            )
        if level_of[source] + 1 != level_of[target]:
            raise _MisfitError(
                f"edge {edge} goes from level {level_of[source]} to level {level_of[target]}, "
                "but must go down by one"
            )


def _mdd(word: Ints, levels: Ints, sources: Ints, labels: Sets, targets: Ints, *_: int) -> None:
    _diagram(word, levels, sources, labels, targets)
    spans = sorted(
        (source, low, high, edge)
        for edge, (source, label) in enumerate(zip(sources, labels, strict=True), 1)
        for low, high in label.ranges
    )
    for (node, _low, high, edge), (next_node, low, _high, next_edge) in pairwise(spans):
        if node == next_node and low <= high:
            raise _MisfitError(
                f"edges {edge} and {next_edge} both leave node {node} on the value {low}; "
                "make the labels disjoint, or use `mdd_nondet`"
            )


def _cost_mdd(
    word: Ints, levels: Ints, sources: Ints, labels: Sets, costs: Ints, targets: Ints, *_: int
) -> None:
    _same_length("edges", len(sources), costs=costs)
    _mdd(word, levels, sources, labels, targets)


_CHEAP_RULES: dict[str, Callable[..., None]] = {
    "int_lin_eq": _linear,
    "int_lin_ne": _linear,
    "int_lin_le": _linear,
    "bool_lin_eq": _linear,
    "bool_lin_le": _linear,
    "array_int_minimum": _extremum,
    "array_int_maximum": _extremum,
    "mddsat_global_cardinality": _cardinality,
    "mddsat_global_cardinality_low_up": _cardinality_bounds,
    **dict.fromkeys(("mddsat_cumulative", "mddsat_disjunctive", "mddsat_diffn"), _tasks),
    "mddsat_sliding_sum": _sliding_sum,
    "mddsat_table_int": _table,
    "mddsat_table_bool": _table,
}

# These read whole arrays, and of the variables only how many there are.
_COSTLY_RULES: dict[str, Callable[..., None]] = {
    "mddsat_regular": _regular,
    "mddsat_regular_nfa": _regular_nfa,
    "mddsat_cost_regular": _cost_regular,
    "mddsat_mdd": _mdd,
    "mddsat_mdd_nondet": _diagram,
    "mddsat_cost_mdd": _cost_mdd,
}


def has_rule(predicate: str) -> bool:
    base = base_name(predicate)
    return base in _CHEAP_RULES or base in _COSTLY_RULES


def is_linear(predicate: str) -> bool:
    """Whether its one rule is that there is a coefficient for each variable."""
    return _CHEAP_RULES.get(base_name(predicate)) is _linear


class Validator:
    """Applies the rules, a costly one only once to arrays that several constraints share."""

    def __init__(self) -> None:
        # Each constraint is kept so that the arrays whose identities its key holds stay alive.
        self._passed: dict[tuple[object, ...], Constraint] = {}

    def validate(self, constraint: Constraint, like: str = "") -> None:
        """A float builtin is held to the rule of the integer one that it is `like`."""
        base = base_name(like or constraint.predicate)
        try:
            if base in _CHEAP_RULES:
                _CHEAP_RULES[base](*constraint.arguments)
            elif base in _COSTLY_RULES:
                self._validate_once(base, constraint)
        except _MisfitError as misfit:
            raise InputError(constraint.line, f"in `{constraint.predicate}`, {misfit}.") from None

    def _validate_once(self, base: str, constraint: Constraint) -> None:
        word, *others = constraint.arguments
        key = (
            base,
            len(word),
            *(
                id(argument) if isinstance(argument, tuple) else argument
                for argument, kind in zip(others, SIGNATURES[base][1:], strict=False)
                if kind is not Kind.VAR_INT
            ),
        )
        if key not in self._passed:
            _COSTLY_RULES[base](*constraint.arguments)
            self._passed[key] = constraint
