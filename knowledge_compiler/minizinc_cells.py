"""The variables of a MiniZinc model as its author declared them, in cells that hold one value.

FlatZinc's own outputs will not do. Sets, optional values and records are taken apart under
generated names, and a variable that is fixed or has a definition is left to the output model. So an
extra file lists the integer and the Boolean cells in two arrays, and the shapes as constants among
the integers. An array of floats is scaled by one factor, so each variable's floats have their own.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from cp_solver.atoms import BOOLEAN, INTEGERS
from decision_diagrams import ValueSet
from fzn_backend import model as flat
from knowledge_compiler.network import Network
from knowledge_compiler.output_item.cells import Place
from knowledge_compiler.variables import Variable

Type = Mapping[str, Any]
"""As `minizinc --model-types-only` describes it."""
Members = Mapping[str, tuple[str, ...]]
"""Of each enum, in order."""

_INTEGERS, _BOOLEANS, _FLOATS = "mddsat_integers", "mddsat_booleans", "mddsat_floats"
LISTING_MARK = "mddsat listing"
"""The extra file prints its arrays between two of these."""
_FUNCTIONS = """
function array [int] of int: mddsat_ends(set of int: s) =
  if card(s) = 0 then [1, 0] else [min(s), max(s)] endif;
function array [int] of int: mddsat_elements(var set of int: s) = [card(ub(s))] ++ [e | e in ub(s)];
function array [int] of var int: mddsat_plain(array [int] of var int: xs) = xs;
function array [int] of var float: mddsat_if_open(var float: x) =
  if is_fixed(x) then [] else [x] endif;
function var int: mddsat_deopt(var opt int: x) =
  if is_fixed(x) then if absent(fix(x)) then 0 else deopt(fix(x)) endif else deopt(x) endif;
function var bool: mddsat_deopt(var opt bool: x) :: promise_total =
  if is_fixed(x) then if absent(fix(x)) then false else deopt(fix(x)) endif else deopt(x) endif;
"""


def quoted_name(name: str) -> str:
    return f"'{name}'"


def index_sets(rank: int) -> list[str]:
    """The functions that give the indices on each axis of an array."""
    return [f"index_set_{n}of{rank}" for n in range(1, rank + 1)] if rank > 1 else ["index_set"]


def is_countable(kind: Type) -> bool:
    """Whether it is made of integers, Booleans, floats or sets of integers, or has fields."""
    if _fields(kind):
        return True
    if kind["type"] == "float":
        return not kind.get("set") and not kind.get("optional")
    return kind["type"] == "int" or (kind["type"] == "bool" and not kind.get("set"))


def enums_in(kind: Type) -> Iterator[str]:
    yield from {kind.get("enum_type", "int"), *kind.get("dims", ())} - {"int"}
    for _, field in _fields(kind):
        yield from enums_in(field)


def _fields(kind: Type) -> Sequence[tuple[str, Type]]:
    fields = kind.get("field_types", {})
    if isinstance(fields, Mapping):
        return list(fields.items())
    return [(str(number), field) for number, field in enumerate(fields, 1)]


def _item_type(kind: Type) -> Type:
    return {key: value for key, value in kind.items() if key not in ("dim", "dims")}


def listing(types: Mapping[str, Type], *, has_enum2int: bool) -> str:
    """The extra file, for the variables of these names and types."""
    # Where this function exists, MiniZinc warns of an enum that is used as an integer without it.
    to_int = "enum2int" if has_enum2int else ""
    lists = [_lists(quoted_name(name), kind, to_int) for name, kind in types.items()]
    text = _FUNCTIONS
    arrays = [
        (_INTEGERS, "int", _joined([each[0] for each in lists])),
        (_BOOLEANS, "bool", _joined([each[1] for each in lists])),
        *((f"{_FLOATS}{n}", "float", each[2]) for n, each in enumerate(lists) if each[2] != "[]"),
    ]
    for name, base, cells in arrays:
        items = _joined([f"[{name}_mark]", cells])
        # The mark keeps the array from being fixed, and `let` from being left to the output model.
        text += f"var {'bool' if base == 'bool' else '0..1'}: {name}_mark;\n"
        text += f"array [int] of var {base}: {name} = let {{ int: mddsat_n = 0; }} in {items};\n"
    shown = ", ".join(f"show({name})" for name, _, _ in arrays)
    return f'{text}output ["{LISTING_MARK}", {shown}, "{LISTING_MARK}"];\n'


def _joined(lists: Sequence[str]) -> str:
    """As a balanced tree, since MiniZinc recurses over `++`."""
    lists = [each for each in lists if each != "[]"]
    if len(lists) <= 1:
        return lists[0] if lists else "[]"
    half = len(lists) // 2
    return f"({_joined(lists[:half])} ++ {_joined(lists[half:])})"


def _lists(term: str, kind: Type, to_int: str, depth: int = 0) -> tuple[str, ...]:
    """A term's integers, Booleans and floats, in the order in which `_Reader` takes them."""
    if rank := kind.get("dim", 0):
        item, cell = f"mddsat_item{depth}", f"mddsat_cell{depth}"
        integers, *others = (
            each if each == "[]" else f"[{cell} | {item} in array1d({term}), {cell} in {each}]"
            for each in _lists(item, _item_type(kind), to_int, depth + 1)
        )
        ends = [f"mddsat_ends({to_int}({axis}({term})))" for axis in index_sets(rank)]
        return _joined([*ends, integers]), *others
    if fields := _fields(kind):
        parts = [
            _lists(f"({term}).{_label(label)}", field, to_int, depth) for label, field in fields
        ]
        return tuple(map(_joined, zip(*parts, strict=True)))
    if not is_countable(kind):
        return f"[bool2int(is_fixed({term}))]" if _may_vary(kind) else "[]", "[]", "[]"
    if kind["type"] == "float":
        return f"[bool2int(is_fixed({term}))]", "[]", f"mddsat_if_open({term})"
    term = f"{to_int}({term})" if "enum_type" in kind else term
    if kind.get("set"):
        return f"mddsat_elements({term})", f"mddsat_among({term}, ub({term}))", "[]"
    occurs, value = "[]", f"mddsat_plain([{term}])" if "enum_type" in kind else f"[{term}]"
    if kind.get("optional"):
        occurs, value = f"[occurs({term})]", f"[mddsat_deopt({term})]"
    if kind["type"] == "bool":
        return "[]", _joined([occurs, value]), "[]"
    return value, occurs, "[]"


