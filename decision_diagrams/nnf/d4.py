"""The format of the d4 compiler: numbered nodes, with 1 the root, and arcs that carry literals."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from decision_diagrams.nnf.circuit import Gate, Nnf, Node
from decision_diagrams.nnf.lines import MAX_VARIABLE, Line
from decision_diagrams.text_files import FileError, FilePath, quoted

LETTERS = ("o", "a", "t", "f")


class _Arc(NamedTuple):
    source: int
    target: int
    literals: list[int]
    line: Line


class _Declaration(NamedTuple):
    letter: str
    line: Line
    arcs: list[_Arc]


def parse_d4(lines: Iterable[Line], path: FilePath, variable_count: int | None) -> Nnf:
    declared: dict[int, _Declaration] = {}
    arcs = []
    for line in lines:
        if line.words[0].lower() in LETTERS:
            _declare(line, declared)
        else:
            arcs.append(_arc(line, MAX_VARIABLE if variable_count is None else variable_count))
    for arc in arcs:
        for end in (arc.source, arc.target):
            if end not in declared:
                raise arc.line.fault(f"node {end} is not declared.")
        if declared[arc.source].letter in "tf":
            raise arc.line.fault(f"node {arc.source} is a constant, so no arc can leave it.")
        declared[arc.source].arcs.append(arc)
    if 1 not in declared:
        raise FileError(path, 0, "there is no node 1, which is the root in the d4 format.")
    if variable_count is None:
        variable_count = max((abs(literal) for arc in arcs for literal in arc.literals), default=0)
    return _circuit(declared, variable_count)


def _declare(line: Line, declared: dict[int, _Declaration]) -> None:
    numbers = line.integers(1)
    if len(numbers) != 2 or numbers[0] < 1 or numbers[1] != 0:
        raise line.fault(f"a node must be `{line.words[0]} NUMBER 0`.")
    if numbers[0] in declared:
        first = declared[numbers[0]].line.number
        raise line.fault(f"node {numbers[0]} is already declared on line {first}.")
    declared[numbers[0]] = _Declaration(line.words[0].lower(), line, [])


def _arc(line: Line, variable_count: int) -> _Arc:
    if not line.words[0].isdigit():
        raise line.fault(f"expected o, a, t, f or a node's number, not {quoted(line.words[0])}.")
    numbers = line.integers(0)
    if len(numbers) < 3 or numbers[-1] != 0:
        raise line.fault("an arc must be `FROM TO`, any literals, and a closing 0.")
    for literal in numbers[2:-1]:
        line.check_literal(literal, variable_count)
    return _Arc(numbers[0], numbers[1], numbers[2:-1], line)


def _circuit(declared: dict[int, _Declaration], variable_count: int) -> Nnf:
    nodes: list[Node] = []
    names: list[str] = []
    leaves: dict[int, int] = {}
    positions: dict[int, int] = {}

    def add(node: Node, name: str) -> int:
        nodes.append(node)
        names.append(name)
        return len(nodes) - 1

    def child(arc: _Arc) -> int:
        if not arc.literals:
            return positions[arc.target]
        for literal in arc.literals:
            if literal not in leaves:
                leaves[literal] = add(literal, f"the literal {literal}")
        conjuncts = (*(leaves[literal] for literal in arc.literals), positions[arc.target])
        name = f"the arc from node {arc.source} to node {arc.target} (line {arc.line.number})"
        return add(Gate("and", conjuncts), name)

    for number in _children_first(declared):
        letter, line, arcs = declared[number]
        gate = Gate("and" if letter in "at" else "or", tuple(map(child, arcs)))
        positions[number] = add(gate, f"node {number} (line {line.number})")
    return Nnf(nodes, variable_count, names=names)


def _children_first(declared: dict[int, _Declaration]) -> Iterator[int]:
    """The nodes that the root reaches, by a depth-first search with a stack of its own."""
    is_finished = {1: False}
    stack = [(1, iter(declared[1].arcs))]
    while stack:
        number, arcs = stack[-1]
        arc = next(arcs, None)
        if arc is None:
            stack.pop()
            is_finished[number] = True
            yield number
        elif arc.target not in is_finished:
            is_finished[arc.target] = False
            stack.append((arc.target, iter(declared[arc.target].arcs)))
        elif not is_finished[arc.target]:
            raise arc.line.fault(f"this arc closes a cycle through node {arc.target}.")
