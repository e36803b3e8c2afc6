"""The choice of a strategy for each diagram constraint, and the reason for it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cp_solver.constraints import Diagram
from cp_solver.options import Options
from decision_diagrams import Mdd

LAZY_PATIENCE = 1.0
"""A layer of w nodes gets literals once this times w squared explanations have crossed it."""

# Support clauses can have as many literals as there are pairs of values.
_MAX_SUPPORT_EDGES = 1000


class Choice(NamedTuple):
    """How a diagram constraint is loaded, and why."""

    strategy: str  # "propagate", "lazy", "eager" or "supports"
    reason: str


def choose(diagram: Diagram, options: Options) -> Choice:
    """An annotation goes before the flag, and only `auto` looks at the diagram."""
    if diagram.cost is not None:
        return Choice("propagate", "a diagram with a cost is never decomposed")
    if diagram.strategy is not None:
        return Choice(diagram.strategy, "an annotation asks for it")
    if options.strategy != "auto":
        return Choice(options.strategy, "--strategy asks for it")
    if options.diagram_strategy != "auto":
        return Choice(options.diagram_strategy, "it is this worker's style")
    return _automatic(diagram.mdd)


def _automatic(mdd: Mdd) -> Choice:
    if mdd.arity <= 2 and mdd.edge_count <= _MAX_SUPPORT_EDGES:
        return Choice("supports", "two layers need no literals for their nodes")
    return Choice("propagate", "node literals seldom save what they cost")


class Plan:
    """The choices that were made for the diagram constraints of one problem."""

    def __init__(self, diagrams: Sequence[Diagram], options: Options) -> None:
        self._choices = {id(diagram): choose(diagram, options) for diagram in diagrams}
        self._diagrams = diagrams
        self.encoding = options.encoding
        self.encoded = [d.mdd for d in diagrams if self.choice(d).strategy == "eager"]
        """The diagram of each constraint that is loaded in that encoding."""

    def choice(self, diagram: Diagram) -> Choice:
        return self._choices[id(diagram)]

    def propagate_encoded(self) -> None:
        """Give up the encoding."""
        instead = Choice("propagate", "the encoding does not fit in memory")
        self._choices = {
            key: instead if choice.strategy == "eager" else choice
            for key, choice in self._choices.items()
        }
        self.encoded = []

    def lines(self) -> Iterator[str]:
        """What was chosen for how many constraints, and why."""
        for (strategy, reason), count in Counter(map(self.choice, self._diagrams)).most_common():
            name = f"eager ({self.encoding})" if strategy == "eager" else strategy
            yield f"{count} {name}: {reason}"

    def statistics(self) -> dict[str, int | str]:
        counts = Counter(self.choice(diagram).strategy for diagram in self._diagrams)
        return {
            "propagatedConstraints": counts["propagate"],
            "lazyConstraints": counts["lazy"],
            "eagerConstraints": counts["eager"] + counts["supports"],
            "strategies": "; ".join(self.lines()),
        }
