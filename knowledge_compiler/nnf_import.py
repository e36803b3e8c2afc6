"""A circuit that is compiled already, as an MDDG."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from decision_diagrams import ValueSet
from decision_diagrams.nnf import Gate, Nnf
from decision_diagrams.nnf.builder import simplify
from knowledge_compiler.graph import NO_SOLUTION, Graph, Label, Node

# Variable v has the labels 3v, 3v + 1 and 3v + 2.
_FALSE, _TRUE, _EITHER = range(3)
_ALLOWED = (ValueSet([0]), ValueSet([1]), ValueSet([0, 1]))


class _NoDecisionGraph(Exception):
    """A conjunction's children share a variable, or no variable tells a disjunction's apart."""


class _Form(NamedTuple):
    """A conjunction of literals and of decisions. Sets of variables are bit masks."""

    positive: int
    negative: int
    decided: int  # the variables of the decisions
    decisions: tuple[int, ...]

    @property
    def scope(self) -> int:
        return self.positive | self.negative | self.decided


def decision_graph(nnf: Nnf) -> Graph | None:
    """The same models, or None unless the circuit's shape shows that it is a d-DNNF."""
    nodes = simplify(nnf).nodes
    if nodes[-1] == Gate("or", ()):
        return Graph([], [NO_SOLUTION])
    try:
        return _Conversion().run(nodes, nnf.variable_count)
    except (_NoDecisionGraph, RecursionError):
        return None


def _members(mask: int) -> Iterator[int]:
    while mask:
        variable = mask.bit_length() - 1
        yield variable
        mask ^= 1 << variable


class _Conversion:
    def __init__(self) -> None:
        self._numbers: dict[Node, int] = {(None, ()): 0}

    def run(self, nodes: Sequence[int | Gate], variable_count: int) -> Graph:
        forms: list[_Form] = []
        for node in nodes:
            if isinstance(node, Gate):
                combine = _conjunction if node.kind == "and" else self._disjunction
                forms.append(combine([forms[child] for child in node.children]))
            else:
                bit = 1 << abs(node) - 1
                forms.append(_Form(bit, 0, 0, ()) if node > 0 else _Form(0, bit, 0, ()))
        root = self._node(forms[-1], (1 << variable_count) - 1)
        labels = [Label(v, allowed) for v in range(variable_count) for allowed in _ALLOWED]
        return Graph(labels, list(self._numbers)[: root + 1])

    def _add(self, node: Node) -> int:
        return self._numbers.setdefault(node, len(self._numbers))

    def _node(self, form: _Form, scope: int) -> int:
        """The form over the variables of the scope, of which those that it lacks are free."""
        masks = {_FALSE: form.negative, _TRUE: form.positive, _EITHER: ~form.scope}
        children = [
            self._add(((3 * variable + kind,), (0,)))
            for kind, mask in masks.items()
            for variable in _members(mask & scope)
        ]
        children += form.decisions
        return children[0] if len(children) == 1 else self._add((None, tuple(sorted(children))))

    def _disjunction(self, forms: Sequence[_Form]) -> _Form:
        """Literals that all branches have move up, where a decision above may need to see them."""
        if len(forms) == 1:
            return forms[0]
        positive = reduce(and_, (form.positive for form in forms))
        negative = reduce(and_, (form.negative for form in forms))
        telling = reduce(and_, (form.positive | form.negative for form in forms))
        telling &= ~(positive | negative)
        if not telling:
            raise _NoDecisionGraph
        variable = telling.bit_length() - 1
        scope = reduce(or_, (form.scope for form in forms)) & ~(positive | negative)
        sides = ([f for f in forms if f.positive >> variable & 1 == truth] for truth in (0, 1))
        low, high = (self._node(self._disjunction(s), scope ^ 1 << variable) for s in sides)
        decision = self._add(((3 * variable + _FALSE, 3 * variable + _TRUE), (low, high)))
        return _Form(positive, negative, scope, (decision,))


def _conjunction(forms: Sequence[_Form]) -> _Form:
    positive = negative = decided = 0
    decisions: list[int] = []
    for form in forms:
        if form.scope & (positive | negative | decided):
            raise _NoDecisionGraph
        positive |= form.positive
        negative |= form.negative
        decided |= form.decided
        decisions += form.decisions
    return _Form(positive, negative, decided, tuple(decisions))
