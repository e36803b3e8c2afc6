"""The text of a figure: its caption, and the names of its layers and edges."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from decision_diagrams.drawing.figures import Figure
from decision_diagrams.value_set import ValueSet

_MOST_ITEMS = 8  # of a list of values or indices
_MOST_NAMES = 4  # of one word, or else its ends
_MOST_FAMILIES = 4
_UNNAMED = "(fixed)"
_LETTERS = "ijkn"

_split_at_indices = re.compile(r"([\[\],])").split
_Split = list[list[str]]  # the names of a word, as `x`, `[`, `1`, `,`, `2`, `]` and the rest


class Caption(NamedTuple):
    title: str
    lines: Sequence[str]
    layers: Sequence[str]


class _Family(NamedTuple):
    """Words that differ only in one index, such as the rows of a matrix, or else one word."""

    names: Sequence[str]
    clause: str  # says what the letter that stands for the index may be


def caption_of(figure: Figure, number: int | None = None) -> Caption:
    mdd, uses = figure.mdd, len(figure.words)
    kinds, rules = ", ".join(figure.kinds), _abridged(figure.rules, len(figure.rules))
    title = (f"{rules} ({kinds})" if len(figure.rules) == 1 else kinds) + (
        f", used {uses:,} times" if uses > 1 else ""
    )
    sizes = (mdd.arity, "layer"), (mdd.node_count, "node"), (mdd.edge_count, "edge")
    size = "accepts nothing" if mdd.is_empty else ", ".join(counted(*pair) for pair in sizes)
    families, others = _families(figure.words)
    lines = [_word(family.names) + family.clause for family in families]
    notes = [f"and {others:,} more"] if others else []
    notes += [f"from {rules}"] * (len(figure.rules) > 1)
    notes += ["without the fixed cells and domains of single rows"] * figure.is_narrowed
    return Caption(
        title if number is None else f"{number}. {title}",
        [*lines, *notes, size],
        [name or _UNNAMED for name in families[0].names],
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def label_text(label: ValueSet, names: Mapping[int, str], support: ValueSet) -> str:
    """The values of an edge. If its layer has only named values, it may say which it lacks."""
    everything = ValueSet(names)
    if label.size > 1 and not support - everything:
        others = everything - label
        if not others:
            return "any"
        if others.size + 1 < label.size:
            return f"not {listed(others, names)}"
    return listed(label, names)


def listed(values: ValueSet, names: Mapping[int, str]) -> str:
    named = values & ValueSet(names)
    items = [names[value] for value in named] + list(_runs(values - named))
    return _abridged(items, values.size)


def _runs(values: ValueSet) -> Iterator[str]:
    for low, high in values.ranges:
        yield from map(str, range(low, high + 1)) if high - low < 2 else [f"{low}..{high}"]


def _abridged(items: Sequence[str], count: int) -> str:
    if len(items) <= _MOST_ITEMS:
        return ", ".join(items)
    return f"{', '.join(items[: _MOST_ITEMS - 2])}, …, {items[-1]} ({count:,} in all)"


def _indices(indices: Sequence[str]) -> str:
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,18}", index) for index in indices):
        return listed(ValueSet(map(int, indices)), {})
    return _abridged(indices, len(indices))


def _word(names: Sequence[str]) -> str:
    known = [name for name in names if name]
    if len(names) > _MOST_NAMES and len(known) > 1:
        return f"{known[0]} … {known[-1]}"
    return _abridged([name or _UNNAMED for name in names], len(names))


def _families(words: Sequence[Sequence[str]]) -> tuple[list[_Family], int]:
    """The first few, each as large as its first word allows, and how many words are in none."""
    distinct = sorted(dict.fromkeys(map(tuple, words)), key=lambda word: word.count(""))
    left = [[_split_at_indices(name) for name in word] for word in distinct]
    families: list[_Family] = []
    while left and len(families) < _MOST_FAMILIES:
        first = left[0]
        places = range(2, max(map(len, first), default=0) - 1, 2)
        choices = ((place, _alike(left, place)) for place in places)
        place, indices = max(choices, key=lambda choice: len(choice[1]), default=(0, {}))
        if len(indices) > 1:
            taken = {*indices.values(), *(part for parts in first for part in parts)}
            letter = next((letter for letter in _LETTERS if letter not in taken), "?")
            first = _with_index(first, place, letter)
            clause = f" for {letter} = {_indices(list(indices.values()))}"
        else:
            clause, indices = "", {0: ""}
        families.append(_Family(["".join(parts) for parts in first], clause))
        left = [word for position, word in enumerate(left) if position not in indices]
    return families, len(left)


def _alike(words: Sequence[_Split], place: int) -> dict[int, str]:
    """By position, the index with which each word differs from the first, if only by that."""
    layers = [layer for layer, parts in enumerate(words[0]) if place < len(parts) - 1]
    alike = {}
    for position, word in enumerate(words):
        index = next((word[at][place] for at in layers if place < len(word[at])), None)
        if index is not None:
            pairs = zip(_with_index(words[0], place, index), word, strict=True)
            if all(own in (expected, [""]) for expected, own in pairs):  # a constant fits anywhere
                alike[position] = index
    return alike if 0 in alike else {}


def _with_index(word: _Split, place: int, index: str) -> _Split:
    return [
        [*parts[:place], index, *parts[place + 1 :]] if place < len(parts) - 1 else parts
        for parts in word
    ]
