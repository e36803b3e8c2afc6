"""Every predicate that the front end accepts, with the kinds of its arguments."""

from enum import Enum


class Kind(Enum):
    """The type of an argument, under its FlatZinc name. The scanner relies on this order."""

    INT = "int"
    BOOL = "bool"
    SET = "set of int"
    VAR_INT = "var int"
    VAR_BOOL = "var bool"
    INT_ARRAY = "array of int"
    BOOL_ARRAY = "array of bool"
    SET_ARRAY = "array of set of int"
    VAR_INT_ARRAY = "array of var int"
    VAR_BOOL_ARRAY = "array of var bool"


Signature = tuple[Kind, ...]

_INT, _SET, _X, _B = Kind.INT, Kind.SET, Kind.VAR_INT, Kind.VAR_BOOL
_INTS, _BOOLS, _SETS = Kind.INT_ARRAY, Kind.BOOL_ARRAY, Kind.SET_ARRAY
_XS, _BS = Kind.VAR_INT_ARRAY, Kind.VAR_BOOL_ARRAY

# Each of these also has the forms `_reif` and `_imp`, with one more Boolean at the end.
_RELATIONS: dict[str, Signature] = {
    "int_eq": (_X, _X),
    "int_ne": (_X, _X),
    "int_le": (_X, _X),
    "int_lt": (_X, _X),
    "int_ge": (_X, _X),
    "int_gt": (_X, _X),
    "int_lin_eq": (_INTS, _XS, _INT),
    "int_lin_ne": (_INTS, _XS, _INT),
    "int_lin_le": (_INTS, _XS, _INT),
    "set_in": (_X, _SET),
    "bool_eq": (_B, _B),
    "bool_le": (_B, _B),
    "bool_lt": (_B, _B),
    "bool_not": (_B, _B),
    "bool_clause": (_BS, _BS),
    "bool_lin_eq": (_INTS, _BS, _X),
    "bool_lin_le": (_INTS, _BS, _INT),
    "array_bool_xor": (_BS,),
    "mddsat_regular": (_XS, _INT, _INT, _INT, _INTS, _INT, _SET),
    "mddsat_regular_nfa": (_XS, _INT, _INT, _INT, _SETS, _INT, _SET),
    "mddsat_table_int": (_XS, _INTS),
    "mddsat_table_bool": (_BS, _BOOLS),
    "mddsat_mdd": (_XS, _INTS, _INTS, _SETS, _INTS),
    "mddsat_mdd_nondet": (_XS, _INTS, _INTS, _SETS, _INTS),
    "mddsat_cost_mdd": (_XS, _INTS, _INTS, _SETS, _INTS, _INTS, _X),
    "mddsat_cost_regular": (_XS, _INT, _INT, _INTS, _INT, _SET, _INTS, _X),
    "mddsat_sliding_sum": (_INT, _INT, _INT, _XS),
}

# The last argument of these is already their truth value. The form `_imp` has the same arguments.
_CONNECTIVES: dict[str, Signature] = {
    "bool_and": (_B, _B, _B),
    "bool_or": (_B, _B, _B),
    "bool_xor": (_B, _B, _B),
    "array_bool_and": (_BS, _B),
    "array_bool_or": (_BS, _B),
}

_PLAIN_ONLY: dict[str, Signature] = {
    "bool2int": (_B, _X),
    "int_abs": (_X, _X),
    "int_plus": (_X, _X, _X),
    "int_times": (_X, _X, _X),
    "int_div": (_X, _X, _X),
    "int_mod": (_X, _X, _X),
    "int_pow": (_X, _X, _X),
    "int_pow_fixed": (_X, _INT, _X),
    "int_min": (_X, _X, _X),
    "int_max": (_X, _X, _X),
    "array_int_minimum": (_X, _XS),
    "array_int_maximum": (_X, _XS),
    "array_int_element": (_X, _INTS, _X),
    "array_bool_element": (_X, _BOOLS, _B),
    "array_var_int_element": (_X, _XS, _X),
    "array_var_bool_element": (_X, _BS, _B),
    "mddsat_all_different": (_XS,),
    "mddsat_circuit": (_XS, _INT),
    "mddsat_subcircuit": (_XS, _INT),
    "mddsat_cumulative": (_XS, _XS, _XS, _X, _BS),
    "mddsat_disjunctive": (_XS, _XS, _BS),
    "mddsat_diffn": (_XS, _XS, _XS, _XS, _BS),
    "mddsat_count_eq": (_XS, _X, _X),
    "mddsat_count_at_most": (_XS, _X, _X),
    "mddsat_count_at_least": (_XS, _X, _X),
    "mddsat_global_cardinality": (_XS, _INTS, _XS),
    "mddsat_global_cardinality_low_up": (_XS, _INTS, _INTS, _INTS),
}

SIGNATURES: dict[str, Signature] = {
    **_PLAIN_ONLY,
    **{name + form: kinds for name, kinds in _CONNECTIVES.items() for form in ("", "_imp")},
    **_RELATIONS,
    **{
        name + form: (*kinds, _B)
        for name, kinds in _RELATIONS.items()
        for form in ("_reif", "_imp")
    },
}

SHORT_SIGNATURES: dict[str, Signature] = {"bool_xor": (_B, _B)}
"""Connectives that may also come without their truth value, which is then true."""


def base_name(predicate: str) -> str:
    """The predicate's name without `_reif` or `_imp`."""
    return predicate.removesuffix("_reif").removesuffix("_imp")
