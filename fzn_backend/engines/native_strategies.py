"""The choice of a strategy for each diagram constraint, and the reason for it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decision_diagrams import Mdd
from fzn_backend.options import Options
from fzn_backend.problem import Diagram

# Explanations that must cross a layer, for each of its nodes, before the layer gets literals.
_LAZY_PATIENCE = 10
# Support clauses can be as many literals as there are pairs of edges.
_MAX_SUPPORT_EDGES = 1000


class Choice(NamedTuple):
    """How a diagram constraint is loaded, and why."""

    strategy: str  # "propagate", "lazy", "eager" or "supports"
    reason: str
    patience: float = 0  # of "lazy"


def choose(diagram: Diagram, options: Options) -> Choice:
    """An annotation goes before the flag, and only `auto` looks at the diagram."""
    if diagram.cost is not None:
        return Choice("propagate", "a diagram with a cost is never decomposed")
    if diagram.strategy is not None:
        return _named(diagram.strategy, "an annotation asks for it")
    if options.strategy != "auto":
        return _named(options.strategy, "--strategy asks for it")
    return _automatic(diagram.mdd)


def _named(strategy: str, reason: str) -> Choice:
    return Choice(strategy, reason, _LAZY_PATIENCE)


def _automatic(mdd: Mdd) -> Choice:
    if mdd.arity <= 2 and mdd.edge_count <= _MAX_SUPPORT_EDGES:
        return Choice("supports", "two layers need no literals for their nodes")
    return Choice("propagate", "it is too large for support clauses")


class Plan:
    """The choices that were made for the diagram constraints of one problem."""

    def __init__(self, diagrams: Sequence[Diagram], options: Options) -> None:
        self._choices = {id(diagram): choose(diagram, options) for diagram in diagrams}
        self._counts = Counter(map(self.choice, diagrams))
        self.encoding = options.encoding
        self.encoded = [d.mdd for d in diagrams if self.choice(d).strategy == "eager"]
        """The diagram of each constraint that is loaded in that encoding."""

    def choice(self, diagram: Diagram) -> Choice:
        return self._choices[id(diagram)]

    def lines(self) -> Iterator[str]:
        """What was chosen for how many constraints, and why."""
        for (strategy, reason, _), count in self._counts.most_common():
            name = f"eager ({self.encoding})" if strategy == "eager" else strategy
            yield f"{count} {name}: {reason}"

    def statistics(self) -> dict[str, int | str]:
        counts = Counter(choice.strategy for choice in self._counts.elements())
        return {
            "propagatedConstraints": counts["propagate"],
            "lazyConstraints": counts["lazy"],
            "eagerConstraints": counts["eager"] + counts["supports"],
            "strategies": "; ".join(self.lines()),
        }
