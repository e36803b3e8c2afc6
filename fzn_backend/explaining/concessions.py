"""A repair as lines of text."""

from collections import Counter
from collections.abc import Container

from decision_diagrams import ValueSet
from fzn_backend.explaining.layout import Item, Layout
from fzn_backend.explaining.loosening import Breach
from fzn_backend.explaining.measures import is_sliding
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
        parts[:-1] = [", ".join(parts[:-1])] * (len(parts) > 1)
        return " and ".join(parts) or "drop the redundant and symmetry-breaking constraints"

    def lines(self, opening: str, repair: Repair, room: int) -> list[str]:
        if repair.bound >= repair.cost:
            proof = "That is the least."
        elif repair.bound:
            proof = f"That is not proved least; it takes at least {repair.bound:,}."
        else:
            proof = "That is not proved least."
        items = list(map(self._item, repair.breaches))
        return [f"{opening} {self.summary(repair)}. {proof}", *self._layout.section(items, room)]

    def _wording(self, breach: Breach) -> str:
        index, measure, amount = breach
        if index in self._requests:
            return "refuse {} request{s}"
        if index in self._demands and (measure is None or amount < 0):
            return "fall {} short of the demands"
        if measure is None:
            return "break {} constraint{s}"
        return f"{'exceed' if measure.is_plain and amount > 0 else 'miss'} the limits by {{}}"

    def _item(self, breach: Breach) -> Item:
        index, measure, amount = breach
        owner, text, miss = self._statements.owners([index])[0], self._notation.text(index), ""
        if measure is not None:
            limit = f">= {measure.low}" if amount < 0 else f"<= {measure.high}"
            if measure.counted is not None:
                count = Count([x for _, x in measure.terms], ValueSet([measure.counted]))
                text = f"{self._notation.count(count)} {limit}"
            elif is_sliding(self._statements.model.constraints[index]):
                text = f"{self._notation.total(measure.terms)} {limit}"
            side = "short" if amount < 0 else "over"
            miss = f"{abs(amount)} {side}" if measure.is_plain else f"missed by {abs(amount)}"
        return Item([owner], ", ".join(filter(None, [self._layout.legible(owner, text, ""), miss])))
