"""What a picture shows: each diagram once, with the variables of the constraints that use it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from decision_diagrams.mdd import Mdd

ValueNames = tuple[tuple[int, str], ...]


class Layer(NamedTuple):
    """A variable as its author knows it. A constant that stands for one has no name."""

    name: str
    value_names: ValueNames = ()


class Use(NamedTuple):
    """A constraint. Its kind is a word or two, such as `regular`."""

    mdd: Mdd
    layers: Sequence[Layer]
    kind: str
    rules: tuple[str, ...] = ()  # the names or places of what the author wrote
    is_narrowed: bool = False  # by its domains, which the diagram does not show


class Figure(NamedTuple):
    mdd: Mdd
    value_names: Sequence[ValueNames]  # for each layer
    kinds: Sequence[str]
    words: Sequence[Sequence[str]]  # for each use, the names of its layers
    rules: Sequence[str] = ()
    is_narrowed: bool = False

    @property
    def widths(self) -> list[int]:
        """The number of nodes in each layer."""
        starts = self.mdd._native.node_starts
        return [end - start for start, end in pairwise(starts[:-1])]

    @property
    def most_edges(self) -> int:
        """The number of edges in the layer that has the most. This copies every edge."""
        return max(map(len, self.mdd.layers), default=0)


def figures_of(uses: Iterable[Use]) -> list[Figure]:
    """Uses share a figure if they share the diagram and call its values alike."""
    groups: dict[tuple[Mdd, tuple[ValueNames, ...]], list[Use]] = {}
    for use in uses:
        value_names = tuple(layer.value_names for layer in use.layers)
        groups.setdefault((use.mdd, value_names), []).append(use)
    return [
        Figure(
            mdd,
            value_names,
            list(dict.fromkeys(use.kind for use in group)),
            [[layer.name for layer in use.layers] for use in group],
            list(dict.fromkeys(rule for use in group for rule in use.rules)),
            any(use.is_narrowed for use in group),
        )
        for (mdd, value_names), group in groups.items()
    ]
