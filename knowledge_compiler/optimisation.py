"""The cheapest solution of a graph, where each variable has a cost of its own."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from decision_diagrams import ValueSet
from knowledge_compiler.graph import Graph


class Tariff(NamedTuple):
    """A value costs its price if it has one, and otherwise itself times the coefficient."""

    coefficient: Any
    prices: Mapping[int, Any]

    def cheapest(self, allowed: ValueSet) -> tuple[Any, int]:
        """The least cost of one of the values, and that value."""
        offers = [(price, value) for value, price in self.prices.items() if value in allowed]
        if others := allowed - ValueSet(self.prices) if offers else allowed:
            offers += [(self.coefficient * value, value) for value in (others.min, others.max)]
        return min(offers)


_FREE = Tariff(0, {})


def cheapest(
    graph: Graph, tariffs: Mapping[int, Tariff], variable_count: int
) -> tuple[Any, list[int]] | None:
    """The least cost and a solution that has it, or None if there is no solution."""
    offers = [
        tariffs.get(variable, _FREE).cheapest(allowed) if allowed else (None, 0)
        for variable, allowed in graph.labels
    ]
    costs, taken = _least_costs(graph, [cost for cost, _ in offers])
    if costs[-1] is None:
        return None
    values = [0] * variable_count
    pending = [len(graph.nodes) - 1]
    while pending:
        node = pending.pop()
        if node in taken:
            label, child = taken[node]
            values[graph.labels[label].variable] = offers[label][1]
            pending.append(child)
        else:
            pending += graph.nodes[node][1]
    return costs[-1], values


def _least_costs(graph: Graph, prices: list[Any]) -> tuple[list[Any], dict[int, tuple[int, int]]]:
    """The least cost of each node, or None, and the arc that each decision takes for it."""
    costs: list[Any] = []
    taken = {}
    for node, (labels, children) in enumerate(graph.nodes):
        below = [costs[child] for child in children]
        if labels is None:
            costs.append(None if None in below else sum(below))
            continue
        least = None
        for label, child, rest in zip(labels, children, below, strict=True):
            if rest is None or prices[label] is None:
                continue
            if least is None or prices[label] + rest < least:
                least, taken[node] = prices[label] + rest, (label, child)
        costs.append(least)
    return costs, taken
