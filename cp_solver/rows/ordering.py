"""The orders in which a row's variables could become the layers of its diagram."""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from itertools import count, pairwise

from cp_solver.rows.finding import LONG_DIAGRAM
from cp_solver.rows.rules import Block
from decision_diagrams._conjunction import CONSTANT, Rule, arrange

_SHORT_SCOPE = 8


def is_word(rule: Rule) -> bool:
    return type(rule.language) is not tuple and len(rule.variables) >= LONG_DIAGRAM


class Orders:
    """One for each way to arrange the anchors. Way 0 looks best, and stands in for a poor one.

    The anchors are the bases whose order of declaration means something. Some of them are given in
    another order that may be better, that of the `days`.
    """

    def __init__(self, block: Block, anchors: Set[int], days: Sequence[int]) -> None:
        # The kernel takes the anchors in the order of their numbers, so it gets them as declared.
        variables = block.operands.variables
        self._declared = declared = sorted(range(len(variables)), key=variables.__getitem__)
        numbers = {base: number for number, base in enumerate(declared)} | {CONSTANT: CONSTANT}
        longest = max(_SHORT_SCOPE, len(anchors) // 2)
        rules = [*block.rules, *block.sums]
        scopes = {frozenset(rule.variables) for rule in rules if not is_word(rule)}
        words = dict.fromkeys(tuple(rule.variables) for rule in block.rules if is_word(rule))
        self._long_words = [word for word in words if len(word) > _SHORT_SCOPE]
        self._orders = arrange(
            [base in anchors for base in declared],
            [list(map(numbers.__getitem__, scope)) for scope in scopes if len(scope) <= longest],
            [list(map(numbers.__getitem__, word)) for word in words],
            list(map(numbers.__getitem__, days)),
        )
        self.ways = [way for way, order in enumerate(self._orders) if order or not way]

    def __getitem__(self, way: int) -> list[int]:
        order = [self._declared[number] for number in self._orders[way] or self._orders[0]]
        if not (faults := _misread(self._long_words, order)):
            return order
        mended = _with_letters_in_turn(order, self._long_words)
        return mended if len(_misread(self._long_words, mended)) < len(faults) else order


def _misread(words: Iterable[Sequence[int]], order: Sequence[int]) -> list[Sequence[int]]:
    """Those whose variables do not come in this order."""
    ranks = dict(zip(order, count(), strict=False))
    places = ((word, [ranks[x] for x in word if x != CONSTANT]) for word in words)
    return [word for word, own in places if own != sorted(own)]


def _with_letters_in_turn(order: Sequence[int], words: Iterable[Sequence[int]]) -> list[int]:
    """A variable that a word reads before another moves ahead of it, as far as the words agree."""
    earlier: defaultdict[int, list[int]] = defaultdict(list)
    for word in words:
        for before, after in pairwise(x for x in word if x != CONSTANT):
            earlier[after].append(before)
    mended: dict[int, None] = {}
    pending = list(reversed(order))
    while pending:
        if waiting := earlier.pop(pending[-1], None):
            pending += waiting
        else:
            mended[pending.pop()] = None
    return list(mended)


def readable(rules: Sequence[Rule], order: Sequence[int]) -> list[Rule]:
    """A long diagram must be read in order. A short one has few enough words to list them."""
    long = {tuple(r.variables) for r in rules if is_word(r) and len(r.variables) > _SHORT_SCOPE}
    faults = set(_misread(long, order))
    return [
        rule
        for rule in rules
        if not faults or tuple(rule.variables) not in faults or not is_word(rule)
    ]
