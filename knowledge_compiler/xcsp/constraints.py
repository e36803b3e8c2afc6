"""The constraints of XCSP3, one function and one table row each."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain, combinations, pairwise
from typing import NamedTuple

from decision_diagrams.text_files import quoted
from knowledge_compiler.xcsp.declarations import Declarations, tuples
from knowledge_compiler.xcsp.document import Element, Malformed
from knowledge_compiler.xcsp.expressions import Expression, call
from knowledge_compiler.xcsp.integers import integer, integers, value_set
from knowledge_compiler.xcsp.layers import Layers, Transition, trie, unrolled
from knowledge_compiler.xcsp.sizes import require_few

_CONDITION = re.compile(r"\(\s*(\w+)\s*,\s*(.*?)\s*\)", re.DOTALL)
_ORDERS = ("lt", "le", "ge", "gt")


def post(scope: Declarations, element: Element) -> None:
    kind = _KINDS.get(element.tag)
    if kind is None:
        raise element.fault(f"the constraint <{element.name}> is not supported.")
    element.allow_attributes()
    element.allow_children(*kind.parts)
    for part in element.children:
        part.allow_attributes(*_PART_ATTRIBUTES.get((element.tag, part.tag), ()))
        part.allow_children()
    if element.children and element.text:
        raise Malformed(f"the text {quoted(element.text)} is out of place")
    kind.post(scope, element)


def _text(element: Element, tag: str) -> str:
    """An element whose only part is this one may leave out its tags."""
    return element.one(tag).text if element.children else element.text


def _items(scope: Declarations, element: Element, tag: str = "list") -> list[Expression]:
    return scope.operands(_text(element, tag) if tag == "list" else element.one(tag).text)


def _paired(
    items: Sequence[Expression], others: Sequence[Expression]
) -> list[tuple[Expression, Expression]]:
    if len(items) != len(others):
        raise Malformed(f"lists of {len(items)} and {len(others)} items do not match")
    return list(zip(items, others, strict=True))


def _require_condition(scope: Declarations, element: Element, subject: Expression) -> None:
    text = element.one("condition").text
    match = _CONDITION.fullmatch(text)
    operator, operand = (match[1].lower(), match[2]) if match else ("", "")
    if operator in (*_ORDERS, "eq", "ne"):
        condition = call(operator, subject, scope.operand(operand))
    elif operator in ("in", "notin") and operand.startswith("{") and operand.endswith("}"):
        members = scope.operands(operand[1:-1].replace(",", " "))
        condition = call(operator, subject, call("set", *members))
    elif operator in ("in", "notin") and ".." in operand:
        low, _, high = (word.strip() for word in operand.partition(".."))
        condition = call(
            "and", call("le", integer(low), subject), call("le", subject, integer(high))
        )
        condition = condition if operator == "in" else call("not", condition)
    else:
        raise Malformed(f"{quoted(text)} is not a condition such as (le,3) or (in,1..5)")
    scope.poster.require(condition)


def _intension(scope: Declarations, element: Element) -> None:
    scope.poster.require(scope.operand(_text(element, "function")))


def _extension(scope: Declarations, element: Element) -> None:
    items = _items(scope, element)
    if bool(element.all("supports")) == bool(element.all("conflicts")):
        raise Malformed("there must be either <supports> or <conflicts>")
    allows = bool(element.all("supports"))
    text = element.one("supports" if allows else "conflicts").text
    if len(items) == 1 and not text.startswith("("):
        scope.poster.member(items[0], value_set(text), allows=allows)
    elif "*" in text:
        scope.poster.diagram(items, _short_table(text, len(items)), allows=allows)
    else:
        scope.poster.table(items, _cells(text, len(items)), allows=allows)


def _rows(text: str, arity: int) -> list[list[str]]:
    rows = tuples(text)
    if set(map(len, rows)) - {arity}:
        raise Malformed(f"a tuple does not have {arity} values")
    return rows


@lru_cache(maxsize=1)  # the constraints of a group follow each other
def _cells(text: str, arity: int) -> tuple[int, ...]:
    return integers(list(chain.from_iterable(_rows(text, arity))))


@lru_cache(maxsize=1)
def _short_table(text: str, arity: int) -> Layers:
    rows = _rows(text, arity)
    return trie(([None if word == "*" else integer(word) for word in row] for row in rows), arity)


def _transitions(element: Element) -> list[Transition]:
    rows = _rows(element.one("transitions").text, 3)
    return [(source, integer(value), target) for source, value, target in rows]


def _regular(scope: Declarations, element: Element) -> None:
    start, accepting = element.one("start").text, set(element.one("final").text.split())
    if len(start.split()) != 1:
        raise Malformed("there must be one start state")
    items = _items(scope, element)
    scope.poster.diagram(items, unrolled(_transitions(element), start, accepting, len(items)))


def _mdd(scope: Declarations, element: Element) -> None:
    transitions = _transitions(element)
    sources, targets = ({transition[end] for transition in transitions} for end in (0, 2))
    roots, terminals = sources - targets, targets - sources
    if len(roots) != 1 or len(terminals) != 1:
        raise Malformed(
            f"there are {len(roots)} roots and {len(terminals)} terminals, not one each"
        )
    items = _items(scope, element)
    scope.poster.diagram(items, unrolled(transitions, roots.pop(), terminals, len(items)))


def _all_different(scope: Declarations, element: Element) -> None:
    if element.all("matrix"):
        element.allow_children("matrix", "except")
        rows = scope.matrix(element.one("matrix").text)
        lines: list[Sequence[Expression]] = [*rows, *zip(*rows, strict=True)]
    elif len(element.all("list")) > 1:
        element.allow_children("list")
        lists = [scope.operands(part.text) for part in element.children]
        require_few((len(lists) - 1) * sum(map(len, lists)), "operands")
        for pair in combinations(lists, 2):
            scope.poster.require(call("or", *(call("ne", x, y) for x, y in _paired(*pair))))
        return
    else:
        lines = [_items(scope, element)]
    if element.optional("except") is None:
        for line in lines:
            scope.poster.all_different(line)
        return
    require_few(sum(len(line) * (len(line) - 1) for line in lines), "operands")
    excepted = call("set", *_items(scope, element, "except"))
    for line in lines:
        for x, y in combinations(line, 2):
            scope.poster.require(call("or", call("ne", x, y), call("in", x, excepted)))


def _all_equal(scope: Declarations, element: Element) -> None:
    for x, y in pairwise(_items(scope, element)):
        scope.poster.require(call("eq", x, y))


def _ordered(scope: Declarations, element: Element) -> None:
    operator = element.one("operator").text.lower()
    if operator not in _ORDERS:
        raise Malformed(f"the operator {quoted(operator)} is not one of {', '.join(_ORDERS)}")
    items = _items(scope, element)
    ends = items[:-1]
    if element.optional("lengths") is not None:
        ends = [call("add", *pair) for pair in _paired(ends, _items(scope, element, "lengths"))]
    for end, following in _paired(ends, items[1:]):
        scope.poster.require(call(operator, end, following))


def _sum(scope: Declarations, element: Element) -> None:
    terms = _items(scope, element)
    if element.optional("coeffs") is not None:
        terms = [call("mul", *pair) for pair in _paired(terms, _items(scope, element, "coeffs"))]
    _require_condition(scope, element, call("add", *terms))


def _count(scope: Declarations, element: Element) -> None:
    items, counted = _items(scope, element), _items(scope, element, "values")
    require_few(len(items) * len(counted), "operands")
    values = call("set", *counted)
    matches = (call("in", item, values) for item in items)
    _require_condition(scope, element, call("add", *matches))


def _extremum(scope: Declarations, element: Element) -> None:
    _require_condition(scope, element, call(element.tag[:3], *_items(scope, element)))


def _element(scope: Declarations, element: Element) -> None:
    items, index = _items(scope, element), element.optional("index")
    if index is None:
        element.allow_children("list", "value")
        value = scope.operand(element.one("value").text)
        scope.poster.require(call("in", value, call("set", *items)))
        return
    if index.attributes.get("rank", "any").lower() != "any":
        raise Malformed("a rank other than `any` is not supported")
    first = integer(element.one("list").attributes.get("startindex", "0"))
    position = scope.operand(index.text)
    if element.optional("condition") is None:
        scope.poster.element(items, position, first, scope.operand(element.one("value").text))
    else:
        element.allow_children("list", "index", "condition")
        _require_condition(scope, element, scope.poster.element(items, position, first, None))


def _instantiation(scope: Declarations, element: Element) -> None:
    for item, value in _paired(_items(scope, element), _items(scope, element, "values")):
        scope.poster.require(call("eq", item, value))


class _Kind(NamedTuple):
    post: Callable[[Declarations, Element], None]
    parts: tuple[str, ...]


_KINDS = {
    "intension": _Kind(_intension, ("function",)),
    "extension": _Kind(_extension, ("list", "supports", "conflicts")),
    "regular": _Kind(_regular, ("list", "transitions", "start", "final")),
    "mdd": _Kind(_mdd, ("list", "transitions")),
    "alldifferent": _Kind(_all_different, ("list", "matrix", "except")),
    "allequal": _Kind(_all_equal, ("list",)),
    "ordered": _Kind(_ordered, ("list", "lengths", "operator")),
    "sum": _Kind(_sum, ("list", "coeffs", "condition")),
    "count": _Kind(_count, ("list", "values", "condition")),
    "minimum": _Kind(_extremum, ("list", "condition")),
    "maximum": _Kind(_extremum, ("list", "condition")),
    "element": _Kind(_element, ("list", "index", "value", "condition")),
    "instantiation": _Kind(_instantiation, ("list", "values")),
}
_PART_ATTRIBUTES = {("element", "list"): ("startindex",), ("element", "index"): ("rank",)}