def _may_vary(kind: Type) -> bool:
    return kind["type"] in ("float", "bool")


def _label(label: str) -> str:
    return label if label.isdigit() else quoted_name(label)


class Cells(NamedTuple):
    network: Network  # over all cells that can be counted
    places: Sequence[Place]  # of the network's variables
    uncountable: Mapping[Place, str]  # optional floats and sets of Booleans that vary, by name


def listed_cells(model: flat.Model, types: Mapping[str, Type], members: Members) -> Cells | None:
    """Of a model that was flattened with `listing(types)`, or None if the arrays are not in it."""
    arrays = _arrays_by_mark(model)
    integers, booleans = (arrays.get(f"{name}_mark") for name in (_INTEGERS, _BOOLEANS))
    if integers is None or booleans is None:
        is_refuted = not any(variable.name for variable in model.variables)
        return Cells(Network(model, [], []), [], {}) if is_refuted else None
    rests = iter(integers.variables[1:]), iter(booleans.variables[1:])
    reader = _Reader(model, *rests, members)
    for number, (name, kind) in enumerate(types.items()):
        floats = arrays.get(f"{_FLOATS}{number}_mark")
        reader.floats = _scaled_cells(floats) if floats else iter(())
        reader.read(_Name(name, name, (name,)), kind)
    is_aligned = all(next(rest, None) is None for rest in rests)
    return reader.finish() if is_aligned else None


def _arrays_by_mark(model: flat.Model) -> dict[str, flat.Output]:
    """MiniZinc may rename an array, so the name of its first item tells which it is."""
    names = [variable.name for variable in model.variables]
    if any(output.scale for output in model.outputs):
        # Among floats the mark is scaled, and an equation ties its multiple to it.
        for predicate, arguments, _, _ in model.constraints:
            if predicate == "int_lin_eq" and len(arguments[1]) == 2:
                mark, multiple = sorted(arguments[1])
                if names[mark].startswith(_FLOATS):
                    names[multiple] = names[mark]
    return {
        names[output.variables[0]]: output
        for output in model.outputs
        if output.dimensions and output.variables
    }


def _scaled_cells(floats: flat.Output) -> Iterator[tuple[str, int]]:
    """The integer of each float, and the factor that goes before its name, as in `4*rate`."""
    factor = "".join(floats.name.rpartition("*")[:2])
    return ((factor, index) for index in floats.variables[1:])


class _Name(NamedTuple):
    spelt: str
    numbered: str  # with numbers for the members of enums
    place: Place

    def within(self, before: str, after: str) -> "_Name":
        return _Name(before + self.spelt + after, before + self.numbered + after, self.place)

    def field(self, label: str) -> "_Name":
        return self.within("", f".{label}")._replace(place=(*self.place, label))

    def at(self, cell: Sequence[int], enums: Sequence[tuple[str, ...]]) -> "_Name":
        words = [
            enum[i - 1] if 0 < i <= len(enum) else str(i)
            for i, enum in zip(cell, enums, strict=True)
        ]
        spelt, numbered = (f"[{','.join(map(str, part))}]" for part in (words, cell))
        return _Name(self.spelt + spelt, self.numbered + numbered, (*self.place, *cell))


