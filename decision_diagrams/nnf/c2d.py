"""The format of the c2d compiler: a header, then a line for each node, children first."""

from collections.abc import Iterable
from typing import TextIO

from decision_diagrams.nnf.circuit import Gate, Nnf, Node
from decision_diagrams.nnf.lines import MAX_VARIABLE, Line
from decision_diagrams.text_files import quoted


def parse_c2d(header: Line, lines: Iterable[Line], variable_count: int | None) -> Nnf:
    counts = header.integers(1)
    if len(counts) != 3 or min(counts) < 0 or counts[0] == 0:
        raise header.fault("the header must be `nnf NODES EDGES VARIABLES`, with a node or more.")
    # Published files have other counts of edges, and more nodes than they declare. Fewer nodes
    # mean that the root is lost.
    node_count, _, declared = counts
    if declared > MAX_VARIABLE:
        raise header.fault(f"there can be at most {MAX_VARIABLE} variables.")
    if variable_count is not None and variable_count < declared:
        raise header.fault(f"the header declares {declared} variables, not {variable_count}.")
    nodes: list[Node] = []
    names = []
    for position, line in enumerate(lines):
        nodes.append(_node(line, position, declared))
        names.append(f"node {position} (line {line.number})")
    if len(nodes) < node_count:
        raise header.fault(f"the header declares {node_count} nodes; the file has {len(nodes)}.")
    return Nnf(nodes, variable_count or declared, names=names)


def write_c2d(nnf: Nnf, file: TextIO) -> None:
    """Write a circuit to an open text file. The format has no place for finite domains.

    >>> import sys
    >>> write_c2d(Nnf([1, -2, Gate("and", (0, 1))], 2), sys.stdout)
    nnf 3 2 2
    L 1
    L -2
    A 2 0 1
    """
    if any(len(domain) != 2 or sum(domain) != 0 for domain in nnf.finite_domains):
        raise ValueError("the c2d format has only Boolean variables, not finite domains")
    file.write(f"nnf {len(nnf.nodes)} {nnf.edge_count} {nnf.variable_count}\n")
    for node in nnf.nodes:
        if isinstance(node, Gate):
            print(
                "A" if node.kind == "and" else "O 0", len(node.children), *node.children, file=file
            )
        else:
            print("L", node, file=file)


def _node(line: Line, position: int, variable_count: int) -> Node:
    letter = line.words[0].upper()
    if letter not in ("L", "A", "O"):
        raise line.fault(f"a node starts with L, A or O, not with {quoted(line.words[0])}.")
    numbers = line.integers(1)
    if letter == "L":
        if len(numbers) != 1:
            raise line.fault("a leaf must be `L LITERAL`.")
        line.check_literal(numbers[0], variable_count)
        return numbers[0]
    counted = numbers if letter == "A" else numbers[1:]
    if not counted or counted[0] != len(counted) - 1:
        form = "A COUNT" if letter == "A" else "O VARIABLE COUNT"
        raise line.fault(f"this gate must be `{form}`, followed by that many children.")
    for child in counted[1:]:
        if not 0 <= child < position:
            raise line.fault(f"the child {child} of node {position} is not an earlier node.")
    return Gate("and" if letter == "A" else "or", tuple(counted[1:]))
