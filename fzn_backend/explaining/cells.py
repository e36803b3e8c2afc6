"""Sets of numbers and of variables, written shortly and under the model's own names."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from decision_diagrams import ValueSet
from fzn_backend.model import Model, Output

_INTRODUCED = "X_INTRODUCED_"
_MOST_RANGES = 12
_MOST_PIECES = 6
_FEWEST_STEPS = 3

_Point = tuple[int, ...]


class Typing(NamedTuple):
    """The members of the enums that an output's indices and values are of. Integers have none."""

    axes: Sequence[Sequence[str]] = ()
    values: Sequence[str] = ()


def listed(pieces: Sequence[str], most: int, separator: str = ", ") -> str:
    """The pieces, with the middle left out of a list that is too long."""
    return separator.join(
        pieces if len(pieces) <= most else [*pieces[: most - 2], "...", pieces[-1]]
    )


def set_text(values: ValueSet, members: Sequence[str] = ()) -> str:
    """
    >>> [set_text(ValueSet(values)) for values in ([4], [1, 2, 3], [1, 2, 3, 7], range(5, 99, 7))]
    ['4', '1..3', '{1..3,7}', '{5,12,..,96}']
    >>> set_text(ValueSet([1, 3, 4, 5]), ["Mon", "Tue", "Wed", "Thu", "Fri"])
    '{Mon,Wed..Fri}'
    """
    pieces = [
        "..".join(members[x - 1] if 0 < x <= len(members) else str(x) for x in dict.fromkeys(ends))
        for ends in values.ranges
    ]
    if len(pieces) == 1:
        return pieces[0]
    steps = [b - a for (a, _), (b, _) in pairwise(values.ranges)]
    if values.size == len(pieces) and len(steps) >= _FEWEST_STEPS and len(set(steps)) == 1:
        return f"{{{pieces[0]},{pieces[1]},..,{pieces[-1]}}}"
    return f"{{{listed(pieces, _MOST_RANGES, ',')}}}"


def boxes(points: Iterable[_Point]) -> list[tuple[ValueSet, ...]]:
    """Products of sets that together are just the points, which have equally many coordinates.

    >>> [list(map(set_text, box)) for box in boxes([(1, 5), (1, 6), (2, 5), (2, 6), (3, 5)])]
    [['1..2', '5..6'], ['3', '5']]
    """
    rests: dict[int, list[_Point]] = {}
    for point in sorted(points):
        if not point:
            return [()]
        rests.setdefault(point[0], []).append(point[1:])
    firsts: dict[tuple[ValueSet, ...], list[int]] = {}
    for first, own in rests.items():
        for box in boxes(own):
            firsts.setdefault(box, []).append(first)
    return [(ValueSet(own), *box) for box, own in firsts.items()]


class Cells:
    """MiniZinc renames the elements of an array, so they are known by their place in the output.

    MiniZinc 2.10 also flattens and renames an output array, unless it has one index set, from 1.
    `elements` is as in `Sources`, and names those and the arrays that are not output.
    """

    def __init__(
        self, model: Model, elements: Mapping[str, tuple[str, int]], typings: Mapping[str, Typing]
    ) -> None:
        self._typings = typings
        self._variables = model.variables
        self._places: dict[int, tuple[str, _Point]] = {}
        nameless = [output for output in model.outputs if output.name.startswith(_INTRODUCED)]
        for output in model.outputs:
            if not output.name.startswith(_INTRODUCED):
                self._place(output)
        for variable, (name, _, _, _) in enumerate(model.variables):
            if name in elements:
                array, place = elements[name]
                self._places.setdefault(variable, (f"array1d({array})", (place,)))
        for number, output in enumerate(nameless, 1):
            self._place(output._replace(name=f"_output{number}"))

    def _place(self, output: Output) -> None:
        points = product(*(range(low, high + 1) for low, high in output.dimensions or ()))
        for variable, point in zip(output.variables, points, strict=True):
            self._places.setdefault(variable, (output.name, point))

    def is_own(self, variable: int) -> bool:
        """Whether the variable is known to be one that the model declares."""
        return variable in self._places

    def members(self, variables: Iterable[int]) -> Sequence[str]:
        """Those of the enum that the first known variable's values are of."""
        name = next((self._places[x][0] for x in variables if x in self._places), "")
        return self._typings.get(name, Typing()).values

    def text(self, variables: Sequence[int]) -> str:
        """As in `roster[1..25,6]`. Neither their order nor repeats are shown."""
        arrays: dict[str, set[_Point]] = {}
        fixed = 0
        for variable in variables:
            if name := self._variables[variable].name:
                name, point = self._places.get(variable, (name, ()))
                arrays.setdefault(name, set()).add(point)
            else:
                fixed += 1
        pieces = [
            self._box_text(name, box) for name, points in arrays.items() for box in boxes(points)
        ]
        pieces += [f"{fixed} fixed"] * bool(fixed)
        return pieces[0] if len(pieces) == 1 else f"[{listed(pieces, _MOST_PIECES)}]"

    def _box_text(self, name: str, box: Sequence[ValueSet]) -> str:
        axes = self._typings.get(name, Typing()).axes
        indices = map(set_text, box, axes if len(axes) == len(box) else [()] * len(box))
        return f"{name}[{','.join(indices)}]" if box else name