class _Reader:
    def __init__(
        self, model: flat.Model, integers: Iterator[int], booleans: Iterator[int], members: Members
    ) -> None:
        self._model = model
        self._integers, self._booleans = integers, booleans
        self.floats: Iterator[tuple[str, int]] = iter(())
        self._members = members
        self._declared = list(model.variables)
        self._constraints = list(model.constraints)
        self._variables: list[Variable] = []
        self._indices: list[int] = []
        self._places: list[Place] = []
        self._uncountable: dict[Place, str] = {}

    def read(self, name: _Name, kind: Type) -> None:
        members = self._members.get(kind.get("enum_type", ""), ())
        if rank := kind.get("dim", 0):
            ranges = [range(self._constant(), self._constant() + 1) for _ in range(rank)]
            dims = kind["dims"] if len(kind.get("dims", ())) == rank else ["int"] * rank
            enums, item = [self._members.get(enum, ()) for enum in dims], _item_type(kind)
            for cell in product(*ranges) if all(ranges) else ():
                self.read(name.at(cell, enums), item)
        elif fields := _fields(kind):
            for label, field in fields:
                self.read(name.field(label), field)
        elif kind["type"] == "int" and kind.get("set"):
            self._read_set(name, members)
        elif is_countable(kind) and kind["type"] == "float":
            self._read_float(name)
        elif is_countable(kind):
            occurs = next(self._booleans) if kind.get("optional") else None
            is_boolean = kind["type"] == "bool"
            value = next(self._booleans if is_boolean else self._integers)
            self._show(name, value, occurs, is_boolean=is_boolean, members=members)
        elif _may_vary(kind) and not self._constant():
            self._uncountable[name.place] = name.spelt

    def finish(self) -> Cells:
        model = self._model._replace(variables=self._declared, constraints=self._constraints)
        network = Network(model, self._variables, self._indices)
        return Cells(network, self._places, self._uncountable)

    def _read_float(self, name: _Name) -> None:
        if self._constant():  # it is fixed
            return
        if (scaled := next(self.floats, None)) is None:
            self._uncountable[name.place] = name.spelt
        else:
            self._show(name.within(scaled[0], ""), scaled[1], None, is_boolean=False)

    def _read_set(self, name: _Name, members: tuple[str, ...]) -> None:
        cells = {self._constant(): next(self._booleans) for _ in range(self._constant())}
        for element in sorted({*cells, *range(1, len(members) + 1)}):
            index = cells[element] if element in cells else self._declare("", ValueSet([0]))
            self._show(name.at([element], [members]), index, None, is_boolean=True)

    def _constant(self) -> int:
        domain = self._declared[next(self._integers)].domain
        assert domain is not None
        return domain.min

    def _show(
        self,
        name: _Name,
        index: int,
        occurs: int | None,
        *,
        is_boolean: bool,
        members: tuple[str, ...] = (),
    ) -> None:
        domain = BOOLEAN if is_boolean else self._declared[index].domain
        if occurs is not None and domain is None:  # no number is known to be free for `<>`
            self._show(name.within("occurs(", ")"), occurs, None, is_boolean=True)
            name, occurs = name.within("deopt(", ")"), None
        alias = "" if name.spelt == name.numbered else name.numbered
        domain = INTEGERS if domain is None else domain
        variable = Variable(name.spelt, domain, is_boolean, members, alias)
        if occurs is not None:
            variable, index = self._joined(variable, index, occurs)
        self._variables.append(variable)
        self._indices.append(index)
        self._places.append(name.place)

    def _joined(self, variable: Variable, value: int, occurs: int) -> tuple[Variable, int]:
        """An optional variable in one. Its parts stay hidden, so an absent value counts once."""
        absent = variable.domain.min - 1 if variable.domain else 0
        domain = variable.domain | ValueSet([absent])
        whole, nothing = self._declare(variable.name, domain), self._declare("", ValueSet([absent]))
        self._constraints += [
            flat.Constraint("int_ne_reif", (whole, nothing, occurs), (), 0),
            flat.Constraint("int_eq_imp", (whole, value, occurs), (), 0),
        ]
        return variable._replace(domain=domain, absent=absent), whole

    def _declare(self, name: str, domain: ValueSet) -> int:
        self._declared.append(flat.Variable(name, domain, False, 0))
        return len(self._declared) - 1
