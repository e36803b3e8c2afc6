"""The growing parts of a `Problem`."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, repeat
from operator import is_, is_not

from cp_solver.atoms import (
    BOOLEAN,
    FALSE,
    ONE,
    TRUE,
    Atom,
    Ranges,
    Relation,
    Terms,
    normal_form,
    values_satisfying,
)
from cp_solver.constraints.clause import Clause
from cp_solver.constraints.kind import NO_ORIGIN, Constraint
from cp_solver.constraints.linear import Linear
from decision_diagrams import ValueSet

# The generated constructor of a named tuple is a Python function, at twice the cost of this.
_new = tuple.__new__

_Form = tuple[int, ValueSet, dict[int, int], object]


class Builder:
    """Interns atoms and constants, and drops constraints that hold trivially."""

    def __init__(self) -> None:
        self.domains = [ONE]
        self.atoms = [Atom(0, ONE), Atom(0, ONE)]
        self.indicators: dict[int, int] = {}
        self.constraints: list[Constraint] = []
        self.origin = NO_ORIGIN
        self._constants: dict[int, int] = {}
        self._variable_of: dict[int, int] = {}
        self._literal_of: dict[int, int] = {}
        # A form is a sign, the atom's values and the literals that have them, by variable. It is
        # found by the identity of a domain and a set, which the entry keeps alive.
        self._forms: dict[tuple[int, int], _Form] = {}
        self._atoms_with: dict[Ranges, tuple[ValueSet, dict[int, int]]] = {}

    def resume(
        self, domains: Sequence[ValueSet], atoms: Sequence[Atom], indicators: Mapping[int, int]
    ) -> None:
        """Start an empty builder from the variables and atoms of a finished problem."""
        self.domains, self.atoms, self.indicators = list(domains), list(atoms), dict(indicators)
        self._literal_of = dict(indicators)
        for literal, (variable, values) in enumerate(atoms[2:], 2):
            if values is ONE and domains[variable] is BOOLEAN:
                self._literal_of[variable] = literal
            elif values:
                self._atoms_with.setdefault(values.ranges, (values, {}))[1][variable] = literal
        self._variable_of = {literal: variable for variable, literal in self._literal_of.items()}

    def new_variable(self, domain: ValueSet) -> int:
        self.domains.append(domain)
        return len(self.domains) - 1

    def new_literal(self) -> int:
        variable, literal = len(self.domains), len(self.atoms)
        self.domains.append(BOOLEAN)
        self.atoms.append(_new(Atom, (variable, ONE)))
        self._variable_of[literal] = variable
        self._literal_of[variable] = literal
        return literal

    def new_unknowns(self, domains: Sequence[ValueSet]) -> tuple[Iterable[int], Iterable[int]]:
        """A literal for each domain that is `BOOLEAN`, and a variable for each other, in order.

        Returns the variables of the other domains, and the literals.
        """
        numbers = range(len(self.domains), len(self.domains) + len(domains))
        booleans = list(compress(numbers, map(is_, domains, repeat(BOOLEAN))))
        literals = list(range(len(self.atoms), len(self.atoms) + len(booleans)))
        self.domains += domains
        self.atoms += map(_new, repeat(Atom), zip(booleans, repeat(ONE)))
        self._variable_of.update(zip(literals, booleans, strict=True))
        self._literal_of.update(zip(booleans, literals, strict=True))
        return compress(numbers, map(is_not, domains, repeat(BOOLEAN))), literals

    def constant(self, value: int) -> int:
        """The variable that has only this value."""
        if value not in self._constants:
            self._constants[value] = self.new_variable(ValueSet.interval(value, value))
        return self._constants[value]

    def variable_of(self, literal: int) -> int:
        """A 0..1 variable that equals the literal."""
        if literal in self._variable_of:
            return self._variable_of[literal]
        if abs(literal) == TRUE:
            return self.constant(int(literal == TRUE))
        variable = self._variable_of[literal] = self.new_variable(BOOLEAN)
        self.indicators[variable] = self._literal_of[variable] = literal
        return variable

    def member(self, variable: int, values: ValueSet) -> int:
        """The literal `variable in values`."""
        if variable in self._literal_of:
            return literal_within(self._literal_of[variable], values)
        domain = self.domains[variable]
        form = self._forms.get((id(domain), id(values))) or self._new_form(domain, values)
        sign, values, literals, _ = form
        if variable in literals:
            return sign * literals[variable]
        if not values.ranges:
            return sign
        literal = literals[variable] = len(self.atoms)
        self.atoms.append(_new(Atom, (variable, values)))
        return sign * literal

    def members(self, variables: Iterable[int], values: ValueSet) -> list[int]:
        """`member` of each, which needs no call unless an atom is new."""
        domains, forms, key, found = self.domains, self._forms, id(values), []
        last, sign, is_constant = None, TRUE, False
        literals: Mapping[int, int] = {}
        for variable in variables:
            if (domain := domains[variable]) is not last:
                form = forms.get((id(domain), key)) or self._new_form(domain, values)
                last, sign, is_constant, literals = domain, form[0], not form[1].ranges, form[2]
            if is_constant:
                found.append(sign)
            elif variable in literals:
                found.append(sign * literals[variable])
            else:
                found.append(self.member(variable, values))
        return found

    def _new_form(self, domain: ValueSet, values: ValueSet) -> _Form:
        sign, ranges = normal_form(domain, values)
        if ranges not in self._atoms_with:
            self._atoms_with[ranges] = (ValueSet.from_ranges(ranges), {})
        form = (sign, *self._atoms_with[ranges], (domain, values))
        self._forms[id(domain), id(values)] = form
        return form

    def compare(self, variable: int, relation: Relation, constant: int) -> int:
        """The literal that says the variable stands in the relation to the constant."""
        return self.member(variable, values_satisfying(1, relation, constant))

    def positions(self, variable: int, length: int) -> list[int]:
        """Confine the variable to 1..length, and give the literal of each of those values."""
        self.add_clause([self.member(variable, ValueSet.interval(1, length))])
        return [self.compare(variable, "==", value) for value in range(1, length + 1)]

    def add_clause(self, literals: Sequence[int]) -> None:
        if TRUE in literals:
            return
        if FALSE in literals:
            literals = [literal for literal in literals if literal != FALSE]
        self.constraints.append(_new(Clause, (literals, self.origin)))

    def add_linear(
        self,
        terms: Terms,
        relation: Relation,
        constant: int,
        literal_terms: Terms = (),
        condition: int = TRUE,
    ) -> None:
        """Add a half-reified linear constraint, as a clause if it has at most one term."""
        if condition == FALSE:
            return
        if len(terms) + len(literal_terms) > 1:
            fields = (terms, literal_terms, relation, constant, condition, self.origin)
            self.constraints.append(_new(Linear, fields))
            return
        if terms:
            ((coefficient, variable),) = terms
            literal = self.member(variable, values_satisfying(coefficient, relation, constant))
        else:
            coefficient, literal = literal_terms[0] if literal_terms else (0, FALSE)
            literal = literal_within(literal, values_satisfying(coefficient, relation, constant))
        self.add_clause((-condition, literal))


def literal_within(literal: int, values: ValueSet) -> int:
    """The literal that says another, counted as 1 or 0, is among the values."""
    if 1 in values:
        return TRUE if 0 in values else literal
    return -literal if 0 in values else FALSE
