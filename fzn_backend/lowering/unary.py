"""Comparisons of one variable with constants: they narrow its domain or define a Boolean."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from cp_solver.atoms import INTEGERS, Relation, values_satisfying
from decision_diagrams import ValueSet
from fzn_backend.lowering.aliases import Aliases, Origins
from fzn_backend.model import Constraint

Definition = tuple[int, ValueSet, int, int]
"""A root, values, a sign and an origin: the Boolean is `root in values`, or for -1 its negation."""

_Membership = tuple[int, ValueSet] | None

# The relation of `left - right` to a constant.
DIFFERENCES: dict[str, tuple[Relation, int]] = {
    "int_eq": ("==", 0),
    "int_ne": ("!=", 0),
    "int_le": ("<=", 0),
    "int_lt": ("<=", -1),
    "int_ge": (">=", 0),
    "int_gt": (">=", 1),
}
SUMS: dict[str, Relation] = {"int_lin_eq": "==", "int_lin_ne": "!=", "int_lin_le": "<="}


def _difference(relation: Relation, gap: int, aliases: Aliases, call: Sequence[Any]) -> _Membership:
    if (value := aliases.values[aliases.roots[call[1]]]) is not None:
        return call[0], values_satisfying(1, relation, gap + value)
    if (value := aliases.values[aliases.roots[call[0]]]) is not None:
        return call[1], values_satisfying(-1, relation, gap - value)
    return None


def _one_term(relation: Relation, _: Aliases, call: Sequence[Any]) -> _Membership:
    if len(call[1]) != 1:
        return None
    return call[1][0], values_satisfying(call[0][0], relation, call[2])


def _set_in(_: Aliases, call: Sequence[Any]) -> _Membership:
    return call[0], call[1]


_READERS: dict[str, Callable[[Aliases, Sequence[Any]], _Membership]] = {
    **{name: partial(_difference, *comparison) for name, comparison in DIFFERENCES.items()},
    **{name: partial(_one_term, relation) for name, relation in SUMS.items()},
    "bool_eq": partial(_difference, "==", 0),
    "bool_not": partial(_difference, "!=", 0),
    "bool_le": partial(_difference, "<=", 0),
    "bool_lt": partial(_difference, "<=", -1),
    "set_in": _set_in,
}


def absorb_unary(
    constraints: Sequence[Constraint], origins: Origins, aliases: Aliases, absorbed: set[int]
) -> dict[int, Definition]:
    """Narrow domains, and return a definition for each Boolean root that has one.

    Of two definitions of one Boolean, the second stays a constraint. So does every `_imp` form.
    """
    for name, read in _READERS.items():
        for origin in origins.get(name, ()):
            if origin not in absorbed and (found := read(aliases, constraints[origin].arguments)):
                aliases.narrow(*found, origin)
                absorbed.add(origin)

    definitions: dict[int, Definition] = {}
    roots, fixed = aliases.roots, aliases.values
    for name, read in _READERS.items():
        for origin in origins.get(name + "_reif", ()):
            arguments = constraints[origin].arguments
            if not (found := read(aliases, arguments)):
                continue
            variable, values = found
            control = roots[arguments[-1]]
            if (truth := fixed[control]) is None:
                if (root := roots[variable]) < 0:
                    root, values = aliases.on_root(variable, values)
                control, sign = (control, 1) if control >= 0 else (~control, -1)
                if control not in definitions:
                    definitions[control] = (root, values, sign, origin)
            else:
                aliases.narrow(variable, values if truth else INTEGERS - values, origin)
                absorbed.add(origin)
    return definitions
