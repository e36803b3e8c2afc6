"""The rule that lowers each predicate. A family of rules is imported only if a model needs it.

A relation's rule is called as `post(context, holds, fails, *arguments)`. The literal `holds`
implies the relation, and `fails` its negation: they are TRUE and FALSE for a plain call, `b` and
`-b` for a reified one, and `b` and FALSE for a half-reified one. Any other rule is called as
`post(context, *arguments)`. `bool2int` has none, because it is always a view.
"""

from collections.abc import Callable
from functools import partial

from fzn_backend.lowering.unary import DIFFERENCES, SUMS
from fzn_backend.signatures import SIGNATURES, base_name

_Posts = dict[str, Callable[..., None]]

Rule = tuple[Callable[..., None], int | None, bool]
"""The function, a relation's arity without its controlling Boolean, and whether it is `_imp`."""


def _sums_and_logic() -> _Posts:
    from fzn_backend.lowering import linear, logic

    return {
        **{name: partial(linear.difference, *pair) for name, pair in DIFFERENCES.items()},
        **{name: partial(linear.weighted_sum, relation) for name, relation in SUMS.items()},
        "set_in": linear.set_in,
        "bool_lin_eq": linear.sum_equals,
        "bool_lin_le": partial(linear.weighted_sum, "<="),
        "bool_eq": logic.agree,
        "bool_not": logic.differ,
        "bool_xor": logic.differ,
        "bool_le": logic.implies,
        "bool_lt": logic.less,
        "bool_and": logic.both,
        "bool_or": logic.either,
        "bool_clause": logic.clause,
        "array_bool_and": logic.all_of,
        "array_bool_or": logic.any_of,
        "array_bool_xor": logic.odd,
        "int_plus": linear.plus,
    }


def _selection() -> _Posts:
    from fzn_backend.lowering import selection

    return {
        "int_abs": selection.absolute,
        "int_min": partial(selection.extremum, -1),
        "int_max": partial(selection.extremum, 1),
        "array_int_minimum": partial(selection.array_extremum, -1),
        "array_int_maximum": partial(selection.array_extremum, 1),
        "array_int_element": selection.lookup,
        "array_bool_element": selection.lookup,
        "array_var_int_element": selection.element,
        "array_var_bool_element": selection.element,
    }


def _arithmetic() -> _Posts:
    from fzn_backend.lowering import arithmetic

    return {
        "int_times": arithmetic.times,
        "int_div": arithmetic.divide,
        "int_mod": arithmetic.modulo,
        "int_pow": arithmetic.power,
        "int_pow_fixed": arithmetic.fixed_power,
    }


def _globals() -> _Posts:
    from fzn_backend.lowering import counting, global_constraints

    return {
        "mddsat_all_different": counting.all_different,
        "mddsat_circuit": partial(global_constraints.circuit, False),
        "mddsat_subcircuit": partial(global_constraints.circuit, True),
        "mddsat_cumulative": global_constraints.cumulative,
        "mddsat_disjunctive": global_constraints.no_overlap,
        "mddsat_diffn": global_constraints.no_overlap,
        "mddsat_count_eq": partial(counting.count, "=="),
        "mddsat_count_at_most": partial(counting.count, "<="),
        "mddsat_count_at_least": partial(counting.count, ">="),
        "mddsat_global_cardinality": counting.cardinality,
        "mddsat_global_cardinality_low_up": counting.bounded_cardinality,
    }


def _diagrams() -> _Posts:
    from fzn_backend.lowering.diagram_forms import FORMS
    from fzn_backend.lowering.diagrams import diagram, sliding_sum

    return {
        **{name: partial(diagram, form) for name, form in FORMS.items()},
        "mddsat_sliding_sum": sliding_sum,
    }


class _Rules(dict[str, Rule]):
    def __missing__(self, predicate: str) -> Rule:
        base = base_name(predicate)
        families = (
            (_globals, _diagrams) if is_own(base) else (_sums_and_logic, _selection, _arithmetic)
        )
        post = next(posts[base] for family in families if base in (posts := family()))
        implied = SIGNATURES.get(base + "_imp")
        rule = (post, None if implied is None else len(implied) - 1, predicate.endswith("_imp"))
        self[predicate] = rule
        return rule


def is_own(predicate: str) -> bool:
    """Whether it comes from mddsat's library, and is no builtin of FlatZinc."""
    return predicate.startswith("mddsat_")


RULES = _Rules()
