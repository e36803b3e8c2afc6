"""Large models that are trivial to solve, so that their time is the time to load them."""

import random
from collections.abc import Iterable, Iterator

EMPTY_FLATZINC = "solve satisfy;\n"

_DAYS = 28
_SHIFTS = 3
# Symbol 4 is a day off. Without one between them, a shift is never followed by an earlier one.
_FORWARD_ROTATION = (1, 2, 3, 1, 0, 2, 3, 1, 0, 0, 3, 1)

_COLUMNS = 6
_COLUMN_VALUES = 20

_EDGES_PER_NODE = 10
_LAYER_VALUES = 12
_LAYER_WIDTH = 100


def _array(items: Iterable[object]) -> str:
    return f"[{','.join(map(str, items))}]"


def _output(names: list[str]) -> str:
    size = f"1..{len(names)}"
    return f"array [{size}] of var int: result :: output_array([{size}]) = {_array(names)};"


def roster_flatzinc(rows: int) -> str:
    """An automaton on each row of 28 days, and someone on each shift, as MiniZinc writes it."""
    cells = [f"{row}_{day}" for row in range(rows) for day in range(_DAYS)]
    duties = [(cell, shift) for cell in cells for shift in range(1, _SHIFTS + 1)]
    introduced = ":: var_is_introduced :: is_defined_var"
    lines = [
        f"array [1..{len(_FORWARD_ROTATION)}] of int: next = {_array(_FORWARD_ROTATION)};",
        f"array [1..{rows}] of int: minus = {_array([-1] * rows)};",
        *(f"var 1..{_SHIFTS + 1}: x{cell};" for cell in cells),
        *(f"var bool: b{cell}_{shift} {introduced};" for cell, shift in duties),
        *(f"var 0..1: i{cell}_{shift} {introduced};" for cell, shift in duties),
        _output([f"x{cell}" for cell in cells]),
        *_roster_rules(rows),
        *(f"constraint int_eq_reif(x{c},{s},b{c}_{s}):: defines_var(b{c}_{s});" for c, s in duties),
        *(f"constraint bool2int(b{c}_{s},i{c}_{s}):: defines_var(i{c}_{s});" for c, s in duties),
    ]
    return "\n".join([*lines, EMPTY_FLATZINC])


def _roster_rules(rows: int) -> Iterator[str]:
    for row in range(rows):
        word = _array(f"x{row}_{day}" for day in range(_DAYS))
        yield f"constraint mddsat_regular({word},3,1,{_SHIFTS + 1},next,1,1..3);"
    for day in range(_DAYS):
        for shift in range(1, _SHIFTS + 1):
            on_duty = _array(f"i{row}_{day}_{shift}" for row in range(rows))
            yield f"constraint int_lin_le(minus,{on_duty},-1);"


def table_flatzinc(tuples: int) -> str:
    """One table of distinct random tuples, in random order, over six variables."""
    codes = random.Random(0).sample(range(_COLUMN_VALUES**_COLUMNS), tuples)
    places = [_COLUMN_VALUES**column for column in range(_COLUMNS)]
    cells = (code // place % _COLUMN_VALUES for code in codes for place in places)
    names = [f"x{column}" for column in range(_COLUMNS)]
    lines = [
        f"array [1..{tuples * _COLUMNS}] of int: rows = {_array(cells)};",
        *(f"var 0..{_COLUMN_VALUES - 1}: {name};" for name in names),
        _output(names),
        f"constraint mddsat_table_int({_array(names)},rows);",
    ]
    return "\n".join([*lines, EMPTY_FLATZINC])


def mdd_model(edges: int) -> str:
    """A MiniZinc model of one random deterministic `mdd`; `edges` is rounded down to tens."""
    generator = random.Random(0)
    layers = _layers(edges // _EDGES_PER_NODE)
    sources, labels, targets = [], [], []
    for layer, below in zip(layers, [*layers[1:], range(1)], strict=True):
        # Dealt evenly, so that every node below can be reached.
        ends = [below[i % len(below)] for i in range(len(layer) * _EDGES_PER_NODE)]
        generator.shuffle(ends)
        targets += ends
        for node in layer:
            sources += [node] * _EDGES_PER_NODE
            labels += generator.sample(range(1, _LAYER_VALUES + 1), _EDGES_PER_NODE)
    levels = [level for level, layer in enumerate(layers, start=1) for _ in layer]
    return (
        'include "mdd.mzn";\n'
        f"array [1..{len(layers)}] of var 1..{_LAYER_VALUES}: x;\n"
        f"constraint mdd(x, {len(levels)}, {_array(levels)}, {len(sources)}, {_array(sources)},\n"
        f"  {_array(f'{{{label}}}' for label in labels)}, {_array(targets)});\n"
        "solve satisfy;\n"
    )


def _layers(nodes: int) -> list[range]:
    layers = [range(1, 2)]
    while (first := layers[-1].stop) <= nodes:
        width = min(len(layers[-1]) * _EDGES_PER_NODE, _LAYER_WIDTH, nodes + 1 - first)
        layers.append(range(first, first + width))
    return layers
