"""A repair as lines of text."""

from collections import Counter
from collections.abc import Container

from decision_diagrams import ValueSet
from fzn_backend.explaining.layout import Item, Layout
from fzn_backend.explaining.loosening import Breach
from fzn_backend.explaining.notation import Notation
from fzn_backend.explaining.repairs import Repair
from fzn_backend.explaining.shortfall import Count
from fzn_backend.explaining.statements import Statements


class Concessions:
    def __init__(
        self,
        statements: Statements,
        notation: Notation,
        layout: Layout,
        requests: Container[int],
        demands: Container[int],
    ) -> None:
        self._statements = statements
        self._notation = notation
        self._layout = layout
        self._requests = requests
        self._demands = demands

    def summary(self, repair: Repair) -> str:
        """As in `refuse 2 requests and fall 3 short of the demands`."""
        amounts = Counter[str]()
        for breach in repair.breaches:
            amounts[self._wording(breach)] += abs(breach.amount)
        parts = [text.format(f"{n:,}", s="s" * (n > 1)) for text, n in sorted(amounts.items())]
        return " and ".join(parts) or "drop the redundant and symmetry-breaking constraints"

    def lines(self, opening: str, repair: Repair, room: int) -> list[str]:
        if repair.bound >= repair.cost:
            proof = "That is the least."
        elif repair.bound:
            proof = f"That is not proved least; it takes at least {repair.bound:,}."
        else:
            proof = "That is not proved least."
        items = [
            Item(self._statements.owners([breach.constraint])[:1], self._text(breach))
            for breach in repair.breaches
        ]
        return [f"{opening} {self.summary(repair)}. {proof}", *self._layout.section(items, room)]

    def _wording(self, breach: Breach) -> str:
        index, measure, amount = breach
        if index in self._requests:
            return "refuse {} request{s}"
        if index in self._demands and (measure is None or amount < 0):
            return "fall {} short of the demands"
        return "break {} constraint{s}" if measure is None else "miss the limits by {}"

    def _text(self, breach: Breach) -> str:
        index, measure, amount = breach
        if measure is None:
            return self._notation.text(index)
        if measure.counted is None:
            text = self._notation.text(index)
        else:
            count = Count([x for _, x in measure.terms], ValueSet([measure.counted]))
            limit = f">= {measure.low}" if amount < 0 else f"<= {measure.high}"
            text = f"{self._notation.count(count)} {limit}"
        if not measure.is_plain:
            return f"{text}, missed by {abs(amount)}"
        return f"{text}, {abs(amount)} {'short' if amount < 0 else 'over'}"
