"""Which names the output item of a model depends on, from MiniZinc's `.ozn` file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

_TOKEN = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|%.*|\w+|::|\S""")
_DEPTHS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_OUTPUT = "output"  # a keyword, so nothing else has this name


class OutputModel:
    def __init__(self, text: str) -> None:
        self._mentions: defaultdict[str, set[str]] = defaultdict(set)
        self._solved: set[str] = set()  # without a definition: the solver gives their values
        for item in _items(text):
            self._add(item)

    def printed(self, is_variable: Callable[[str], bool]) -> set[str]:
        """The variables that the output item reads, also through functions and parameters."""
        return set(filter(is_variable, self._reached(_OUTPUT, is_variable)))

    def varies(self, name: str) -> bool:
        """Whether its value depends on the solution."""
        return not self._solved.isdisjoint(self._reached(name, lambda _: False))

    def _reached(self, start: str, is_end: Callable[[str], bool]) -> set[str]:
        pending, seen = [start], {start}
        while pending:
            fresh = self._mentions.get(pending.pop(), set()) - seen
            seen |= fresh
            pending += (name for name in fresh if not is_end(name))
        return seen

    def _add(self, item: Sequence[str]) -> None:
        if item[0] == _OUTPUT:
            self._mentions[_OUTPUT] |= _names(item[1:])
            return
        outer = [place for place, depth in enumerate(_depths(item)) if depth == 0]
        equals = next((place for place in outer if item[place] == "="), len(item))
        # A predicate or a test has no type before its name.
        colon = next((place for place in outer if item[place] == ":" and place < equals), 0)
        name, *head = item[colon + 1 : equals]
        if equals == len(item):
            self._solved |= _names([name])
        parameters = _names(second for first, second in pairwise(head) if first == ":")
        self._mentions[name.strip("'")] |= _names(item[equals + 1 :]) - parameters


def _items(text: str) -> Iterator[Sequence[str]]:
    tokens = [token for token in _TOKEN.findall(text) if token[0] != "%"]
    start = 0
    for place, depth in enumerate(_depths(tokens)):
        if depth == 0 and tokens[place] == ";":
            yield tokens[start:place]
            start = place + 1


def _depths(tokens: Iterable[str]) -> Iterator[int]:
    return accumulate(_DEPTHS.get(token, 0) for token in tokens)


def _names(tokens: Iterable[str]) -> set[str]:
    return {token.strip("'") for token in tokens if token[0] in "'_" or token[0].isalpha()}
