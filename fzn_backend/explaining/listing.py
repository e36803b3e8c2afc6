"""Instances of one statement as few lines: a run of days, or a team of nurses, is one line."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from fzn_backend.explaining.cells import boxes, listed, set_text

Bindings = tuple[tuple[str, str], ...]
"""Loop variables with their values."""

Enums = Mapping[str, Sequence[str]]
"""The members of each enum, by its name."""

_MOST_BOXES = 4
_MOST_UNLIKE = 3  # so many are listed one by one, if no single text says them all
_SUBSCRIPT = re.compile(r"(?<=[\w)'])\[([^\[\]]+)\]")
_COMMA = re.compile(r",(?![^{]*\})")
_SPARE_NAMES = "ijk"


class Instance(NamedTuple):
    """A statement for one value of each loop variable."""

    bindings: Bindings
    text: str


def merged(instances: Sequence[Instance]) -> Iterator[tuple[list[int], list[Bindings], str]]:
    """Lines, each with the places of its instances, their bindings and one text for them all.

    >>> days = [Instance((("d", d),), f"x[1..4,{d}] >= {n}") for d, n in ("13", "23", "31")]
    >>> [(places, text) for places, _, text in merged(days)]
    [([0, 1], 'x[1..4,d] >= 3'), ([2], 'x[1..4,3] >= 1')]
    """
    groups: dict[tuple[object, ...], list[int]] = {}
    for place, (bindings, text) in enumerate(instances):
        template = _SUBSCRIPT.sub(lambda found: f"[{len(_COMMA.split(found[1]))}]", text)
        groups.setdefault((template, *(name for name, _ in bindings)), []).append(place)
    for places in groups.values():
        own = [instances[place] for place in places]
        if general := _generalised(own):
            yield places, *general
        elif len(own) > _MOST_UNLIKE:
            text = f"{own[0].text}, and {len(own) - 1:,} more like it"
            yield places, [x.bindings for x in own], text
        else:
            yield from (([at], [x.bindings], x.text) for at, x in zip(places, own, strict=True))


def _generalised(instances: Sequence[Instance]) -> tuple[list[Bindings], str] | None:
    """Each index that varies becomes the loop variable that it equals, or else gets a new one."""
    indices = [
        [index for subscript in _SUBSCRIPT.findall(text) for index in _COMMA.split(subscript)]
        for _, text in instances
    ]
    loops = {
        name: tuple(x.bindings[at][1] for x in instances)
        for at, (name, _) in enumerate(instances[0].bindings)
    }
    spare = iter("" if loops else _SPARE_NAMES)
    words = []
    for column in zip(*indices, strict=True):
        word = column[0] if len(set(column)) == 1 else _in_terms_of(column, loops)
        if word is None:
            word = next(spare, None) if all(x.isalnum() for x in column) else None
            if word is None:
                return None
            loops[word] = column
        words.append(word)
    rest = iter(words)
    text = _SUBSCRIPT.sub(
        lambda found: f"[{','.join(next(rest) for _ in _COMMA.split(found[1]))}]", instances[0].text
    )
    return [tuple((name, loops[name][at]) for name in loops) for at in range(len(indices))], text


def _in_terms_of(column: Sequence[str], loops: Mapping[str, Sequence[str]]) -> str | None:
    for name, values in loops.items():
        if values == column:
            return name
    for name, values in loops.items():
        if all(x.isdecimal() for x in (*values, *column)):
            offsets = {int(index) - int(x) for index, x in zip(column, values, strict=True)}
            if len(offsets) == 1:
                return f"{name}{offsets.pop():+}"
    return None


def bindings_text(instances: Sequence[Bindings], enums: Enums) -> str:
    """
    >>> bindings_text([(("n", n), ("d", "4")) for n in "ABC"], {"Nurse": "ABCD"})
    'n = A..C, d = 4'
    """
    pieces = []
    for names, alike in groupby(instances, lambda bindings: [name for name, _ in bindings]):
        points = list(dict.fromkeys(tuple(value for _, value in x) for x in alike))
        axes = [
            next((members for members in enums.values() if set(column) <= set(members)), ())
            for column in zip(*points, strict=True)
        ]
        try:
            numbers = [
                tuple(x.index(value) + 1 if x else int(value) for value, x in zip(point, axes))  # noqa: B905
                for point in points
            ]
            points = [tuple(map(set_text, box, axes)) for box in boxes(numbers)]
        except ValueError:
            pass
        pieces += [", ".join(map("{} = {}".format, names, point)) for point in points]
    return listed(pieces, _MOST_BOXES, "; ")
