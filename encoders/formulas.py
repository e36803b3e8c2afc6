"""Circuits of "and", "or" and "not" as clauses, with a variable for each gate."""

import reprlib
from collections.abc import Iterator
from typing import Any

from encoders.cnf import Clause, Cnf, Numbering, look_up

_Gate = tuple[Any, ...]

# The values of the root that its clauses must justify. Each gate passes them on to its operands.
_POLARITIES = {"tseitin": (1, -1), "plaisted-greenbaum": (1,)}


def encode_formula(formula: int | _Gate, encoding: str = "tseitin", *, top: int) -> Cnf:
    """Clauses that say that a formula holds, by "tseitin" or "plaisted-greenbaum".

    A formula is a literal, `("not", f)`, `("and", f, ...)` or `("or", f, ...)`. A tuple that is
    used in several places is encoded once. Tseitin's variables equal their gates, so the number of
    models is kept. Plaisted and Greenbaum's have only the implications that the root needs.

    >>> formula = ("or", ("and", 1, -2), ("not", 3))
    >>> encode_formula(formula, "plaisted-greenbaum", top=3).clauses
    [[5], [-5, 4, -3], [-4, 1], [-4, -2]]
    >>> len(encode_formula(formula, "tseitin", top=3).clauses)
    7
    """
    polarities = look_up(_POLARITIES, encoding, "formula")
    gates = list(_operands_first(formula))
    parts = [formula, *(operand for gate in gates for operand in gate[1:])]
    numbering = Numbering(top, (part for part in parts if isinstance(part, int)))
    # Gates are told apart by identity, since to hash a tuple is to walk all its paths.
    literals: dict[int, int] = {}

    def literal(part: int | _Gate) -> int:
        return part if isinstance(part, int) else literals[id(part)]

    for gate in gates:
        literals[id(gate)] = -literal(gate[1]) if gate[0] == "not" else numbering.one()
    clauses = [[literal(formula)]]
    needed = {sign * literal(formula) for sign in polarities}
    for gate in reversed(gates):
        for sign in (1, -1):
            if gate[0] != "not" and sign * literal(gate) in needed:
                operands = [sign * literal(operand) for operand in gate[1:]]
                is_conjunction = (gate[0] == "and") == (sign == 1)
                clauses += _implies(sign * literal(gate), operands, all_of=is_conjunction)
                needed.update(operands)
    return numbering.finish(clauses)


def _implies(premise: int, operands: list[int], *, all_of: bool) -> list[Clause]:
    return [[-premise, operand] for operand in operands] if all_of else [[-premise, *operands]]


def _operands_first(formula: int | _Gate) -> Iterator[_Gate]:
    """Each gate once, without recursion."""
    seen = set()
    stack = [(formula, False)]
    while stack:
        part, is_expanded = stack.pop()
        if isinstance(part, int) and not isinstance(part, bool):
            continue
        gate = _checked(part)
        if is_expanded:
            yield gate
        elif id(gate) not in seen:
            seen.add(id(gate))
            stack.append((gate, True))
            stack += ((operand, False) for operand in reversed(gate[1:]))


def _checked(part: object) -> _Gate:
    match part:
        case tuple(("and" | "or", *_) | ("not", _)):
            return part
    forms = 'a literal, ("not", f), ("and", f, ...) or ("or", f, ...)'
    raise ValueError(f"{reprlib.repr(part)} is not {forms}")
